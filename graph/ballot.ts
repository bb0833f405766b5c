import { describeProblems, type Field, fillFields } from './fields'
import { isObject, type Json, type JsonObject, parseIfJson } from './json'
import type { Pause, Question, Refusal, Vote } from './run'

// The rules for an answer. The run applies them to decide, and the API to refuse early what the run would refuse.

export function readInput(sent: Json | undefined): JsonObject {
  const input = parseIfJson(sent ?? null)
  if (isObject(input)) return input
  return input === null || input === '' ? {} : { value: input }
}

/** A request's body is the answer, bare or under `input`. */
export function answerIn(body: Json): Json {
  return isObject(body) && body.input !== undefined ? body.input : body
}

/** The field of a form that says whether the answer approves or rejects. */
export function isDecision({ name, type }: Field): boolean {
  return name === 'approved' && type === 'boolean'
}

/** As the pause spells it. Mail addresses and names are matched without regard to case. */
export function findApprover(approvers: string[], name: string | null): string | undefined {
  return approvers.find((approver) => approver.toLowerCase() === name?.toLowerCase())
}

/** `waitingOn` are the approvers who have not voted yet. */
export function checkVote(
  pause: Pause,
  waitingOn: string[],
  name: string | null,
  input: JsonObject,
): Refusal | Omit<Vote, 'at'> {
  if (pause.kind === 'time') {
    return { code: 'PAUSE_IS_TIMED', message: `Pause kind 'time' is not allowed: only time ends "${pause.blockName}"` }
  }
  const approver = findApprover(pause.approvers, name)
  if (pause.approvers.length > 0 && approver === undefined) {
    return {
      code: 'NOT_AN_APPROVER',
      message: `Only its approvers may answer this pause, and ${name === null ? 'none was named' : `"${name}" is not one`}`,
    }
  }
  if (approver !== undefined && !waitingOn.includes(approver))
    return { code: 'ALREADY_VOTED', message: `"${approver}" has already answered` }

  const given = isObject(input.submission) ? input.submission : input
  const { values, problems } = fillFields(pause.form, given)
  if (problems.length > 0) return { code: 'INVALID_SUBMISSION', message: describeProblems(problems), problems }
  const undeclared = Object.entries(given).filter(([key]) => !pause.form.some((field) => field.name === key))
  return { input, submission: { ...values, ...Object.fromEntries(undeclared) }, approver: approver ?? name }
}

export function isDecided({ quorum }: Question, votes: Vote[]): boolean {
  return quorum === null || votes.length >= quorum || votes.some((vote) => vote.submission.approved !== true)
}
