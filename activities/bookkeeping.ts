import { Context } from '@temporalio/activity'
import { ApplicationFailure } from '@temporalio/common'
import { isRunOpen } from '../config/temporal'
import type { PauseChange, RunNews } from '../graph/run'
import { findCheckpoint, keepCheckpoint } from '../store/checkpoints'
import { saveNews } from '../store/news'
import { findRun } from '../store/runs'
import type { Store } from '../store/store'
import { observeNews } from './observe'
import type { RecordCall, Restart } from './protocol'
import type { Services } from './services'

export async function recordRun(services: Services, call: RecordCall): Promise<void> {
  const { news, entry, input, checkpoint, unsaved = [] } = call
  const { store } = services
  const handle = checkpoint && (await keepCheckpoint(store, checkpoint))
  const recorded = { ...news, pauses: pausesToRecord(news), checkpoint: handle }
  await saveNews(store, { run: news.run, entry, input }, recorded, unsaved)
  observeNews(services, news)
}

/**
 * A child's pauses are recorded by its top run. And the record of an end may yet be overwritten,
 * so it must not cancel pauses for good: the store shows them as cancelled while the run is ended.
 */
function pausesToRecord({ run, ending, pauses }: RunNews): PauseChange[] {
  if (run.parent) return []
  return ending ? pauses.filter((change) => change.status === 'resumed' || change.status === 'expired') : pauses
}

export async function findClosedRuns(runIds: string[]): Promise<string[]> {
  const closed: string[] = []
  for (const runId of runIds) if (await isClosed(runId)) closed.push(runId)
  if (closed.length > 0) return closed
  throw stillOpen('All child runs are still open')
}

export async function findRestart(store: Store, runId: string): Promise<Restart> {
  if (!(await isClosed(runId))) throw stillOpen('The child run is still ending')
  const { ending } = (await findRun(store, undefined, runId)) ?? {}
  if (ending?.status === 'completed') return { kind: 'completed', ending }
  const checkpoint = ending && (await findCheckpoint(store, runId))
  return checkpoint ? { kind: 'retry', start: { ...checkpoint.start, isRetry: true } } : { kind: 'lost' }
}

function stillOpen(message: string): Error {
  return ApplicationFailure.create({ message, type: 'StillOpen', category: 'BENIGN' })
}

async function isClosed(runId: string): Promise<boolean> {
  return !(await isRunOpen(Context.current().client, runId))
}
