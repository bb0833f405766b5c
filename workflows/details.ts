import type { Field } from '../graph/fields'
import { type Json, own } from '../graph/json'
import type { Pause, RunStart } from '../graph/run'
import { shellWord } from '../graph/shell'
import { label, resumeSignal } from './messages'
import type { RunState } from './scheduler'

const SHOWN = 10
const SAMPLES: Record<string, Json> = { boolean: true, number: 0, object: {}, array: [], 'file[]': [] }

/** Markdown for the Temporal UI: what the run waits for, and how to answer. */
export function describeWaiting({ run, plan }: RunStart, state: RunState): string {
  const pauses = Object.values(state.pauses)
  if (pauses.length === 0) {
    const names = Object.values(state.tasks).map((task) => label(plan.blocks[task.blockId]?.name ?? ''))
    return `Working on ${[...new Set(names)].slice(0, SHOWN).join(', ')}.`
  }
  const sections = pauses.slice(0, SHOWN).map(({ pause }) => describePause(pause, run.parent?.top.id ?? run.id))
  if (pauses.length > SHOWN) sections.push(`And ${pauses.length - SHOWN} more.`)
  return sections.join('\n\n')
}

function describePause(pause: Pause, topRunId: string): string {
  const name = `**${label(pause.blockName)}**`
  if (pause.kind === 'time') return `${name} waits until ${new Date(pause.until).toISOString()}.`
  const signal = JSON.stringify({
    contextId: pause.contextId,
    input: sampleInput(pause.form),
    approver: pause.approvers[0],
  })
  const deadline = pause.deadline === null ? '' : ` until ${new Date(pause.deadline).toISOString()}`
  const command = `temporal workflow signal \\\n  --workflow-id ${topRunId} \\\n  --name ${resumeSignal.name} \\\n  --input ${shellWord(signal)}`
  return `${name} waits for an answer${deadline}. To give one:\n\n\`\`\`\n${command}\n\`\`\``
}

function sampleInput(form: Field[]): Json {
  return Object.fromEntries(form.map((field) => [field.name, own(SAMPLES, field.type) ?? '']))
}
