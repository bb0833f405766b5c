import type { ModelRequest } from './contract'

/**
 * Asks for a verdict on `input`, cool enough that the same question gets the same answer. The criteria
 * are the author's and the input may be anybody's, so they go in messages of their own.
 */
export function judging(
  task: string,
  criteria: object[],
  input: string,
): Pick<ModelRequest, 'messages' | 'temperature'> {
  return {
    messages: [
      { role: 'system', content: `${task}\n\n${JSON.stringify(criteria, null, 2)}` },
      { role: 'user', content: input.trim() || '(empty)' },
    ],
    temperature: 0.1,
  }
}
