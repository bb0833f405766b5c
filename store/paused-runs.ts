import type { Prisma } from './generated/client'
import { PAUSE_WITH_RUN, type PauseRecord, type PauseWithRun, toPauseRecord } from './pauses'
import { type RunRecord, toRunRecord } from './runs'
import type { Store } from './store'

export interface RunWithPauses {
  run: RunRecord
  pauses: PauseRecord[]
}

/** Runs and their pauses come from two queries, which must see the same moment. */
async function findRuns(
  { db }: Store,
  where: Prisma.RunWhereInput,
  pauses: Prisma.PauseWhereInput,
): Promise<RunWithPauses[]> {
  const query = db.run.findMany({
    where,
    include: { pauses: { where: pauses, orderBy: { seq: 'asc' } } },
    orderBy: { startedAt: 'desc' },
  })
  const [rows] = await db.$transaction([query], { isolationLevel: 'RepeatableRead' })
  return rows.map(({ pauses, ...row }) => ({
    run: toRunRecord(row),
    pauses: pauses.map((pause) => toPauseRecord(pause, row)),
  }))
}

/** With the pauses that are open now, timed ones included. */
export async function findRunWithOpenPauses(
  store: Store,
  workflowId: string,
  id: string,
): Promise<RunWithPauses | undefined> {
  return (await findRuns(store, { id, workflowId }, { status: 'paused' }))[0]
}

/** There are none unless the run is paused. */
export async function listPausesIfPaused({ db }: Store, runId: string): Promise<PauseRecord[]> {
  const rows = await db.$queryRaw<PauseWithRun[]>`
    SELECT ${PAUSE_WITH_RUN} WHERE "runId" = ${runId} AND pause.status = 'paused' AND run.status = 'paused' ORDER BY seq`
  return rows.map((row) => toPauseRecord(row, row))
}

/** Runs that have ever waited for a person, newest first, each with all such pauses. */
export function listRunsWithApprovals(
  store: Store,
  filter: { workflowId: string; id?: string; openOnly: boolean },
): Promise<RunWithPauses[]> {
  const { workflowId, id, openOnly } = filter
  return findRuns(
    store,
    { id, workflowId, ending: openOnly ? null : undefined, pauses: { some: { kind: 'human' } } },
    { kind: 'human' },
  )
}
