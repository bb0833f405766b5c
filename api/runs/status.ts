import { z } from 'zod'
import type { JsonObject } from '../../graph/json'
import { errorOf, type Pause, RUN_STATUSES } from '../../graph/run'
import type { StoredBlockRecord } from '../../store/block-runs'
import { findRunWithOpenPauses } from '../../store/paused-runs'
import { findRun, type RunRecord } from '../../store/runs'
import type { Store } from '../../store/store'
import { openValue } from '../../store/values'
import { readVersion } from '../../store/versions'
import { runNotFound } from '../errors'
import type { Call } from '../route'
import { commaList, flagQuery, json, jsonObject, time } from '../schemas'
import { hasBegun } from './jobs'
import { latestOutputs, readSelector, select } from './selectors'
import { cancelRun } from './temporal'
import { watchRun } from './watch'

const CANCEL_TIMEOUT_MS = 10_000

export const statusQuery = z.object({ includeOutput: flagQuery, selectedOutputs: commaList.optional() })

export const statusSchema = z.object({
  executionId: z.string(),
  workflowId: z.string(),
  version: z.number(),
  status: z.enum(['queued', ...RUN_STATUSES]),
  trigger: z.string(),
  level: z.enum(['info', 'error']),
  startedAt: time,
  endedAt: time.nullable(),
  totalDurationMs: z.number().nullable(),
  paused: z
    .object({ contextId: z.string(), pausedAt: time, pauseKind: z.string(), resumeAt: time.nullable() })
    .nullable(),
  cost: z.null(),
  error: z.string().nullable(),
  finalOutput: json,
  blockOutputs: jsonObject.nullable(),
})

type Status = z.infer<typeof statusSchema>

export function timingOf({
  status,
  startedAt,
  updatedAt,
  ending,
}: RunRecord): Pick<Status, 'level' | 'startedAt' | 'endedAt' | 'totalDurationMs'> {
  const totalDurationMs = ending && updatedAt.getTime() - startedAt.getTime()
  return { level: status === 'failed' ? 'error' : 'info', startedAt, endedAt: ending && updatedAt, totalDurationMs }
}

export async function statusOf(
  call: Call,
  workflowId: string,
  executionId: string,
  query: z.infer<typeof statusQuery>,
): Promise<Status> {
  const { store } = call
  const found = await findRunWithOpenPauses(store, workflowId, executionId)
  if (!found) throw runNotFound()
  const { run, pauses } = found
  const { status, ending, version, trigger } = run
  const [first] = status === 'paused' ? [...pauses.filter(({ pause }) => pause.kind === 'human'), ...pauses] : []
  return {
    executionId,
    workflowId,
    version,
    status: ending || (await hasBegun(call, run)) ? status : 'queued',
    trigger,
    ...timingOf(run),
    paused: first ? pausedOf(first.pause) : null,
    cost: null,
    error: ending?.status === 'failed' ? errorOf(ending) : null,
    finalOutput: query.includeOutput && ending?.status === 'completed' ? await openValue(store, ending.output) : null,
    blockOutputs: query.selectedOutputs ? await blockOutputsOf(store, run, query.selectedOutputs) : null,
  }
}

function pausedOf(pause: Pause): Status['paused'] {
  const resumeAt = pause.kind === 'time' ? new Date(pause.until) : null
  return { contextId: pause.contextId, pausedAt: new Date(pause.openedAt), pauseKind: pause.kind, resumeAt }
}

/** By the selector as it was written. */
async function blockOutputsOf(store: Store, run: RunRecord, texts: string[]): Promise<JsonObject> {
  const { workflow } = (await readVersion(store, run.workflowId, run.version)) ?? {}
  const wanted = texts.flatMap((text) => {
    const selector = workflow && readSelector(text, workflow)
    return selector ? [{ text, selector }] : []
  })
  const outputs = await latestOutputs(
    store,
    run,
    wanted.map(({ selector }) => selector),
  )
  return Object.fromEntries(
    wanted.map(({ text, selector }) => [text, select(outputs[selector.blockId] ?? null, selector) ?? null]),
  )
}

export const blockSchema = z.object({
  contextId: z.string(),
  blockId: z.string(),
  name: z.string(),
  type: z.string(),
  status: z.enum(['running', 'waiting', 'completed', 'failed', 'cancelled']),
  attempts: z.number(),
  input: json,
  output: json,
  startedAt: time,
  endedAt: time.nullable(),
})

export async function blockViewOf(
  store: Store,
  run: RunRecord,
  record: StoredBlockRecord,
): Promise<z.infer<typeof blockSchema>> {
  const { runId, seq, model, status, input, output, ...rest } = record
  return {
    ...rest,
    status: run.ending && !record.endedAt ? 'cancelled' : status,
    input: input && JSON.parse(input),
    output: output && (await openValue(store, output)),
  }
}

export const cancelSchema = z.object({
  success: z.literal(true),
  executionId: z.string(),
  redisAvailable: z.boolean(),
  durablyRecorded: z.boolean(),
  locallyAborted: z.boolean(),
  pausedCancelled: z.boolean(),
  reason: z.enum(['recorded', 'already_ended', 'not_found']),
})

/** As in Sim, it is no error if there is nothing to cancel. `reason` tells. */
export async function cancel(
  call: Call,
  workflowId: string,
  executionId: string,
): Promise<z.infer<typeof cancelSchema>> {
  const run = await findRun(call.store, workflowId, executionId)
  if (run && !run.ending) {
    await cancelRun(call, run.id)
    await watchRun(call, run, call.response).until(
      CANCEL_TIMEOUT_MS,
      async (read) => (await read())?.ending ?? undefined,
    )
  }
  const reason = run ? (run.ending ? 'already_ended' : 'recorded') : 'not_found'
  const constant = { success: true, redisAvailable: true, locallyAborted: false } as const
  return { ...constant, executionId, durablyRecorded: run !== null, pausedCancelled: run?.status === 'paused', reason }
}
