import { type Context, runInContext, Script } from 'node:vm'
import type { Workflow, WorkflowCreateOptions } from '@temporalio/worker/lib/workflow/interface'
import { ReusableVMWorkflowCreator } from '@temporalio/worker/lib/workflow/reusable-vm'

// This reaches into the SDK, so read it again whenever that is upgraded.

/** A context with a queue of microtasks of its own empties that after each script. */
const RUN_MICROTASKS = new Script('')

/** The deterministic context in which all runs' workflow code takes turns. */
export class SharedContext extends ReusableVMWorkflowCreator {
  /** In a `vm` context, each read of a global is a call into C++. A constant of the same name is not. */
  protected override injectGlobals(context: Context): void {
    super.injectGlobals(context)
    runInContext('const { Array, JSON, Map, Object, Promise, Proxy, Reflect, Set, Symbol, globalThis } = this', context)
  }

  /**
   * Between two runs' turns the SDK saves and restores every global, in case workflow code has set
   * one. Fermata's sets none, so only the SDK's own state of the run, its activator, need change.
   */
  override async createWorkflow(options: WorkflowCreateOptions): Promise<Workflow> {
    const context: Context = this.context
    const workflow = await super.createWorkflow(options)
    const activator: unknown = Reflect.get(workflow, 'activator')
    const { api } = context.__TEMPORAL__
    const caller =
      (name: string | symbol) =>
      (...args: unknown[]): unknown => {
        context.__TEMPORAL_ACTIVATOR__ = activator
        const result = api[name](...args)
        RUN_MICROTASKS.runInContext(context)
        return result
      }
    return Object.assign(workflow, { workflowModule: new Proxy({}, { get: (_, name) => caller(name) }) })
  }
}
