import { workflowInfo } from '@temporalio/workflow'

/**
 * When Temporal handed out the current workflow task. That orders a task which timed out before
 * the one that replaced it. `Date.now()` does not, because it moves on with each local activity,
 * by however long its worker stood still.
 */
export type TaskClock = () => number

export function taskClock(): TaskClock {
  let task = { historyLength: 0, beganAt: 0 }
  return () => {
    const { historyLength } = workflowInfo()
    if (historyLength !== task.historyLength) task = { historyLength, beganAt: Date.now() }
    return task.beganAt
  }
}
