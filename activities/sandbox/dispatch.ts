import { EventEmitter } from 'node:events'
import { MessageChannel } from 'node:worker_threads'
import type { Piscina } from 'piscina'
import type { HttpResponse } from '../../blocks/contract'
import type { FetchReply, FromThread, GuestRequest, Job, JobResult } from './job'

/** Code stops itself at its deadline, unless it is stuck in one native call. Then its thread is killed. */
const GRACE_MS = 500

export interface RunOptions {
  isLocal: boolean
  /** Owners take turns at a lane that is full. */
  owner: string
  cancelled: AbortSignal
  fetch(request: GuestRequest): Promise<HttpResponse>
}

/** Runs a job on one of the pool's threads, serves its fetches, and sees that it ends. */
export async function dispatch(
  pool: Piscina<Job, JobResult>,
  job: Omit<Job, 'port'>,
  { isLocal, cancelled, fetch }: RunOptions,
  started?: () => void,
): Promise<JobResult> {
  cancelled.throwIfAborted()
  // Piscina takes this for an abort signal, and it is far cheaper to make.
  const signal = new EventEmitter()
  const kill = (): boolean => signal.emit('abort')
  cancelled.addEventListener('abort', kill)
  let isOverdue = false
  let timer: NodeJS.Timeout | undefined
  const startClock = (): void => {
    started?.()
    timer = setTimeout(() => {
      isOverdue = true
      kill()
    }, job.timeoutMs + GRACE_MS)
  }
  // Local code needs no channel. It cannot fetch, and if its thread is slow to start it only runs again elsewhere.
  const { port1: port, port2 } = isLocal ? {} : new MessageChannel()
  port?.on('message', async (message: FromThread) =>
    message.kind === 'fetch' ? port.postMessage(await replyTo(message, fetch)) : startClock(),
  )
  if (isLocal) startClock()
  try {
    return await pool.run({ ...job, port: port2 }, { transferList: (port2 ? [port2] : []) as never, signal })
  } catch (error) {
    if (isOverdue) return isLocal ? { kind: 'displaced' } : { kind: 'exceeded', limit: 'time' }
    if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY')
      return { kind: 'exceeded', limit: 'memory' }
    throw error
  } finally {
    clearTimeout(timer)
    cancelled.removeEventListener('abort', kill)
    port?.removeAllListeners('message').close()
  }
}

async function replyTo(
  { id, request }: Extract<FromThread, { kind: 'fetch' }>,
  fetch: RunOptions['fetch'],
): Promise<FetchReply> {
  try {
    const { bytes, ...response } = await fetch(request)
    return { id, response }
  } catch (error) {
    return { id, error: (error as Error).message }
  }
}
