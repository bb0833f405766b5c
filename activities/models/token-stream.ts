import { announce } from '../../store/listener'
import type { Errand } from '../services'

/** Escaped as JSON, this many code points stay under what Postgres can announce. */
const PIECE = /.{1,1000}/gsu

/** Sends a block's text to whichever API process streams the run. What arrives during one send goes with the next. */
export class TokenStream {
  private unsent = ''
  private sending: Promise<void> | undefined
  private hasBegun = false

  constructor(
    private readonly errand: Errand,
    private offset: number,
  ) {}

  add(text: string): void {
    if (text === '') return
    this.unsent += !this.hasBegun && this.offset > 0 ? `\n\n${text}` : text
    this.hasBegun = true
    this.sending ??= this.send()
  }

  /** Resolves to how much of the block's text has gone out. */
  async end(): Promise<number> {
    await this.sending
    return this.offset
  }

  private async send(): Promise<void> {
    const { services, call } = this.errand
    while (this.unsent !== '') {
      const pieces = this.unsent.match(PIECE) ?? []
      this.unsent = ''
      for (const text of pieces) {
        const tokens = { blockId: call.block.id, contextId: call.contextId, offset: this.offset, text }
        this.offset += text.length
        await announce(services.store.db, call.run.id, { kind: 'tokens', ...tokens }).catch(
          () => "the block's record makes up for it",
        )
      }
    }
    this.sending = undefined
  }
}
