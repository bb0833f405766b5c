import { approval, child, fn, graph, hook, start, wait, workflow } from '../support/build'
import { postForm } from '../support/client'
import { eventually } from '../support/eventually'
import { inbox } from '../support/loopback'
import { timeSkippingStack } from '../support/time-skipping'

let stack
beforeAll(async () => {
  stack = await timeSkippingStack()
})
afterAll(() => stack.stop())

test('a 30-day Wait ends on the 30th day, and not before', async () => {
  const run = await stack.launch(workflow(start, wait('month', 30, 'days'), fn('out', 'return <month.waitDuration>')))
  await stack.skip(30 * 86_400_000 - 600_000)
  expect((await run.answer('month', {})).body.code).toBe('PAUSE_IS_TIMED')
  await stack.skip('10 minutes')
  expect((await run.reaches('completed')).finalOutput.result).toBe(30 * 86_400_000)
})

test('an approval has no time limit', async () => {
  const run = await stack.launch(workflow(start, approval('ask')))
  await stack.skip('1000 days')
  expect((await run.answer('ask', { approved: true })).body.status).toBe('completed')
})

const countOf = (events, type) => events.filter((event) => event.type === type).length
const notified = (run, count) => eventually(async () => expect(countOf(await run.audit('ask'), 'notified')).toBe(count))

test('reminders, an escalation and a three-day timeout each come at their time', async () => {
  const [approver, boss] = [await inbox(), await inbox()]
  const timing = { remindEvery: '20 hours', escalateAfter: 'P2D', timeout: '3 days' }
  const ask = approval('ask', { ...timing, notification: [hook(approver.url)], escalation: [hook(boss.url)] })
  const run = await stack.launch(
    graph([start, ask, fn('late', 'return [<ask.error>, <ask.timedOut>]')], ['start>ask', 'ask>late:error']),
  )
  const sent = (reminded, escalated) =>
    eventually(async () => {
      const events = await run.audit('ask')
      expect(['notified', 'reminded', 'escalated'].map((type) => countOf(events, type))).toEqual([
        1,
        reminded,
        escalated,
      ])
    })

  await sent(0, 0)
  for (const [hours, reminded, escalated] of [
    [19, 0, 0],
    [2, 1, 0],
    [20, 2, 0],
    [8, 2, 1],
    [22, 3, 1],
  ]) {
    await stack.skip(`${hours} hours`)
    await sent(reminded, escalated)
    expect((await run.state()).status).toBe('paused')
  }
  await stack.skip('1 hour')
  expect((await run.reaches('completed')).finalOutput.result).toEqual([
    'It timed out after 3 days without a decision',
    true,
  ])
  expect([approver.messages().length, boss.messages().length]).toEqual([4, 1])
  expect((await run.answer('ask', {})).body.code).toBe('PAUSE_EXPIRED')
  expect(await (await fetch(approver.messages()[0].url)).text()).toMatch(
    /This request has expired.*Notification by Hook sent.*Reminder by Hook sent.*Escalation by Hook sent.*Expired/s,
  )
})

test("`continue` goes on with the form's defaults, also in a child", async () => {
  const ask = approval('ask', {
    form: { approved: { type: 'boolean', value: 'false' }, note: 'string' },
    timeout: '3 days',
    onTimeout: 'continue',
  })
  const run = await stack.launch(workflow(start, child('call', await stack.deploy(workflow(start, ask)))))
  await stack.skip('3 days')
  expect((await run.reaches('completed')).finalOutput.result).toMatchObject({
    timedOut: true,
    approved: false,
    note: null,
    submittedBy: null,
    submissions: [],
  })
})

test('an answered pause never times out, and is reminded of no more', async () => {
  const receiver = await inbox()
  const run = await stack.launch(
    workflow(
      start,
      approval('ask', { timeout: '1 day', remindEvery: '1 hour', notification: [hook(receiver.url)] }),
      approval('hold'),
    ),
  )
  await notified(run, 1)
  await run.answer('ask', { approved: true })
  await stack.skip('2 days')
  expect((await run.answer('hold', {})).body.status).toBe('completed')
  expect([(await run.audit('ask')).map(({ type }) => type).sort(), receiver.messages().length]).toEqual([
    ['answered', 'notified', 'opened'],
    1,
  ])
})

test('only approvers who have yet to vote are reminded', async () => {
  const receiver = await inbox()
  await stack.launch(
    workflow(
      start,
      approval('ask', {
        approvers: 'a, b',
        quorum: '2',
        remindEvery: '1 day',
        timeout: '30 hours',
        notification: [hook(receiver.url)],
      }),
    ),
  )
  await postForm((await receiver.atLeast(2)).find(({ to }) => to === 'a').url, { approved: 'true' })
  await stack.skip('25 hours')
  expect((await receiver.atLeast(3)).slice(2)).toMatchObject([{ to: 'b' }])
})

test('a retry asks a timed-out approval anew, and gives the others back the time that they lost', async () => {
  const receiver = await inbox()
  const asks = [
    approval('ask', { timeout: '1 day', notification: [hook(receiver.url)] }),
    approval('other', { timeout: '2 days' }),
  ]
  const run = await stack.launch(graph([start, ...asks], ['start>ask', 'start>other']))
  await notified(run, 1)
  await stack.skip('1 day')
  await run.reaches('failed')
  await stack.skip('10 days')
  await run.retry()
  await notified(run, 2)
  expect(new Set(receiver.requests.map(({ headers }) => headers['idempotency-key'])).size).toBe(2)
  await stack.skip('23 hours')
  await run.answer('other', {})
  expect((await run.answer('ask', {})).body).toMatchObject({
    status: 'completed',
    output: { notificationResults: [{ success: true }] },
  })
})

test('a vote from before a timeout does not count after the retry, and the page does not say that it does', async () => {
  const receiver = await inbox()
  const ask = approval('ask', { approvers: 'a, b', quorum: '2', timeout: '1 day', notification: [hook(receiver.url)] })
  const run = await stack.launch(workflow(start, ask))
  const links = Object.fromEntries((await receiver.atLeast(2)).map(({ to, url }) => [to, url]))
  const page = async () => (await fetch(links.a)).text()
  await postForm(links.a, { approved: 'true' })
  await stack.skip('1 day')
  await run.reaches('failed')
  await run.retry()
  await receiver.atLeast(4)
  expect((await page()).match(/>Waiting</g)).toHaveLength(2)
  for (const link of [links.b, links.a]) await postForm(link, { approved: 'true' })
  expect(await page()).toContain('<h2>Approved by b and a</h2>')
})
