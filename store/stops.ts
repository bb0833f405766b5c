import { type PauseRecord, toPauseRecord } from './pauses'
import type { Store } from './store'

/** The first time from `stamp` on that the run was paused, with the pauses that were open then. */
export async function findStop(
  { db }: Store,
  runId: string,
  stamp: number,
): Promise<{ at: Date; pauses: PauseRecord[] } | undefined> {
  const stop = await db.stop.findFirst({ where: { runId, stamp: { gte: stamp } }, orderBy: { stamp: 'asc' } })
  if (!stop) return undefined
  const rows = await db.pause.findMany({
    where: { id: { in: stop.pauseIds } },
    include: { run: true },
    orderBy: { seq: 'asc' },
  })
  return { at: stop.at, pauses: rows.map((row) => toPauseRecord(row, row.run)) }
}
