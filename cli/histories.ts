import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Client, Connection, WorkflowNotFoundError } from '@temporalio/client'
import { type Settings, SetupError } from '../config/settings'
import { temporalTarget } from '../config/temporal'
import { openStore, ping, type Store } from '../store/store'
import { recordCurrent, recordRun } from '../worker/record'
import { type Recording, readRecording, recordingsIn } from '../worker/recording'
import { type Replayed, replay } from '../worker/replay'
import { workflowIdAttribute } from '../workflows/messages'
import { CommandError, unreachable } from './commands/report'

export function exportHistory(settings: Settings, executionId: string): Promise<Recording> {
  return withServers(settings, (client, store) =>
    recordRun(client, store, executionId).catch((error: unknown) => {
      if (!(error instanceof WorkflowNotFoundError)) throw error
      throw new CommandError(
        `Temporal has no run ${executionId}. It forgets one when the namespace's retention is over`,
        'RUN_NOT_FOUND',
      )
    }),
  )
}

export function replayFiles(paths: string[]): Promise<Replayed[]> {
  const files = paths.flatMap(recordingsIn)
  // A file that is no recording is told of before anything is replayed. They may be too many to keep in memory.
  files.forEach(readRecording)
  return replay(
    (function* (): Generator<[string, Recording]> {
      for (const file of files) yield [file, readRecording(file)]
    })(),
  )
}

export function replayOpenRuns(settings: Settings): Promise<Replayed[]> {
  return withServers(settings, (client, store) =>
    replay(
      (async function* (): AsyncGenerator<[string, Recording]> {
        const query = `${workflowIdAttribute.name} IS NOT NULL AND ExecutionStatus = 'Running'`
        for await (const { workflowId, runId } of client.workflow.list({ query }))
          yield [workflowId, await recordCurrent(client, store, workflowId, runId)]
      })(),
    ),
  )
}

/** It only reads, and migrates nothing: the servers may still belong to the release before this one. */
async function withServers<T>(settings: Settings, use: (client: Client, store: Store) => Promise<T>): Promise<T> {
  const { connection: options, namespace } = temporalTarget(
    settings.temporalAddress ?? `127.0.0.1:${settings.temporalPort}`,
  )
  // Large values are not encrypted, so no key is needed.
  const store = openStore(settings.databaseUrl ?? embeddedDatabase(settings), '')
  await ping(store).catch(() => {
    throw unreachable(`Cannot reach Postgres at ${new URL(store.url).host}. Start Fermata, or set DATABASE_URL`)
  })
  const connection = await Connection.connect(options).catch((error: Error) => {
    throw unreachable(`Cannot reach Temporal at ${options.address} (TEMPORAL_ADDRESS): ${error.message}`)
  })
  try {
    return await use(new Client({ connection, namespace }), store)
  } finally {
    await Promise.all([connection.close(), store.db.$disconnect()])
  }
}

function embeddedDatabase({ dataDir }: Settings): string {
  try {
    return readFileSync(join(dataDir, 'database-url'), 'utf8').trim()
  } catch {
    throw new SetupError(
      `No embedded stack has run in ${dataDir}. Set DATABASE_URL and TEMPORAL_ADDRESS, or FERMATA_DATA_DIR`,
    )
  }
}
