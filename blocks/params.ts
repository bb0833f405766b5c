import { z } from 'zod'
import type { Finding } from '../graph/declaration'
import { convert } from '../graph/fields'
import { asText, isBlank, isObject, type Json, type JsonObject, quote, stringsIn } from '../graph/json'
import { isTemplate } from '../graph/references'

// Schemas for parameters as files hold them, where a number is often text and anything may be blank.

export const json = z.custom<Json>().optional()

export const text = json.transform((value) => asText(value ?? ''))

export const trimmed = text.transform((value) => value.trim())

export const flag = json.transform((value) => convert('boolean', value ?? false) === true)

export const rows = json.transform((value) => (Array.isArray(value) ? value.filter(isObject) : []))

/** A table's rows as pairs. Those without a key are left out. */
export const table = rows.transform((list) =>
  list.flatMap(({ cells }): [string, string][] =>
    isObject(cells) && !isBlank(cells.Key) ? [[asText(cells.Key).trim(), asText(cells.Value ?? '')]] : [],
  ),
)

/** `wanted` completes "must be …". A blank value is `fallback`, if there is one. */
export function number(wanted: string, accepts: (value: number) => boolean, fallback?: number): z.ZodType<number> {
  return json.transform((value, context) => {
    const converted = isBlank(value) ? fallback : convert('number', value ?? null)
    if (typeof converted === 'number' && accepts(converted)) return converted
    context.addIssue(`must be ${wanted}, but got ${quote(value ?? '')}`)
    return z.NEVER
  })
}

export function choice<const T extends string>(options: readonly T[]): z.ZodType<T> {
  return text.transform((value, context) => {
    const chosen = options.find((option) => option.toLowerCase() === value.trim().toLowerCase())
    if (chosen === undefined) context.addIssue(`must be one of ${options.join(', ')}, but got ${quote(value)}`)
    return chosen ?? z.NEVER
  })
}

/** What a schema will refuse at run time, among the parameters whose value no reference can change. */
export function checkLiterals(schema: z.ZodType, params: JsonObject): Finding[] {
  return (schema.safeParse(params).error?.issues ?? []).flatMap(({ path, message }) => {
    const field = String(path[0])
    return stringsIn(params[field] ?? null).some(isTemplate) ? [] : [{ field, text: message, level: 'error' }]
  })
}
