import type { HttpResponse } from '../../blocks/contract'
import type { GuestRequest } from './job'

// These functions run inside the sandbox, which gets them as source text. None may use anything
// from outside its own body. Only JSON crosses between them and the host.

/** Calls one of `hostFunctions`, or `log` or `fetch`. */
export type Host = <T>(name: string, ...args: unknown[]) => T

type Bridge = (request: string) => string

/**
 * Sets up a script's own globals, and returns what runs it and encodes how it went. Every script
 * pays for compiling this, so whatever can be a feature is one.
 */
export function boot(
  globals: string,
  maxLength: number,
): (script: () => Promise<unknown>) => Promise<string | undefined> {
  const { parse, stringify } = JSON
  Object.assign(globalThis, parse(globals))
  return async (script) => {
    try {
      const result = await script()
      // The host will refuse it by its length, and quoting it first would take a second.
      return typeof result === 'string' && result.length > maxLength ? result : stringify(result)
    } catch (error) {
      // The host reads an object as JSON, but a bare string only up to its first NUL.
      throw typeof error === 'string' ? { thrownText: error } : error
    }
  }
}

export function installFeatures(bridge: Bridge, features: ((host: Host) => void)[]): void {
  const { parse, stringify } = JSON
  const host: Host = (name, ...args) => {
    const { value, error } = parse(bridge(stringify([name, ...args])))
    if (error) throw Object.assign(new Error(error.message), { name: error.name })
    return value
  }
  for (const install of features) install(host)
}

export function installConsole(host: Host): void {
  const { stringify } = JSON
  const show = (value: unknown): string => {
    if (typeof value !== 'object' || value === null || value instanceof Error) return String(value)
    try {
      return stringify(value)
    } catch {
      return String(value)
    }
  }
  const log = (...values: unknown[]): void => host('log', values.map(show).join(' '))
  Object.assign(globalThis, { console: { log, info: log, warn: log, error: log, debug: log } })
}

export function installFetch(host: Host): void {
  type Settle = { resolve(response: HttpResponse): void; reject(error: Error): void }
  const waiting = new Map<number, Settle>()
  const pairsOf = (headers: object): [string, string][] =>
    (Symbol.iterator in headers ? [...(headers as [string, unknown][])] : Object.entries(headers)).map(
      ([name, value]) => [String(name), String(value)],
    )

  async function fetch(
    url: unknown,
    options: { method?: string; headers?: object; body?: unknown } = {},
  ): Promise<object> {
    const request: GuestRequest = {
      url: String(url),
      method: (options.method ?? 'GET').toUpperCase(),
      headers: pairsOf(options.headers ?? {}),
    }
    const { body } = options
    if (body !== undefined && body !== null) {
      const isForm = typeof URLSearchParams === 'function' && body instanceof URLSearchParams
      const isJson = typeof body === 'object' && !isForm
      request.body = isJson ? JSON.stringify(body) : String(body)
      if (isForm || isJson)
        request.headers.unshift(['content-type', isJson ? 'application/json' : 'application/x-www-form-urlencoded'])
    }
    const { text, headers, ...response } = await new Promise<HttpResponse>((resolve, reject) => {
      waiting.set(host('fetch', request), { resolve, reject })
    })
    const received = new Map(Object.entries(headers))
    return {
      ...response,
      ok: response.status >= 200 && response.status < 300,
      headers: {
        get: (name: string) => received.get(name.toLowerCase()) ?? null,
        has: (name: string) => received.has(name.toLowerCase()),
        entries: () => received.entries(),
        forEach: (visit: (value: string, name: string) => void) => received.forEach(visit),
        [Symbol.iterator]: () => received.entries(),
      },
      text: async () => text,
      json: async () => JSON.parse(text),
    }
  }

  function __deliver(reply: string): void {
    const { id, response, error } = JSON.parse(reply)
    if (response) waiting.get(id)?.resolve(response)
    else waiting.get(id)?.reject(new TypeError(`fetch failed: ${error}`))
    waiting.delete(id)
  }
  Object.assign(globalThis, { fetch, __deliver })
}

