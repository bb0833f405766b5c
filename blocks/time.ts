import { z } from 'zod'

const timestamp = z.iso.datetime({ offset: true }).or(z.iso.date())

/** An ISO 8601 date, or a time with a zone. `Date.parse` alone would read one without in the worker's own zone. */
export function parseTime(written: string): number | undefined {
  const text = written
    .trim()
    .replace(' ', 'T')
    .replace(/(T\d\d:\d\d)(?=[Z+-])/, '$1:00')
    .replace(/(T.*[+-]\d\d)(\d\d)$/, '$1:$2')
  return timestamp.safeParse(text).success ? Date.parse(text) : undefined
}
