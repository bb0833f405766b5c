import { LRUCache } from 'lru-cache'
import { readWorkflow } from '../graph/import/read-workflow'
import { MB } from '../graph/limits'
import type { Workflow } from '../graph/workflow'
import type { Version as VersionRow } from './generated/client'
import { type Store, storable } from './store'

export interface Deployment {
  workflowId: string
  version: number
  workflow: Workflow
}

/** The largest number that the column holds. */
const MAX_VERSION = 2 ** 31 - 1

export async function findVersion({ db }: Store, workflowId: string, number: number): Promise<VersionRow | null> {
  return number > MAX_VERSION ? null : db.version.findUnique({ where: { workflowId_number: { workflowId, number } } })
}

export function listVersions({ db }: Store, workflowId: string): Promise<Omit<VersionRow, 'state'>[]> {
  return db.version.findMany({ where: { workflowId }, omit: { state: true }, orderBy: { number: 'desc' } })
}

/** Versions never change, so a parsed one stays good. */
const parsed = new LRUCache<string, Deployment>({ maxSize: 50 * MB })

export async function readVersion(store: Store, workflowId: string, version: number): Promise<Deployment | undefined> {
  const key = `${store.url} ${workflowId} ${version}`
  const cached = parsed.get(key)
  if (cached) return cached
  const stored = await findVersion(store, workflowId, version)
  if (!stored) return undefined
  const deployment = { workflowId, version, workflow: readWorkflow(JSON.parse(stored.state), stored.name) }
  parsed.set(key, deployment, { size: stored.state.length })
  return deployment
}

export async function findDeployment(
  store: Store,
  workflowId: string,
): Promise<(Deployment & { isPublic: boolean }) | 'missing' | 'undeployed'> {
  const [row] = await store.db.$queryRaw<{ activeVersion: number | null; isPublic: boolean }[]>`
    SELECT "activeVersion", "isPublic" FROM "Workflow" WHERE id = ${storable(workflowId)} AND "deletedAt" IS NULL`
  if (!row) return 'missing'
  const deployment = row.activeVersion === null ? undefined : await readVersion(store, workflowId, row.activeVersion)
  return deployment ? { ...deployment, isPublic: row.isPublic } : 'undeployed'
}
