import type { BlockCall, Outcome } from '../activities/protocol'
import type { Plan } from '../graph/plan'
import type { BlockNews } from '../graph/run'
import { local, ordinary } from './activities'
import type { HistoryMeter } from './history-meter'

/**
 * Lets a chain of local blocks share one write. A quick block returns its record with its outcome,
 * and the next block or the run's news takes along all that have gathered. Meanwhile they are in
 * the history, so no crash can lose them.
 */
export class UnsavedRecords {
  private records: BlockNews[] = []

  constructor(
    private readonly plan: Plan,
    private readonly meter: HistoryMeter,
  ) {}

  get isEmpty(): boolean {
    return this.records.length === 0
  }

  /** For a local call that runs alone. A spill is no turn of its block, and writes no record. */
  handTo(call: BlockCall): BlockCall {
    if (call.turn.kind === 'spill') return call
    const leadsToLocal = call.block.edges.every(({ to }) => this.plan.blocks[to]?.local)
    return { ...call, unsaved: this.records, leadsToLocal }
  }

  /** A call that was handed them has either written them all, or added its own. */
  settle({ unsaved: handed }: BlockCall, { unsaved: own }: Outcome): void {
    if (handed) this.records = own ? [...handed, own] : []
  }

  take(): BlockNews[] {
    return this.records.splice(0)
  }

  async save(): Promise<void> {
    const records = this.take()
    this.meter.count('local')
    await local.recordBlocks(records).catch(() => ordinary.recordBlocks(records))
  }
}
