import type { Request, Response } from 'express'
import { z } from 'zod'
import { countUse, peekUse, type Usage } from '../store/rate-limits'
import { ApiError } from './errors'
import type { Call } from './route'

/** Each key has a count for runs that it waits for, one for those that it does not, and one for all other calls. */
export type Bucket = 'sync' | 'async' | 'other'

export type Allowance = Usage & { limit: number }

const remainingOf = ({ limit, count }: Allowance): number => Math.max(0, limit - count)

function setHeaders(request: Request, response: Response, allowance: Allowance): void {
  const { limit, resetAt } = allowance
  // Sim's /api/v1 sends a date, on which its older Python client would crash.
  const reset = request.path.startsWith('/api/v1/') ? resetAt.toISOString() : String(resetAt.getTime())
  response.set({
    'X-RateLimit-Limit': String(limit),
    'X-RateLimit-Remaining': String(remainingOf(allowance)),
    'X-RateLimit-Reset': reset,
  })
}

export function rateLimited(request: Request, response: Response, allowance: Allowance): ApiError {
  setHeaders(request, response, allowance)
  response.set(
    'Retry-After',
    String(Math.min(60, Math.max(1, Math.ceil((allowance.resetAt.getTime() - Date.now()) / 1000)))),
  )
  return new ApiError(429, 'RATE_LIMIT_EXCEEDED', 'Rate limit exceeded. Please try again later.')
}

/** Counts a call against `key`, and refuses it if that is one too many. */
export async function spend({ store, request, response }: Call, limit: number, ...key: string[]): Promise<Allowance> {
  const allowance = { ...(await countUse(store, ...key)), limit }
  if (allowance.count > limit) throw rateLimited(request, response, allowance)
  return allowance
}

const holderOf = ({ caller, request }: Call): string => caller?.id ?? `address ${request.ip}`
const limitOf = ({ caller, settings }: Call): number => caller?.rateLimit ?? settings.rateLimit

export async function spendFrom(call: Call, bucket: Bucket): Promise<void> {
  const allowance = await spend(call, limitOf(call), bucket, holderOf(call))
  call.spent = { [bucket]: allowance }
  setHeaders(call.request, call.response, allowance)
}

const bucketSchema = z.object({
  requestsPerMinute: z.number(),
  maxBurst: z.number(),
  limit: z.number(),
  remaining: z.number(),
  resetAt: z.string(),
  isLimited: z.boolean(),
})

export const limitsSchema = z.object({
  workflowExecutionRateLimit: z.object({ sync: bucketSchema, async: bucketSchema }),
  usage: z.object({ currentPeriodCost: z.null(), limit: z.null(), plan: z.string(), isExceeded: z.boolean() }),
})

/** The caller's real allowances. Fermata bills nothing, so there is no cost to report. */
export async function limitsOf(call: Call): Promise<z.infer<typeof limitsSchema>> {
  const limit = limitOf(call)
  const view = async (bucket: Bucket): Promise<z.infer<typeof bucketSchema>> => {
    const usage = call.spent?.[bucket] ?? (await peekUse(call.store, bucket, holderOf(call)))
    const remaining = remainingOf({ ...usage, limit })
    return {
      requestsPerMinute: limit,
      maxBurst: limit,
      limit,
      remaining,
      resetAt: usage.resetAt.toISOString(),
      isLimited: remaining === 0,
    }
  }
  const [sync, async] = await Promise.all([view('sync'), view('async')])
  return {
    workflowExecutionRateLimit: { sync, async },
    usage: { currentPeriodCost: null, limit: null, plan: 'self-hosted', isExceeded: false },
  }
}
