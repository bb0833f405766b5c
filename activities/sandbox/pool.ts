import { availableParallelism } from 'node:os'
import { Piscina } from 'piscina'
import { MB } from '../../graph/limits'
import { dispatch, type RunOptions } from './dispatch'
import type { Job, JobResult, Script } from './job'
import { Lane } from './lane'

type LaneName = 'quick' | 'computing' | 'fetching' | 'long'

interface LaneSettings extends Pick<Job, 'sliceMs' | 'roomBytes'> {
  threads: number
  patienceMs?: number
  /** How far below the worker's own thread these stand, in steps of `nice`. If it starves, workflow tasks time out. */
  niceness: number
  /** A thread is costly to start, and does so before its priority is lowered. */
  startsAtOnce?: number
}

const CORES = Math.min(Math.max(availableParallelism(), 2), 8)

/**
 * Each lane has threads of its own. Code that has computed for longer than its lane's slice is
 * displaced as soon as other code waits for a thread, so short code never queues behind long code.
 */
const LANES: Record<LaneName, LaneSettings> = {
  /**
   * For local activities, which must not queue for long: each holds a workflow task, and that times
   * out. What is displaced or turned away here comes back as an ordinary activity.
   */
  quick: { threads: 4, sliceMs: 50, roomBytes: 32 * MB, patienceMs: 2000, niceness: 5 },
  computing: { threads: CORES, sliceMs: 1000, niceness: 5 },
  /** Its threads mostly wait for other servers. */
  fetching: { threads: 32, sliceMs: 1000, niceness: 15, startsAtOnce: 1 },
  /** Where code starts over that was displaced from the two above. */
  long: { threads: 2 * CORES, sliceMs: Number.POSITIVE_INFINITY, niceness: 19 },
}

export interface Sandbox {
  /** Only code that `isLocal` can come back displaced. */
  run(script: Script, options: RunOptions): Promise<JobResult>
  close(): Promise<void>
}

export function createSandbox(): Sandbox {
  const lanes = {
    quick: openLane('quick'),
    computing: openLane('computing'),
    fetching: openLane('fetching'),
    long: openLane('long'),
  }
  return {
    async run(script, options) {
      if (options.isLocal) return lanes.quick.run(script, options)
      const result = await lanes[script.features.includes('fetch') ? 'fetching' : 'computing'].run(script, options)
      return result.kind === 'displaced' ? lanes.long.run(script, options) : result
    },
    async close() {
      await Promise.all(Object.values(lanes).map((lane) => lane.close()))
    },
  }
}

function openLane(name: LaneName): Sandbox {
  const { threads, sliceMs, roomBytes, patienceMs, niceness, startsAtOnce = threads } = LANES[name]
  const lane = new Lane(threads, patienceMs)
  const starting = new Lane(startsAtOnce)
  const pool = new Piscina<Job, JobResult>({
    filename: require.resolve('./thread'),
    name: 'runJob',
    minThreads: name === 'quick' ? 1 : 0,
    maxThreads: threads,
    idleTimeout: 60_000,
    // A thread that waits on an atomic could not prepare for its next job.
    atomics: 'disabled',
    recordTiming: false,
    // Elsewhere than on Linux, a thread has no priority of its own.
    niceIncrement: process.platform === 'linux' ? niceness : 0,
    env: {},
    // The native stack must outlast the one that QuickJS watches, or deep recursion would crash the engine.
    resourceLimits: { stackSizeMb: 64, maxOldGenerationSizeMb: 1024 },
  })
  return {
    async run(script, options) {
      const leave = await lane.enter(options.owner)
      if (!leave) return { kind: 'displaced' }
      const started = await starting.enter(options.owner)
      try {
        return await dispatch(pool, { ...script, sliceMs, roomBytes, demand: lane.demand }, options, started)
      } finally {
        started?.()
        leave()
      }
    },
    close: () => pool.destroy(),
  }
}
