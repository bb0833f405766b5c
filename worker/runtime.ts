import { DefaultLogger, makeTelemetryFilterString, Runtime } from '@temporalio/worker'
import type { Log } from '../config/log'

/** Sends what the SDK has to say to Fermata's log, and leaves signals to the process. */
export function installRuntime(log: Log): void {
  const levels = { TRACE: 'trace', DEBUG: 'debug', INFO: 'info', WARN: 'warn', ERROR: 'error' } as const
  const logger = new DefaultLogger(
    log.isLevelEnabled('debug') ? 'DEBUG' : 'INFO',
    ({ level, message, meta: { error, taskToken, workflowId, ...fields } = {} }) => {
      // A run that fails is the user's news, not the operator's.
      const isRunFailure = message === 'Workflow failed' && /^(Application|Cancelled)Failure/.test(error?.stack)
      log[isRunFailure ? 'debug' : levels[level]]({ ...fields, executionId: workflowId, err: error }, message)
    },
  )
  const filter = makeTelemetryFilterString({ core: 'WARN', other: 'ERROR' })
  Runtime.install({ logger, shutdownSignals: [], telemetryOptions: { logging: { filter, forward: {} } } })
}
