import { newQuickJSWASMModule, newVariant, type QuickJSWASMModule, RELEASE_SYNC } from 'quickjs-emscripten'
import { limits, MB } from '../../graph/limits'

const PAGE = 65_536
const INITIAL_BYTES = 16 * MB

declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer; grow(pages: number): number }
}

/** An instance of QuickJS, in a memory of its own. */
export interface Engine {
  quickjs: QuickJSWASMModule
  /** Refuses to grow the memory past `bytes`. The function returned tells whether it has had to. */
  confine(bytes: number): () => boolean
  hasGrown(): boolean
  isNearLimit(): boolean
}

/** The memory limit is the size to which the WebAssembly memory may grow, which nothing inside can get around. */
export async function newEngine(): Promise<Engine> {
  const memory = new WebAssembly.Memory({ initial: INITIAL_BYTES / PAGE, maximum: limits.codeMemoryBytes / PAGE })
  const grow = memory.grow.bind(memory)
  // An abort is reported as the block's failure, and need not reach the worker's log too.
  const emscriptenModule: object = { printErr: (): void => {} }
  return {
    quickjs: await newQuickJSWASMModule(newVariant(RELEASE_SYNC, { wasmMemory: memory, emscriptenModule })),
    confine(bytes) {
      let hasRefused = false
      memory.grow = (pages) => {
        if (memory.buffer.byteLength + pages * PAGE <= bytes) return grow(pages)
        hasRefused = true
        throw new RangeError('There is no room')
      }
      return () => hasRefused
    },
    hasGrown: () => memory.buffer.byteLength > INITIAL_BYTES,
    isNearLimit: () => memory.buffer.byteLength > limits.codeMemoryBytes * 0.8,
  }
}
