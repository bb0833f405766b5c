import { setImmediate as afterReply } from 'node:timers/promises'
import { newQuickJSWASMModule, newVariant, type QuickJSWASMModule, RELEASE_SYNC, type Scope } from 'quickjs-emscripten'
import { limits, MB } from '../../graph/limits'
import type { FromThread, Job, JobResult } from './job'
import { type Blank, newBlank, runScript } from './script'

const PAGE = 65_536
const INITIAL_BYTES = 16 * MB

declare const WebAssembly: { Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer } }

interface Engine {
  quickjs: QuickJSWASMModule
  memory: { buffer: ArrayBuffer }
}

/** The memory limit is the size to which the WebAssembly memory may grow, which nothing inside can get around. */
async function newEngine(): Promise<Engine> {
  const memory = new WebAssembly.Memory({ initial: INITIAL_BYTES / PAGE, maximum: limits.codeMemoryBytes / PAGE })
  // An abort is reported as the block's failure, and need not reach the worker's log too.
  const emscriptenModule: object = { printErr: (): void => {} }
  return {
    memory,
    quickjs: await newQuickJSWASMModule(newVariant(RELEASE_SYNC, { wasmMemory: memory, emscriptenModule })),
  }
}

const prepare = (engine: Engine): { engine: Engine; blank: Blank } => ({ engine, blank: newBlank(engine.quickjs) })

let next = newEngine().then(prepare)

/** The entry point of a sandbox thread, which runs one job at a time. It clears up and prepares between jobs. */
export async function runJob(job: Job): Promise<JobResult> {
  const { engine, blank } = await next
  const { memory } = engine
  job.port?.postMessage({ kind: 'started' } satisfies FromThread)
  const isNearLimit = (): boolean => memory.buffer.byteLength > limits.codeMemoryBytes * 0.8
  const finished = await runScript(blank, job, isNearLimit).catch((error: unknown) => ({ error }))
  job.port?.close()
  // An engine that was stopped may be in any state, and one whose memory has grown never gives it back.
  const isSound = 'kind' in finished && (finished.kind === 'returned' || finished.kind === 'threw')
  const mayServeAgain = isSound && memory.buffer.byteLength === INITIAL_BYTES
  next = afterReply()
    .then(() => (mayServeAgain && disposes(blank.scope) ? engine : newEngine()))
    .then(prepare)
  return 'error' in finished ? explainCrash(finished.error, isNearLimit()) : finished
}

function explainCrash(error: unknown, isNearMemoryLimit: boolean): JobResult {
  if (isNearMemoryLimit) return { kind: 'exceeded', limit: 'memory' }
  const message = error instanceof RangeError ? 'InternalError: stack overflow' : `The sandbox crashed: ${error}`
  return { kind: 'threw', message }
}

/** QuickJS aborts if it finds a leak, which spoils the engine but not the result. */
function disposes(scope: Scope): boolean {
  try {
    scope.dispose()
    return true
  } catch {
    return false
  }
}
