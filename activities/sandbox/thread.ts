import { setImmediate as afterReply } from 'node:timers/promises'
import type { Scope } from 'quickjs-emscripten'
import { type Engine, newEngine } from './engine'
import type { FromThread, Job, JobResult } from './job'
import { type Blank, newBlank, runScript } from './script'

const prepare = (engine: Engine): { engine: Engine; blank: Blank } => ({ engine, blank: newBlank(engine.quickjs) })

let next = newEngine().then(prepare)

/** The entry point of a sandbox thread, which runs one job at a time. It clears up and prepares between jobs. */
export async function runJob(job: Job): Promise<JobResult> {
  const { engine, blank } = await next
  job.port?.postMessage({ kind: 'started' } satisfies FromThread)
  const lackedRoom = engine.confine(job.roomBytes ?? Number.POSITIVE_INFINITY)
  const ran = await runScript(blank, job, engine.isNearLimit).catch((error: unknown) => ({ error }))
  job.port?.close()
  // Code may catch a failed allocation and go on, so whatever it then came to does not count.
  const finished = lackedRoom() ? ({ kind: 'displaced' } as const) : ran
  // An engine that was stopped may be in any state, and one whose memory has grown never gives it back.
  const isSound = 'kind' in finished && (finished.kind === 'returned' || finished.kind === 'threw')
  const mayServeAgain = isSound && !engine.hasGrown()
  next = afterReply()
    .then(() => (mayServeAgain && disposes(blank.scope) ? engine : newEngine()))
    .then(prepare)
  return 'error' in finished ? explainCrash(finished.error, engine.isNearLimit()) : finished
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
