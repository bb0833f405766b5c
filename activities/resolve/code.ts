import { type Token as CodeToken, type Comment, parse, tokTypes } from 'acorn'
import { LRUCache } from 'lru-cache'
import { asText, type JsonObject } from '../../graph/json'
import { MB } from '../../graph/limits'
import { type Token, tokenize } from '../../graph/references'
import { isKnown, lookUp, type Scene } from './lookup'

/** Code with its references taken out. `source` has the lines of the original, and reads `globals`. */
export interface BoundCode {
  source: string
  globals: JsonObject
}

export class CodeSyntaxError extends Error {
  constructor(
    message: string,
    readonly line: number | undefined,
  ) {
    super(message)
  }
}

// With its spaces, a placeholder is a whole identifier in code and harmless in any literal.
const PLACEHOLDER = / __fermata(\d+) /g

/**
 * Binds the references in a function body as values. A real parser says where each one stands,
 * so no value can end a string, and none is ever pasted in as code.
 */
export function bindCode(code: string, scene: Scene): BoundCode {
  const tokens: Token[] = []
  const marked = tokenize(code)
    .map((token) => (isKnown(token, scene) ? ` __fermata${tokens.push(token) - 1} ` : token.raw))
    .join('')
  const fill = (text: string, insert: (token: Token) => string): string =>
    text.replace(PLACEHOLDER, (placeholder, index) => {
      const token = tokens[Number(index)]
      return token ? insert(token) : placeholder
    })

  const globals: JsonObject = {}
  const names = new Map<string, string>()
  const bind = (token: Token, as: 'text' | 'value'): string => {
    const key = as + token.raw
    const name = names.get(key) ?? `__value${names.size}`
    names.set(key, name)
    const value = lookUp(token, scene, as)
    globals[name] = as === 'text' ? asText(value) : (value ?? null)
    return name
  }
  const asCode = (text: string): string => fill(text, (token) => ` ${bind(token, 'value')} `)

  const rewrite = ({ kind, text, cooked }: Literal): string => {
    if (kind === 'template') return fill(text, (token) => `\${${bind(token, 'text')}}`)
    if (kind === 'inert') return fill(text, (token) => token.raw)
    const filled = fill(cooked, (token) => asText(lookUp(token, scene, 'text')))
    return filled === cooked ? text : JSON.stringify(filled) + '\n'.repeat(text.split('\n').length - 1)
  }

  let source = ''
  let position = 0
  for (const literal of parsed.memo(marked)) {
    source += asCode(marked.slice(position, literal.start)) + rewrite(literal)
    position = literal.start + literal.text.length
  }
  return { source: source + asCode(marked.slice(position)), globals }
}

interface Literal {
  /** Comments and regular expressions are inert: a reference in one stays as written. */
  kind: 'string' | 'template' | 'inert'
  start: number
  text: string
  cooked: string
}

const parsed = new LRUCache<string, Literal[]>({
  maxSize: 4 * MB,
  sizeCalculation: (_, code) => code.length + 100,
  memoMethod: (code) => literalsOf(code),
})

function literalsOf(code: string): Literal[] {
  const literals: Literal[] = []
  const add = (kind: Literal['kind'], { start, end }: CodeToken | Comment, cooked = ''): void => {
    literals.push({ kind, start, text: code.slice(start, end), cooked })
  }
  const comments: Comment[] = []
  try {
    parse(code, {
      ecmaVersion: 'latest',
      allowReturnOutsideFunction: true,
      allowAwaitOutsideFunction: true,
      onComment: comments,
      onToken(token) {
        if (token.type === tokTypes.string) add('string', token, (token as CodeToken & { value: string }).value)
        else if (token.type === tokTypes.template || token.type === tokTypes.invalidTemplate) add('template', token)
        else if (token.type === tokTypes.regexp) add('inert', token)
      },
    })
  } catch (error) {
    const { message, loc } = error as SyntaxError & { loc?: { line: number } }
    const reason = message.includes("'import' and 'export'") ? 'the sandbox has no modules to import' : message
    throw new CodeSyntaxError(`SyntaxError: ${reason.replace(/ \(\d+:\d+\)$/, '')}`, loc?.line)
  }
  for (const comment of comments) add('inert', comment)
  return literals.sort((a, b) => a.start - b.start)
}
