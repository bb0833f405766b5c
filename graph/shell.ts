/** Text as one word of a command that someone will paste, in which a shell finds nothing to expand. */
export function shellWord(text: string): string {
  return /^[\w.:-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`
}
