import { type Context, runInContext } from 'node:vm'
import { Worker } from '@temporalio/worker'
import { ReusableVMWorkflowCreator } from '@temporalio/worker/lib/workflow/reusable-vm'
import { globalHandlers } from '@temporalio/worker/lib/workflow/vm-shared'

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
  protected static override createWorkflowCreator(...[bundle, { activities }]: Creation): Promise<Creator> {
    // Installing these is what starts the tracing of promises.
    globalHandlers.installed = true
    return Creator.create(bundle, NO_DEADLOCK_TIMER, new Set(activities.keys()))
  }
}

class Creator extends ReusableVMWorkflowCreator {
  /** In a `vm` context, each read of a global is a call into C++. A constant of the same name is not. */
  protected override injectGlobals(context: Context): void {
    super.injectGlobals(context)
    runInContext('const { Array, JSON, Map, Object, Promise, Proxy, Reflect, Set, Symbol, globalThis } = this', context)
  }
}
