import type { MessagePort } from 'node:worker_threads'
import type { HttpResponse } from '../../blocks/contract'

// What the worker's main thread and a sandbox thread say to each other.

export interface Script {
  /** The body of an async function. */
  source: string
  /** JSON text of an object whose keys become globals. */
  globals: string
  /** The names of the optional globals to install. */
  features: string[]
  timeoutMs: number
}

export interface Job extends Script {
  /** After computing for this long, the code gives its thread up to any job that waits for one. */
  sliceMs: number
  /** Its one element is how many jobs do. */
  demand: Int32Array
  /** Code that needs more memory than this is displaced at once, as it cannot be while it fills a huge allocation. */
  roomBytes?: number
  /** For `fetch`, and to tell when the code has started. */
  port?: MessagePort
}

export type JobResult =
  /** `json` is absent if the code returned nothing. */
  | { kind: 'returned'; json?: string; stdout: string }
  | { kind: 'threw'; message: string; line?: number }
  | { kind: 'exceeded'; limit: 'time' | 'memory' | 'output' }
  /** It was stopped before it had any effect, and must start over. */
  | { kind: 'displaced' }

export interface GuestRequest {
  url: string
  method: string
  headers: [string, string][]
  body?: string
}

export type FromThread = { kind: 'started' } | { kind: 'fetch'; id: number; request: GuestRequest }

export type FetchReply = { id: number; response?: Omit<HttpResponse, 'bytes'>; error?: string }
