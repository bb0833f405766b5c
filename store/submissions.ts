import type { Verdict } from '../graph/run'
import { Prisma } from './generated/client'
import { pauseIdOf } from './pauses'
import { digest, type Store } from './store'

/**
 * `run` is a table that holds the run's id, or nothing if nothing is to be written. A submission
 * that arrives twice is refused the second time, which must not hide that it was accepted.
 */
export function upsertVerdicts(run: Prisma.Sql, runId: string, verdicts: Verdict[], stamp: number): Prisma.Sql {
  const rows = new Map<string, object>()
  for (const verdict of verdicts) {
    const [id, accepted] = [submissionKey(runId, verdict.submissionId), verdict.refusal === null]
    const pauseId = pauseIdOf(runId, verdict.contextId ?? '')
    if (accepted || !rows.has(id))
      rows.set(id, { id, stamp, pauseId, accepted, verdict: JSON.stringify(verdict), at: new Date(verdict.at) })
  }
  return Prisma.sql`
    INSERT INTO "Submission" (id, "runId", stamp, "pauseId", accepted, verdict, at)
    SELECT submission.id, run.id, stamp, "pauseId", accepted, verdict, at
    FROM ${run}, json_populate_recordset(null::"Submission", ${JSON.stringify([...rows.values()])}::json)
      WITH ORDINALITY submission
    ORDER BY ordinality
    ON CONFLICT (id) DO UPDATE
    SET stamp = excluded.stamp, "pauseId" = excluded."pauseId", accepted = true, verdict = excluded.verdict, at = excluded.at
    WHERE excluded.accepted`
}

export function submissionKey(runId: string, submissionId: string): string {
  return digest(runId, submissionId)
}

export async function findVerdict({ db }: Store, key: string): Promise<(Verdict & { stamp: number }) | null> {
  const [row] = await db.$queryRaw<{ verdict: string; stamp: bigint }[]>`
    SELECT verdict, stamp FROM "Submission" WHERE id = ${key}`
  return row ? { ...JSON.parse(row.verdict), stamp: Number(row.stamp) } : null
}

/** For the audit trail: an answer that the API refused before it became a signal. */
export async function saveRefusal({ db }: Store, runId: string, verdict: Verdict): Promise<void> {
  await db.$executeRaw(upsertVerdicts(Prisma.sql`(VALUES (${runId})) run (id)`, runId, [verdict], 0))
}

export async function listVerdicts({ db }: Store, runId: string, pauseId?: string): Promise<Verdict[]> {
  const rows = await db.submission.findMany({ where: { runId, pauseId }, orderBy: { seq: 'asc' } })
  return rows.map((row) => JSON.parse(row.verdict))
}
