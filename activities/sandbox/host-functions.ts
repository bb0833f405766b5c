// What the globals of `guest.ts` ask of the host. The arguments are plain JSON from untrusted code,
// so a name among them only ever picks from a list.

const URL_PARTS = [
  'href',
  'origin',
  'protocol',
  'username',
  'password',
  'host',
  'hostname',
  'port',
  'pathname',
  'search',
  'hash',
] as const
const QUERY_METHODS = [
  'append',
  'delete',
  'entries',
  'get',
  'getAll',
  'has',
  'keys',
  'set',
  'sort',
  'toString',
  'values',
]
const INTL_KINDS = [
  'Collator',
  'DateTimeFormat',
  'DisplayNames',
  'ListFormat',
  'NumberFormat',
  'PluralRules',
  'RelativeTimeFormat',
]
const INTL_METHODS = ['compare', 'format', 'formatRange', 'formatToParts', 'of', 'resolvedOptions', 'select']
const LOCALE_METHODS = [
  'toLocaleString',
  'toLocaleDateString',
  'toLocaleTimeString',
  'localeCompare',
  'toLocaleLowerCase',
  'toLocaleUpperCase',
]

function pick(target: unknown, name: string, allowed: string[]): new (...args: unknown[]) => object {
  const found = allowed.includes(name) ? Reflect.get(Object(target), name) : undefined
  if (typeof found !== 'function') throw new TypeError(`${name} is not a function`)
  return found
}

/** JSON turned each `undefined` argument into `null`. */
const restore = (args: unknown[]): unknown[] => args.map((arg) => arg ?? undefined)

function invoke(target: unknown, name: string, allowed: string[], args: unknown[]): unknown {
  return Reflect.apply(pick(target, name, allowed), target, restore(args))
}

export const hostFunctions = new Map<string, (...args: never[]) => unknown>(
  Object.entries({
    atob: (text: string) => atob(text),
    btoa: (text: string) => btoa(text),
    encodeText: (text: string) => Buffer.from(String(text)).toString('latin1'),
    decodeText: (encoding: string, bytes: number[]) => new TextDecoder(encoding).decode(Uint8Array.from([...bytes])),

    url(text: string, base: string | null, changes: Record<string, string> = {}) {
      const url = new URL(text, base ?? undefined)
      for (const part of URL_PARTS) if (part in changes) Reflect.set(url, part, changes[part])
      return Object.fromEntries(URL_PARTS.map((part) => [part, url[part]]))
    },

    searchParams(init: string, method: string, ...args: string[]) {
      const params = new URLSearchParams(init)
      const result = invoke(params, method, QUERY_METHODS, args)
      return {
        result: typeof result === 'object' && result ? [...(result as Iterable<unknown>)] : result,
        text: String(params),
      }
    },

    intlNames: () => ({ kinds: INTL_KINDS, methods: INTL_METHODS }),

    intl: (kind: string, setup: unknown[], method: string, args: unknown[]) =>
      invoke(new (pick(Intl, kind, INTL_KINDS))(...restore(setup)), method, INTL_METHODS, args),

    localize(type: string, text: string, method: string, args: unknown[]) {
      const value = type === 'Date' ? new Date(Number(text)) : type === 'Number' ? Number(text) : String(text)
      return invoke(value, method, LOCALE_METHODS, args)
    },
  }),
)
