import { Worker } from '@temporalio/worker'
import { globalHandlers } from '@temporalio/worker/lib/workflow/vm-shared'
import { SharedContext } from './shared-context'

// This reaches into the SDK, so read it again whenever that is upgraded.

type Creation = Parameters<(typeof Worker)['createWorkflowCreator']>

/** Node may abort the whole process when this timer hits a worker that was frozen or starved. */
const NO_DEADLOCK_TIMER = undefined as never

/**
 * The SDK guards a worker against its workflow code, with a thread, a deadlock timer and a stack
 * trace of every promise. Fermata's is one small scheduler that runs no user's code, and the guards
 * cost more than it does. This worker keeps the deterministic context, and does without the three.
 */
export class LeanWorker extends Worker {
  protected static override createWorkflowCreator(...[bundle, { activities }]: Creation): Promise<SharedContext> {
    // Installing these is what starts the tracing of promises.
    globalHandlers.installed = true
    return SharedContext.create(bundle, NO_DEADLOCK_TIMER, new Set(activities.keys()))
  }
}
