import { asText, isBlank, isObject, type Json, type JsonObject, mapValues, parseIfJson } from '../../../../graph/json'
import { objectSchema } from '../../schema'

// A tool's parameters as JSON Schema, and the presets among them: the values that the author has filled in.

export const objectIn = (value: Json | undefined): JsonObject => {
  const parsed = parseIfJson(value ?? null)
  return isObject(parsed) ? parsed : {}
}

export const filledIn = (value: Json | undefined): JsonObject =>
  Object.fromEntries(Object.entries(objectIn(value)).filter(([, given]) => !isBlank(given)))

export function without(preset: JsonObject, schema: JsonObject): JsonObject {
  const isOpen = (name: Json): boolean => !Object.hasOwn(preset, asText(name))
  return {
    ...schema,
    type: 'object',
    properties: Object.fromEntries(Object.entries(objectIn(schema.properties)).filter(([name]) => isOpen(name))),
    required: [schema.required ?? []].flat().filter(isOpen),
  }
}

/** A preset is text in the editor, whatever the schema wants. */
export function typed(preset: JsonObject, schema: JsonObject): JsonObject {
  const wantsText = (name: string): boolean =>
    (objectIn(objectIn(schema.properties)[name]).type ?? 'string') === 'string'
  return mapValues(preset, (value, name) => (wantsText(name) ? value : parseIfJson(value)))
}

export function schemaOfFields(
  fields: { name: string; type: string; description?: string; required?: boolean }[],
): JsonObject {
  return objectSchema(
    Object.fromEntries(fields.map(({ name, type, description }) => [name, schemaOfType(type, description)])),
    fields.flatMap(({ name, required }) => (required ? name : [])),
  )
}

function schemaOfType(type: string, description = ''): JsonObject {
  if (type === 'array' || type === 'file[]') return { type: 'array', items: {}, description }
  return ['string', 'number', 'boolean', 'object'].includes(type) ? { type, description } : { description }
}
