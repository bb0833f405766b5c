import { parseTime } from '../../blocks/time'

test.each([
  ['2031-05-01', '2031-05-01T00:00:00.000Z'],
  [' 2031-05-01T09:00:00.5Z ', '2031-05-01T09:00:00.500Z'],
  ['2031-05-01 09:00+02:00', '2031-05-01T07:00:00.000Z'],
  ['2031-05-01T09:00-0530', '2031-05-01T14:30:00.000Z'],
])('%j is %s', (written, utc) => {
  expect(parseTime(written)).toBe(Date.parse(utc))
})

test.each(['2031-05-01T09:00:00', '2031-02-30', '01/02/2031', 'May 1', ''])('%j names no one moment', (written) => {
  expect(parseTime(written)).toBeUndefined()
})
