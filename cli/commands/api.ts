import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { z } from 'zod'
import { localUrl, type Settings } from '../../config/settings'
import { asText, isObject, type Json, type JsonObject, parseJson } from '../../graph/json'
import { CommandError, EXIT, unreachable, usageError } from './report'

type Sent<T> = T extends Date ? string : T extends Json ? T : { [Key in keyof T]: Sent<T[Key]> }

/** A reply that the API makes with `Schema`, as it arrives. */
export type Reply<Schema> = Sent<z.infer<Schema>>

export interface Api {
  get<T>(path: string, query?: Record<string, string | number | boolean | undefined>): Promise<T>
  /** Bytes are sent as they are, and any other `body` as JSON. A refusal is thrown. */
  send<T>(method: string, path: string, body?: object, headers?: Record<string, string>): Promise<T>
}

/** A template tag that keeps each value within its segment of the path. */
export function path(parts: TemplateStringsArray, ...values: string[]): string {
  const segments = values.map((value) => {
    // A URL has no way to escape these.
    if (/^\.{0,2}$/.test(value)) throw usageError(`"${value}" cannot be an id or a name`)
    return encodeURIComponent(value)
  })
  return String.raw(parts, ...segments)
}

export function apiOf(settings: Settings): Api {
  const key = settings.apiKey ?? embeddedKey(settings)
  if (!/^[ -~]+$/.test(key)) throw usageError('FERMATA_API_KEY holds a character that no key has')
  return apiAt(settings.apiUrl, key)
}

export function apiAt(apiUrl: string, key: string): Api {
  const send: Api['send'] = async <T>(method: string, route: string, body?: object, headers = {}) => {
    const { status, text } = await exchange(apiUrl, route, {
      method,
      body: body instanceof Uint8Array ? body : JSON.stringify(body),
      headers: { 'x-api-key': key, ...headers },
      // The key would go along to wherever a redirect led.
      redirect: 'manual',
    })
    const reply = parseJson(text)
    if (!isObject(reply)) {
      const message = `${apiUrl} (FERMATA_URL) replied with the status ${status}, but not as Fermata's API does`
      throw new CommandError(message, 'UNEXPECTED_REPLY', EXIT.unavailable)
    }
    if (status >= 300) throw refusalOf(status, reply)
    return reply as T
  }
  return {
    send,
    get(route, query = {}) {
      const search = new URLSearchParams()
      for (const [name, value] of Object.entries(query)) if (value !== undefined) search.set(name, String(value))
      return send('GET', `${route}?${search}`)
    },
  }
}

async function exchange(url: string, route: string, request: RequestInit): Promise<{ status: number; text: string }> {
  try {
    const response = await fetch(url + route, request)
    return { status: response.status, text: await response.text() }
  } catch (error) {
    const { code, message } = ((error as Error).cause ?? error) as NodeJS.ErrnoException
    throw unreachable(
      `Cannot reach the API at ${url} (${code ?? message}). Start it with "fermata dev", or set FERMATA_URL`,
    )
  }
}

function refusalOf(status: number, reply: JsonObject): CommandError {
  const { code, error, message = error, details } = isObject(reply.error) ? reply.error : reply
  const faults = (Array.isArray(details) ? details : []).filter(isObject).map((one) => `${one.path}: ${one.message}`)
  const cure = status === 401 ? ['Check FERMATA_API_KEY'] : []
  return new CommandError(
    [asText(message) || `The API replied with the status ${status}`, ...faults, ...cure].join('. '),
    asText(code),
    status === 429 || status > 500 ? EXIT.unavailable : EXIT.failed,
  )
}

/** That key is an admin's, so it never leaves this machine. */
function embeddedKey({ apiUrl, host, port, dataDir }: Settings): string {
  const isLocal =
    apiUrl === localUrl(host, port) || ['127.0.0.1', 'localhost', '[::1]'].includes(new URL(apiUrl).hostname)
  if (!isLocal) throw usageError(`Set FERMATA_API_KEY to a key of ${apiUrl}`)
  try {
    return readFileSync(join(dataDir, 'api-key'), 'utf8').trim()
  } catch {
    throw usageError(`There is no key in ${dataDir}. Set FERMATA_API_KEY, or run this where "fermata dev" runs`)
  }
}
