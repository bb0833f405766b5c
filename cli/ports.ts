import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { SetupError } from '../config/settings'
import { retrying } from './retrying'

/**
 * Below the ports that systems hand out by themselves, so that no other socket is given one before
 * its server binds it. And above those that `fetch` and browsers refuse, the last of which is 10080.
 */
const QUIET_PORTS = [12_000, 32_768] as const

const given = new Set<number>()

async function bind(port: number, host: string): Promise<void> {
  const server = createServer()
  await once(server.listen(port, host), 'listening')
  await once(server.close(), 'close')
}

/** A port on loopback that is free now, and that no earlier call gave. */
export function freePort(): Promise<number> {
  return retrying(5000, async () => {
    const port = randomInt(...QUIET_PORTS)
    if (given.has(port)) throw new Error('Found no free port')
    given.add(port)
    await bind(port, '127.0.0.1')
    return port
  })
}

/** `patienceMs` gives the servers of a start that was killed time to notice and exit. */
export async function requireFreePort(setting: string, port: number, host: string, patienceMs = 0): Promise<void> {
  await retrying(patienceMs, () => bind(port, host)).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'EADDRINUSE')
      throw new SetupError(`Cannot listen on ${host}:${port} (${error.code}). Check HOST and ${setting}.`)
    throw new SetupError(`Port ${port} is already in use. Stop what is using it, or set ${setting} to another port.`)
  })
}

/** `address` is a port on loopback, or the path of a socket. */
export async function isListening(address: number | string): Promise<boolean> {
  const socket = typeof address === 'number' ? connect(address, '127.0.0.1') : connect(address)
  try {
    await once(socket, 'connect')
    return true
  } catch {
    return false
  } finally {
    socket.destroy()
  }
}

/** Waits for a server that has just been started. */
export function untilListening(name: string, port: number): Promise<void> {
  return retrying(60_000, async () => {
    if (!(await isListening(port))) throw new Error(`${name} is not listening on port ${port}`)
  })
}
