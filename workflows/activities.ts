import {
  type ActivityOptions,
  type LocalActivityOptions,
  proxyActivities,
  proxyLocalActivities,
} from '@temporalio/workflow'
import type { Bookkeeping } from '../activities/protocol'

/** Whatever goes wrong with a local activity, the remedy is an ordinary one, whose retries add no history. */
export const LOCAL: LocalActivityOptions = { startToCloseTimeout: '20 seconds', retry: { maximumAttempts: 1 } }

/** A block's own failure is never retried here. What is left is a lost worker or database, so there is no last try. */
export const ORDINARY: ActivityOptions = {
  startToCloseTimeout: '2 hours',
  heartbeatTimeout: '8 seconds',
  retry: { initialInterval: '1 second', maximumInterval: '15 seconds' },
}

const summary = 'Record the run'
export const ordinary = proxyActivities<Bookkeeping>({ ...ORDINARY, summary })
export const local = proxyLocalActivities<Bookkeeping>({ ...LOCAL, summary })