export function installEncoding(host: Host): void {
  class TextEncoder {
    readonly encoding = 'utf-8'
    encode(text = ''): Uint8Array {
      return Uint8Array.from(host<string>('encodeText', String(text)), (byte) => byte.charCodeAt(0))
    }
  }
  class TextDecoder {
    constructor(readonly encoding = 'utf-8') {}
    decode(bytes: Uint8Array | ArrayBuffer = new Uint8Array()): string {
      return host('decodeText', this.encoding, [...new Uint8Array(bytes)])
    }
  }
  const atob = (text: unknown): string => host('atob', String(text))
  const btoa = (text: unknown): string => host('btoa', String(text))
  Object.assign(globalThis, { TextEncoder, TextDecoder, atob, btoa })
}

/** Both classes keep their state as text, and have the host's own classes work on it. */
export function installUrl(host: Host): void {
  class URLSearchParams {
    query: { get(): string; set(text: string): void }
    constructor(init: string | object = '') {
      const plain = typeof init === 'object' && Symbol.iterator in init ? [...(init as Iterable<unknown>)] : init
      let text = host<{ text: string }>('searchParams', plain, 'toString').text
      this.query = {
        get: () => text,
        set(changed) {
          text = changed
        },
      }
    }
    ask<T>(method: string, ...args: unknown[]): T {
      return host<{ result: T }>('searchParams', this.query.get(), method, ...args.map(String)).result
    }
    get size(): number {
      return this.ask<unknown[]>('entries').length
    }
    forEach(visit: (value: string, name: string) => void): void {
      for (const [name, value] of this) visit(value, name)
    }
    [Symbol.iterator](): Iterator<[string, string]> {
      return this.ask<[string, string][]>('entries').values()
    }
  }
  const define = (names: string[], method: (self: URLSearchParams, name: string, args: unknown[]) => unknown): void => {
    for (const name of names) {
      Reflect.set(URLSearchParams.prototype, name, function (this: URLSearchParams, ...args: unknown[]) {
        return method(this, name, args)
      })
    }
  }
  define(['get', 'getAll', 'has', 'toString'], (self, name, args) => self.ask(name, ...args))
  define(['entries', 'keys', 'values'], (self, name) => self.ask<unknown[]>(name).values())
  define(['append', 'delete', 'set', 'sort'], (self, name, args) =>
    self.query.set(host<{ text: string }>('searchParams', self.query.get(), name, ...args.map(String)).text))

  class URL {
    declare href: string
    declare search: string
    readonly searchParams = new URLSearchParams()
    constructor(url: unknown, base?: unknown) {
      let parts = host<Record<string, string>>('url', String(url), base === undefined ? null : String(base))
      for (const name of Object.keys(parts)) {
        Object.defineProperty(this, name, {
          get: () => parts[name],
          set(value) {
            parts = host('url', parts.href, null, { [name]: String(value) })
          },
        })
      }
      this.searchParams.query = { get: () => this.search, set: (text) => Reflect.set(this, 'search', text) }
    }
    static canParse(url: unknown, base?: unknown): boolean {
      try {
        return Boolean(new URL(url, base))
      } catch {
        return false
      }
    }
    toString(): string {
      return this.href
    }
    toJSON(): string {
      return this.href
    }
  }
  Object.assign(globalThis, { URL, URLSearchParams })
}

export function installIntl(host: Host): void {
  const plain = (value: unknown): unknown => (value instanceof Date ? value.getTime() : value)
  const { kinds, methods } = host<{ kinds: string[]; methods: string[] }>('intlNames')
  const formatters = Object.fromEntries(
    kinds.map((kind) => {
      function Formatter(...setup: unknown[]): object {
        const method = (name: string) => [
          name,
          (...args: unknown[]) => host('intl', kind, setup, name, args.map(plain)),
        ]
        return Object.fromEntries(methods.map(method))
      }
      return [kind, Formatter]
    }),
  )
  Object.assign(globalThis, { Intl: formatters })

  const forward = (type: { name: string; prototype: object }, names: string[]): void => {
    for (const name of names) {
      Reflect.set(type.prototype, name, function (this: object, ...args: unknown[]) {
        return host('localize', type.name, String(this.valueOf()), name, args)
      })
    }
  }
  forward(Date, ['toLocaleString', 'toLocaleDateString', 'toLocaleTimeString'])
  forward(Number, ['toLocaleString'])
  forward(String, ['localeCompare', 'toLocaleLowerCase', 'toLocaleUpperCase'])
}
