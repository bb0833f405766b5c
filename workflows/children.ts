import { getExternalWorkflowHandle, proxyActivities, startChild } from '@temporalio/workflow'
import type { Bookkeeping } from '../activities/protocol'
import type { RunStart } from '../graph/run'
import { ORDINARY } from './activities'
import type { HistoryMeter } from './history-meter'
import type { Inbox } from './inbox'
import { answerSignal, runOptionsOf, workflowTypeOf } from './messages'
import type { ChildCommand, RunState } from './scheduler'

const BATCH = 20

const { findClosedRuns, findRestart } = proxyActivities<Bookkeeping>({
  ...ORDINARY,
  retry: { initialInterval: '1 second', backoffCoefficient: 1.5, maximumInterval: '1 minute' },
  summary: 'Watch child runs',
})

/**
 * Starts, answers and cancels child runs. They are started with `ABANDON`, so that they outlive
 * the parent's continue-as-new, and they report back by signal.
 */
export class Children {
  constructor(
    private readonly inbox: Inbox,
    private readonly meter: HistoryMeter,
    private readonly open: () => RunState['children'],
    readonly waiting: ChildCommand[] = [],
  ) {
    const unstarted = waiting.flatMap((command) => (command.kind === 'start-child' ? [command.child.run.id] : []))
    void this.watchInherited(Object.keys(open()).filter((runId) => !unstarted.includes(runId)))
  }

  add(command: ChildCommand): void {
    this.waiting.push(command)
  }

  get hasWork(): boolean {
    return this.waiting.length > 0
  }

  async send(): Promise<void> {
    await Promise.all(this.waiting.splice(0, BATCH).map((command) => this.carryOut(command)))
  }

  private async carryOut(command: ChildCommand): Promise<void> {
    if (command.kind === 'start-child') return this.start(command.child)
    if (command.kind === 'find-child') {
      this.meter.count('activity', command)
      return this.inbox.push({
        kind: 'child-found',
        address: command.address,
        restart: await findRestart(command.runId),
      })
    }
    this.meter.count('message', command)
    const child = getExternalWorkflowHandle(command.runId)
    const sent =
      command.kind === 'cancel-child' ? child.cancel() : child.signal(answerSignal, command.contextId, command.answer)
    await sent.catch(() => this.lose(command.runId))
  }

  private async start(child: RunStart): Promise<void> {
    const runId = child.run.id
    if (!this.open()[runId]) return
    this.meter.count('child', child)
    try {
      const handle = await startChild(workflowTypeOf(child), { ...runOptionsOf(child), parentClosePolicy: 'ABANDON' })
      handle.result().catch(() => this.lose(runId))
    } catch {
      this.lose(runId)
    }
  }

  /** A child reports its own end before it closes, and the scheduler ignores whatever comes after that. */
  private lose(runId: string): void {
    this.inbox.push({ kind: 'child-closed', runId })
  }

  /** Temporal tells only the run that started a child of its termination, and that run is gone. */
  private async watchInherited(inherited: string[]): Promise<void> {
    let runIds = inherited
    while (runIds.length > 0) {
      const closed = await findClosedRuns(runIds)
      this.meter.count('activity', runIds)
      for (const runId of closed) this.lose(runId)
      runIds = runIds.filter((runId) => this.open()[runId] && !closed.includes(runId))
    }
  }
}
