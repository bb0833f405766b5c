import type { ExternalStorage } from '@temporalio/common'
import { ExternalStorageRunner, isReferencePayload } from '@temporalio/common/lib/internal-non-workflow/index'

// This reaches into the SDK, so read it again whenever that is upgraded.

/** Far more than the metadata that is counted with a payload's data. */
const HEADROOM_BYTES = 1024

/**
 * The SDK makes two abort signals for each payload before it looks whether that belongs in external
 * storage. Nearly none does, and on Node 20 signals are slow to make. So this looks first.
 */
export function letSmallPayloadsPass(): void {
  const { prototype } = ExternalStorageRunner
  const { store, retrieve } = prototype
  prototype.store = async function (payloads, options) {
    const { payloadSizeThreshold }: ExternalStorage = Reflect.get(this, 'externalStorage')
    const mayBeLarge = payloads.some(({ data }) => (data?.length ?? 0) + HEADROOM_BYTES >= payloadSizeThreshold)
    return mayBeLarge ? store.call(this, payloads, options) : payloads
  }
  prototype.retrieve = async function (payloads, options) {
    return payloads.some(isReferencePayload) ? retrieve.call(this, payloads, options) : payloads
  }
}
