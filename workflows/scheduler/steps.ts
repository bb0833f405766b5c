import type { Outcome } from '../../activities/protocol'
import type { RunStart, Step, StepResult } from '../../graph/run'
import type { Value } from '../../graph/value'
import { callStep } from './calls'
import { closePause, contextIdOf, openPause } from './pauses'
import type { BlockTask, CallStep, OpenStep, StepAddress } from './state'
import { blockOf, stir, type Tick } from './tick'

const BACKOFF = '#backoff'

export function startStep(tick: Tick, task: BlockTask, step: Step<Value, RunStart>): void {
  const { key } = step
  switch (step.kind) {
    case 'sleep': {
      const { until, durationMs } = step
      const contextId = step.pauses ? contextIdOf(tick, task) : null
      task.steps[key] = { kind: 'sleep', until, contextId }
      startTimer(tick, task, key, until)
      if (contextId !== null) openPause(tick, task, key, contextId, { kind: 'time', until, durationMs })
      return
    }
    case 'alarm':
      task.steps[key] = { kind: 'alarm', until: step.until }
      return startTimer(tick, task, key, step.until)
    case 'pause': {
      const { form, display, deadline, approvers, quorum, suffix = '' } = step
      const contextId = contextIdOf(tick, task) + suffix
      task.steps[key] = { kind: 'pause', contextId }
      return openPause(tick, task, key, contextId, { kind: 'human', form, display, deadline, approvers, quorum })
    }
    case 'call': {
      const open: CallStep = { kind: 'call', turn: step, repeats: 0 }
      task.steps[key] = open
      return callStep(tick, task, open)
    }
    case 'child':
      task.steps[key] = { kind: 'child', runId: step.child.run.id, stamp: 0, paused: false, pauses: [], unheard: [] }
      return startChild(tick, { task: task.id, step: key }, step.child)
    default:
      return step satisfies never
  }
}

export function startChild({ state, commands }: Tick, address: StepAddress, child: RunStart): void {
  state.children[child.run.id] = address
  commands.push({ kind: 'start-child', child })
}

export function startOver(tick: Tick, task: BlockTask): void {
  cancelSteps(tick, task)
  Object.assign(task, { turn: null, memo: null, failedSteps: {}, results: [] })
}

/** Lets a failed block begin again from its first turn, at the time `until`. */
export function startBackoff(tick: Tick, task: BlockTask, until: number): void {
  startOver(tick, task)
  task.steps[BACKOFF] = { kind: 'backoff', until }
  startTimer(tick, task, BACKOFF, until)
}

export function startTimer({ plan, commands }: Tick, task: BlockTask, step: string, until: number): void {
  commands.push({
    kind: 'start-timer',
    timer: { task: task.id, step, until, blockName: blockOf(plan, task.blockId).name },
  })
}

/** Nothing, if the step was cancelled while news of it was on its way. */
export function findStep({ state }: Tick, address: StepAddress): { task: BlockTask; step: OpenStep } | undefined {
  const task = state.tasks[address.task]
  const step = task?.kind === 'block' && task.steps[address.step]
  return step ? { task, step } : undefined
}

export function fireTimer(tick: Tick, address: StepAddress): void {
  const found = findStep(tick, address)
  if (!found || tick.state.ending) return
  const { task, step } = found
  if (step.kind === 'call') return callStep(tick, task, step)
  if (!('until' in step)) return
  if (step.kind === 'sleep' && step.contextId !== null) closePause(tick, step.contextId, 'resumed')
  finishStep(tick, task, { key: address.step, kind: 'slept', until: step.until })
}

export function finishCall(tick: Tick, address: StepAddress, outcome: Outcome): void {
  const { task, step } = findStep(tick, address) ?? {}
  if (!task || step?.kind !== 'call' || !('output' in outcome)) return
  // The run's end may be why it failed. It stays open, for a retry to make again.
  if (outcome.kind === 'failed' && tick.state.ending) return
  if (outcome.kind === 'failed' && outcome.repeatInMs !== undefined) {
    step.repeats += 1
    return startTimer(tick, task, address.step, outcome.at + outcome.repeatInMs)
  }
  const failure = outcome.kind === 'failed' ? outcome.failure : null
  if (failure) task.failedSteps[address.step] = step
  finishStep(tick, task, { key: address.step, kind: 'called', output: outcome.output, failure })
}

/** Hands a step's result to its block, which gets a turn for it. */
export function finishStep({ state }: Tick, task: BlockTask, result: StepResult): void {
  delete task.steps[result.key]
  if (result.key !== BACKOFF) task.results.push(result)
  if (task.status === 'waiting') task.status = 'ready'
  stir(state, task)
}

export function cancelSteps(tick: Tick, task: BlockTask): void {
  if (Object.keys(task.steps).length === 0) return
  if (!tick.state.ending) suspendSteps(tick, task)
  task.steps = {}
}

/** Stops all that a task's steps have set going, but remembers the steps. */
export function suspendSteps(tick: Tick, task: BlockTask): void {
  for (const [key, step] of Object.entries(task.steps)) stopStep(tick, { task: task.id, step: key }, step)
}

function stopStep(tick: Tick, address: StepAddress, step: OpenStep): void {
  if (step.kind === 'pause') return closePause(tick, step.contextId, 'cancelled')
  if (step.kind === 'child') {
    for (const contextId of step.pauses) closePause(tick, contextId, 'cancelled')
    delete tick.state.children[step.runId]
    tick.commands.push({ kind: 'cancel-child', runId: step.runId })
    return
  }
  tick.commands.push({ kind: 'cancel-timer', timer: address })
  if (step.kind === 'call') tick.commands.push({ kind: 'drop-call', call: address })
  if (step.kind === 'sleep' && step.contextId !== null) closePause(tick, step.contextId, 'cancelled')
}
