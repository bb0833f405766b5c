import { readFileSync } from 'node:fs'
import { Client } from 'pg'
import { stack } from './shared-stack'

/** The tables in which `text` stands, as text or as bytes. */
export async function tablesHolding(text) {
  const db = new Client(stack.env.DATABASE_URL)
  await db.connect()
  const { rows: tables } = await db.query("SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'")
  const found = []
  for (const { name } of tables) {
    const query = `SELECT 1 FROM "${name}" AS t WHERE strpos(t::text, $1) > 0 OR strpos(t::text, $2) > 0`
    if ((await db.query(query, [text, Buffer.from(text).toString('hex')])).rowCount > 0) found.push(name)
  }
  await db.end()
  return found
}

const everyString = (value) => {
  if (value instanceof Uint8Array) return Buffer.from(value).toString()
  return typeof value === 'object' && value ? Object.values(value).map(everyString).join() : String(value)
}

/** Each place in which a run, or Fermata at large, has kept `secret`. */
export async function leaksOf(secret, temporal, runId) {
  const places = { history: everyString(await temporal.historiesOf(runId)), log: readFileSync(stack.logPath, 'utf8') }
  return [...Object.keys(places).filter((place) => places[place].includes(secret)), ...(await tablesHolding(secret))]
}
