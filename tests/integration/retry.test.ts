import { approval, child, fn, forEach, graph, hook, http, start, wait, workflow } from '../support/build'
import { contextIds, postForm } from '../support/client'
import { eventually } from '../support/eventually'
import { inbox, loopback } from '../support/loopback'
import { deploy, launch, runOf, stack } from '../support/shared-stack'
import { temporalAt } from '../support/temporal'

const temporal = temporalAt(stack.env.TEMPORAL_ADDRESS)
afterAll(temporal.close)

/** Refuses the first `times` requests for `/bad`. */
async function flaky(times = 1) {
  const calls = () => server.requests.map(({ url }) => url)
  const server = await loopback(({ url }, response) =>
    url === '/bad' && calls().filter((path) => path === url).length <= times ? response.writeHead(500).end() : url,
  )
  return { ...server, calls }
}

test('a run goes on from the failed iteration, without repeating a block or an approval', async () => {
  const server = await flaky(2)
  const each = forEach('each', '["a", "bad", "c"]', http('send', `${server.url}/<loop.currentItem>`))
  const run = await launch(
    workflow(
      start,
      approval('ask'),
      each,
      fn('out', 'return [<ask.approved>, <each.results>.flat().map((r) => r.data)]'),
    ),
  )
  await run.answer('ask', { approved: true })

  expect(await run.retry()).toMatchObject({ status: 202, body: { executionId: run.id } })
  await run.reaches('failed')
  await run.retry()
  expect((await run.reaches('completed')).finalOutput.result).toEqual([true, ['/a', '/bad', '/c']])
  expect(server.calls()).toEqual(['/a', '/bad', '/bad', '/bad', '/c'])
  expect((await run.blocks()).find(({ contextId }) => contextId === 'send_loop1')).toMatchObject({
    status: 'completed',
    attempts: 3,
  })
})

test('pauses that the failure cancelled reopen, with their links, votes and timers', async () => {
  const [server, receiver] = [await flaky(), await inbox()]
  const ask = approval('ask', { approvers: 'a, b', quorum: '2', timeout: '1 hour', notification: [hook(receiver.url)] })
  const blocks = [start, ask, wait('nap', 1, 'days'), approval('go'), http('send', `${server.url}/bad`)]
  const run = await launch(graph(blocks, ['start>ask', 'start>nap', 'start>go', 'go>send']))
  const [first, second] = await receiver.atLeast(2)
  // A message whose activity is still open at the failure would be sent again.
  await eventually(async () => expect((await temporal.handle(run.id).describe()).raw.pendingActivities).toEqual([]))
  await postForm(first.url, { approved: 'true' })
  await run.answer('go', {})
  expect(await run.openPauses()).toEqual([])

  await run.retry()
  await run.reaches('paused')
  expect(contextIds(await run.openPauses())).toEqual(['ask'])
  await postForm(second.url, { approved: 'true' })
  expect((await run.reaches('paused')).paused).toMatchObject({ contextId: 'nap', pauseKind: 'time' })
  expect(receiver.messages()).toHaveLength(2)
})

test('a child goes on from its own failed block, and a cancelled one from its pause', async () => {
  const server = await flaky()
  const failing = await deploy(workflow(start, approval('go'), http('send', `${server.url}/bad`)))
  const waiting = await deploy(workflow(start, http('before', `${server.url}/before`), approval('ask')))
  const run = await launch(graph([start, child('a', failing), child('b', waiting)], ['start>a', 'start>b']))
  expect((await run.answer('a.go', {})).body.error).toContain('500')

  await run.retry()
  await run.reaches('paused')
  expect(contextIds(await run.openPauses())).toEqual(['b.ask'])
  expect((await run.answer('b.ask', {})).body.status).toBe('completed')
  expect(server.calls()).toEqual(['/before', '/bad', '/bad'])
})

test('of many retries at once, one goes on', async () => {
  const server = await flaky()
  const run = await launch(workflow(start, http('send', `${server.url}/bad`), approval('ask')))
  await Promise.all(Array.from({ length: 5 }, run.retry))
  await run.reaches('paused')
  expect(server.calls()).toEqual(['/bad', '/bad'])
})

test('a run that has not failed, a child and an unknown run are refused', async () => {
  const inner = await deploy(workflow(start, fn('boom', 'throw 1')))
  const [done, failed] = [await launch(workflow(start)), await launch(workflow(start, child('call', inner)))]
  const [childId] = await temporal.childrenOf(failed.id)
  expect(await done.retry()).toMatchObject({
    status: 409,
    body: { error: 'Only a failed run can be retried, and this one is completed' },
  })
  expect((await runOf(inner, childId).retry()).body.error).toContain(`Retry its top run, ${failed.id}`)
  expect((await runOf(inner, failed.id).retry()).status).toBe(404)
})
