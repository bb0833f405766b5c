import type { Outputs } from '../../graph/declaration'
import { type Field, fillFields } from '../../graph/fields'
import type { Json, JsonObject } from '../../graph/json'
import type { Answer } from '../../graph/run'
import type { Entry } from '../builder-data'
import type { BlockContext } from '../contract'
import { pausePayload, resumeLinks } from '../pause-payload'

export const OWN_OUTPUTS: Outputs = {
  url: { type: 'string', description: "The approval page. In a notification it is the recipient's signed link" },
  resumeEndpoint: { type: 'string', description: 'Where to post the answer, with an API key' },
  approver: { type: 'string', description: 'In a notification, whom it is for' },
  response: { type: 'json', description: 'The display data, and the pause as the API shows it' },
  submission: { type: 'json', description: "The deciding answer, converted to the form's types" },
  resumeInput: { type: 'json', description: 'That answer as it was sent' },
  submittedAt: { type: 'string' },
  submittedBy: { type: 'string', description: "The approver, or the API key's name" },
  submissions: { type: 'array', description: 'Every accepted answer: `submission`, `submittedBy` and `submittedAt`' },
  timedOut: { type: 'boolean' },
  notificationResults: {
    type: 'array',
    description: 'The first notifications and the escalation, as far as the audit trail had them at the answer',
  },
  _resumed: { type: 'boolean' },
  _resumedFrom: { type: 'string' },
  _pauseDurationMs: { type: 'number' },
}

export type Shown = { data: JsonObject; entries: Entry[]; form: Field[] }

const iso = (time: number): string => new Date(time).toISOString()

export function approvalOutput(
  { data, entries, form }: Shown,
  answer: Answer,
  notificationResults: Json[],
  context: BlockContext,
): JsonObject {
  const { run, contextId, settings } = context
  const { votes, timedOut, at } = answer
  const deciding = timedOut ? undefined : votes.at(-1)
  const submission = deciding?.submission ?? fillFields(form, {}).values
  const submittedAt = deciding ? iso(deciding.at) : null
  const links = resumeLinks(run.parent?.top ?? run, contextId)
  const payload = pausePayload(entries, form, links)
  const { _resume, ...pause } = payload.data
  return {
    ...Object.fromEntries(form.map((field) => [field.name, null])),
    ...Object.fromEntries(Object.entries(submission).filter(([key]) => !Object.hasOwn(OWN_OUTPUTS, key))),
    url: settings.publicUrl + links.uiUrl,
    resumeEndpoint: settings.publicUrl + links.apiUrl,
    response: { ...payload, ...pause, data: { ...payload.data, submission, submittedAt }, resume: links, ...data },
    submission,
    resumeInput: deciding?.input ?? {},
    submittedAt,
    submittedBy: deciding?.approver ?? null,
    submissions: votes.map((vote) => ({
      submission: vote.submission,
      submittedBy: vote.approver,
      submittedAt: iso(vote.at),
    })),
    timedOut,
    ...(notificationResults.length > 0 && { notificationResults }),
    _resumed: true,
    _resumedFrom: links.executionId,
    _pauseDurationMs: Math.max(0, at - context.startedAt),
  }
}
