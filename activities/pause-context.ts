import { setTimeout as delay } from 'node:timers/promises'
import type { PauseContext } from '../blocks/contract'
import { resumeLinks } from '../blocks/pause-payload'
import type { Secrets } from '../graph/mask'
import { linkToken } from '../store/links'
import { listNotifications, saveNotification } from '../store/notifications'
import { findPause, pauseIdOf } from '../store/pauses'
import { findRun } from '../store/runs'
import { Interruption, interrupting } from './interruption'
import type { BlockCall } from './protocol'
import type { Services } from './services'

/** A pause is recorded by another activity, and that of a child only once the news has risen to the top run. */
const WAITS_FOR_RECORD_MS = [10, 20, 40, 80, 160, 320, 640, 1280]

export function pauseContext(
  { store, settings }: Services,
  { run, retriedAt = 0 }: BlockCall,
  contextId: string,
  callId: string,
  secrets: Secrets,
): PauseContext {
  const top = run.parent?.top ?? run
  const pauseId = pauseIdOf(top.id, contextId)
  return {
    async awaits(approver) {
      for (const waitMs of WAITS_FOR_RECORD_MS) {
        const record = await interrupting(findPause(store, top.id, pauseId))
        // What closed before a retry is about to open again.
        if (record && (record.closedAt?.getTime() ?? Infinity) > retriedAt)
          return record.status === 'paused' && (approver === null || record.waitingOn.includes(approver))
        await delay(waitMs)
      }
      if ((await interrupting(findRun(store, top.workflowId, top.id)))?.ending) return false
      throw new Interruption('The pause has not been recorded yet')
    },
    signedUrl(approverIndex) {
      const token = secrets.add(linkToken(store.keys, { pauseId, approverIndex }))
      return `${settings.publicUrl}${resumeLinks(top, contextId).uiUrl}?token=${token}`
    },
    record: (notification) =>
      interrupting(saveNotification(store, { id: callId, runId: top.id, pauseId }, notification)),
    notifications: () => interrupting(listNotifications(store, top.id, pauseId)),
  }
}
