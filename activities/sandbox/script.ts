import { type QuickJSContext, type QuickJSHandle, type QuickJSWASMModule, Scope } from 'quickjs-emscripten'
import { asText, isObject, type Json } from '../../graph/json'
import { limits, MB } from '../../graph/limits'
import { FEATURES } from './features'
import { boot, installFeatures } from './guest'
import { hostFunctions } from './host-functions'
import type { FetchReply, FromThread, GuestRequest, Job, JobResult } from './job'
import { Pace } from './pace'

const FILE = 'function.js'
const SANDBOX_FILE = 'sandbox.js'
const MAX_FETCHES_AT_ONCE = 100

/** A runtime in which no user's code has run yet. It serves one job, and lasts as long as `scope`. */
export interface Blank {
  scope: Scope
  vm: QuickJSContext
  boot: QuickJSHandle
}

export function newBlank(quickjs: QuickJSWASMModule): Blank {
  const scope = new Scope()
  const vm = scope.manage(scope.manage(quickjs.newRuntime({ maxStackSizeBytes: MB })).newContext())
  const booting = `(globals) => (${boot})(globals, ${limits.outputBytes})`
  return { scope, vm, boot: scope.manage(vm.unwrapResult(vm.evalCode(booting, SANDBOX_FILE))) }
}

export async function runScript(blank: Blank, job: Job, isNearMemoryLimit: () => boolean): Promise<JobResult> {
  const { scope, vm } = blank
  const { runtime } = vm
  const pace = new Pace(job)
  runtime.setInterruptHandler(() => pace.mustStop())
  const stopped = (): JobResult =>
    pace.stop === 'displaced' ? { kind: 'displaced' } : { kind: 'exceeded', limit: 'time' }
  const host = connectHost(job, pace)

  const failure = (error: QuickJSHandle): JobResult => {
    const dumped: Json = vm.dump(scope.manage(error))
    const thrown = isObject(dumped) && dumped.thrownText !== undefined ? dumped.thrownText : dumped
    if (pace.mustStop()) return stopped()
    // Without memory even for an error object, QuickJS throws null.
    const isOutOfMemory = isObject(thrown)
      ? /^(out of memory|string too long)$/.test(asText(thrown.message))
      : !thrown && isNearMemoryLimit()
    return isOutOfMemory ? { kind: 'exceeded', limit: 'memory' } : describeThrown(thrown)
  }

  const started = start(blank, job, host)
  if (started.error) return failure(started.error)
  const promise = scope.manage(started.value)

  for (;;) {
    const jobs = runtime.executePendingJobs(1000)
    if (jobs.error) return failure(jobs.error)
    const state = vm.getPromiseState(promise)
    if (state.type === 'rejected') return failure(state.error)
    if (state.type === 'fulfilled') return returned(vm, scope, scope.manage(state.value), host.stdout())
    if (pace.mustStop()) return stopped()
    if (runtime.hasPendingJob()) continue

    const reply = await pace.idle(host.nextReply())
    if (reply === undefined) return { kind: 'threw', message: 'The code waits for a promise that nothing will settle' }
    const deliver = scope.manage(vm.getProp(vm.global, '__deliver'))
    const delivered = vm
      .newString(JSON.stringify(reply))
      .consume((text) => vm.callFunction(deliver, vm.undefined, text))
    if (delivered.error) return failure(delivered.error)
    delivered.dispose()
  }
}

function start({ vm, scope, boot }: Blank, job: Job, host: HostConnection): ReturnType<QuickJSContext['callFunction']> {
  const runner = vm.newString(job.globals).consume((globals) => vm.callFunction(boot, vm.undefined, globals))
  if (runner.error) return runner
  scope.manage(runner.value)
  if (job.features.length > 0) {
    const source = `(bridge) => (${installFeatures})(bridge, [${job.features.map((name) => FEATURES[name]?.install)}])`
    const install = scope.manage(vm.unwrapResult(vm.evalCode(source, SANDBOX_FILE)))
    const bridge = scope.manage(vm.newFunction('bridge', (request) => vm.newString(host.answer(vm.getString(request)))))
    const installed = vm.callFunction(install, vm.undefined, bridge)
    if (installed.error) return installed
    installed.dispose()
  }
  // The code begins on the first line, so that errors have the line numbers that its author sees.
  const script = vm.evalCode(`(async function () {${job.source}\n})`, FILE, { type: 'global' })
  return script.error ? script : vm.callFunction(runner.value, vm.undefined, scope.manage(script.value))
}

function returned(vm: QuickJSContext, scope: Scope, json: QuickJSHandle, stdout: string): JobResult {
  if (vm.typeof(json) !== 'string') return { kind: 'returned', stdout }
  if (vm.getNumber(scope.manage(vm.getProp(json, 'length'))) > limits.outputBytes)
    return { kind: 'exceeded', limit: 'output' }
  const text = vm.getString(json)
  // JSON text is never empty: this is how a failed allocation shows.
  return text === '' ? { kind: 'exceeded', limit: 'memory' } : { kind: 'returned', json: text, stdout }
}

function describeThrown(thrown: Json | undefined): JobResult {
  if (!isObject(thrown) || typeof thrown.message !== 'string')
    return { kind: 'threw', message: asText(thrown) || 'undefined' }
  const [, line] = new RegExp(`${FILE}:(\\d+)`).exec(asText(thrown.stack)) ?? []
  return {
    kind: 'threw',
    message: `${asText(thrown.name ?? 'Error')}: ${thrown.message}`,
    line: line ? Number(line) : undefined,
  }
}

interface HostConnection {
  answer(request: string): string
  /** Resolves to `undefined` if no request is under way. */
  nextReply(): Promise<FetchReply | undefined>
  stdout(): string
}

function connectHost({ port, features }: Job, pace: Pace): HostConnection {
  const lines: string[] = []
  let logged = 0
  const replies: FetchReply[] = []
  let requested = 0
  let delivered = 0
  let wake = (): void => {}
  port?.on('message', (reply: FetchReply) => {
    replies.push(reply)
    wake()
  })

  const functions = new Map(hostFunctions)
  functions.set('log', (line: string) => {
    if (logged <= limits.stdoutLength) lines.push(line.slice(0, limits.stdoutLength + 1))
    logged += line.length + 1
  })
  if (port && features.includes('fetch')) {
    functions.set('fetch', (request: GuestRequest) => {
      if (requested - delivered >= MAX_FETCHES_AT_ONCE)
        throw new RangeError(`more than the limit of ${MAX_FETCHES_AT_ONCE} fetches at once`)
      pace.noteEffect()
      port.postMessage({ kind: 'fetch', id: ++requested, request } satisfies FromThread)
      return requested
    })
  }

  return {
    answer(request) {
      try {
        const [name, ...args]: [string, ...never[]] = JSON.parse(request)
        return JSON.stringify({ value: functions.get(name)?.(...args) })
      } catch (error) {
        const { name, message } = error as Error
        return JSON.stringify({ error: { name, message } })
      }
    },
    async nextReply() {
      if (delivered === requested) return undefined
      if (replies.length === 0) await new Promise<void>((resolve) => (wake = resolve))
      delivered += 1
      return replies.shift()
    },
    stdout() {
      const text = lines.join('\n')
      return logged <= limits.stdoutLength + 1
        ? text
        : `${text.slice(0, limits.stdoutLength)}… [cut at ${limits.stdoutLength} characters]`
    },
  }
}
