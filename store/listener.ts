import { EventEmitter } from 'node:events'
import { Client } from 'pg'
import { parseJson } from '../graph/json'
import { Prisma } from './generated/client'
import type { Store } from './store'

const CHANNEL = 'fermata_run'
const RECONNECT_MS = 1000

/** A piece of a block's text as it is being written. With its JSON it must stay under Postgres's 8000 bytes. */
export interface Tokens {
  blockId: string
  contextId: string
  /** How much of the text came before it. */
  offset: number
  text: string
}

/** An `ending` is one that the run has recorded. It holds only once Temporal has closed the run. */
export type Announcement = { kind: 'news' | 'ending' } | ({ kind: 'tokens' } & Tokens)

/** An expression that tells every API process, once its transaction commits. */
export function announcement(runId: string, what: Announcement): Prisma.Sql {
  return Prisma.sql`pg_notify(${CHANNEL}, ${JSON.stringify([runId, what])})`
}

export async function announce(tx: Prisma.TransactionClient, runId: string, what: Announcement): Promise<void> {
  await tx.$executeRaw`SELECT ${announcement(runId, what)}`
}

export interface Listener {
  /** Returns the function that unsubscribes. Announcements are lost while the connection is down. */
  subscribe(runId: string, hear: (what: Announcement) => void): () => void
  close(): Promise<void>
}

export async function listenForNews({ url }: Store): Promise<Listener> {
  const runs = new EventEmitter().setMaxListeners(0)
  let client: Client
  let retry: NodeJS.Timeout | undefined
  let closed = false

  const connect = async (): Promise<void> => {
    client = new Client({ connectionString: url, keepAlive: true })
    client.on('notification', ({ payload = '' }) => {
      const news = parseJson(payload)
      if (Array.isArray(news) && news[1]) runs.emit(`run ${news[0]}`, news[1])
    })
    // Every failure ends the client, and that is where it is handled.
    client.on('error', () => {})
    client.once('end', () => {
      if (!closed) retry = setTimeout(() => connect().catch(() => client.end()), RECONNECT_MS)
    })
    await client.connect()
    await client.query(`LISTEN ${CHANNEL}`)
  }
  await connect()

  return {
    subscribe(runId, hear) {
      runs.on(`run ${runId}`, hear)
      return () => runs.off(`run ${runId}`, hear)
    },
    async close() {
      closed = true
      clearTimeout(retry)
      await client.end()
    },
  }
}
