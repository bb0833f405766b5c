import type { Checkpoint } from '../graph/run'
import { getBlob, putBlob } from './blobs'
import { announce } from './listener'
import { cancelOpenPauses } from './pauses'
import type { Store } from './store'

// A retry goes on from a checkpoint, and so needs nothing of the failed run's history.

export function keepCheckpoint(store: Store, checkpoint: Checkpoint): Promise<string> {
  return putBlob(store, checkpoint.start.run.id, Buffer.from(JSON.stringify(checkpoint)))
}

export async function findCheckpoint(store: Store, id: string): Promise<Checkpoint | null> {
  const row = await store.db.run.findUnique({ where: { id }, select: { checkpoint: true } })
  return row?.checkpoint ? JSON.parse((await getBlob(store, row.checkpoint)).toString()) : null
}

/** Shows a run as running again. The run itself then publishes the pauses that it reopens. */
export async function reopenRun(store: Store, id: string): Promise<Checkpoint | null> {
  const checkpoint = await findCheckpoint(store, id)
  if (!checkpoint) return null
  return store.db.$transaction(async (tx) => {
    const data = { status: 'running', ending: null, durationMs: null, updatedAt: new Date() }
    if ((await tx.run.updateMany({ where: { id }, data })).count === 0) return null
    await tx.$executeRaw(cancelOpenPauses(id, checkpoint.endedAt))
    await tx.blockRun.updateMany({
      where: { runId: id, contextId: { in: checkpoint.failedTasks } },
      data: { status: 'waiting', output: null, endedAt: null },
    })
    await announce(tx, id, { kind: 'news' })
    return checkpoint
  })
}
