import { MS_PER } from '../../graph/duration'
import { shellWord } from '../../graph/shell'
import { type Span, type Style, styled } from './terminal'

const STYLES: Record<string, Style> = { completed: 'green', failed: 'red', paused: 'yellow', cancelled: 'dim' }

export const statusSpan = (status: string): Span => styled(STYLES[status] ?? 'cyan', status)

export const markOf = (isGood: boolean): Span => (isGood ? styled('green', '✓ ') : styled('red', '✗ '))

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`

/** Such as "40ms", "1.5s" or "3d". */
export function briefly(ms: number): string {
  const [unit, size] = Object.entries(MS_PER).findLast(([, size]) => ms >= size) ?? []
  return unit && size ? `${Math.round((ms / size) * 10) / 10}${unit[0]}` : `${Math.max(0, ms)}ms`
}

export const ago = (time: string): string => `${briefly(Date.now() - Date.parse(time))} ago`

export const commandLine = (...words: string[]): Span => styled('bold', ['fermata', ...words.map(shellWord)].join(' '))
