import { Client } from 'pg'
import { fn, http, start, workflow } from '../support/build'
import { ownDeployment } from '../support/deployment'
import { eventually } from '../support/eventually'
import { gate, loopback } from '../support/loopback'

const ASYNC = { 'x-execution-mode': 'async' }

let deployment
let frozen
beforeAll(async () => {
  deployment = await ownDeployment()
})
afterAll(() => {
  frozen?.child.kill('SIGCONT')
  return deployment.stop()
})

test('a worker that wakes after its work was done by another overwrites none of it', async () => {
  frozen = await deployment.startWorker()
  const [asked, late] = [gate(), gate()]
  const server = await loopback((_request, _response, count) => {
    asked.open()
    return count === 1 ? late.opened : 'in time'
  })
  const calling = await deployment.execute(
    await deployment.deploy(workflow(start, http('call', server.url))),
    {},
    ASYNC,
  )
  await asked.opened

  // The lock holds the worker in a local activity's last statement, from where it goes straight on to end the run.
  const postgres = new Client({ connectionString: deployment.env.DATABASE_URL })
  await postgres.connect()
  await postgres.query('BEGIN; LOCK "BlockRun" IN SHARE MODE')
  // Its record is too large to be left for the run's end to write.
  const dice = await deployment.deploy(workflow(start, fn('dice', `return Math.random() // ${'x'.repeat(3000)}`)))
  const rolling = await deployment.execute(dice, {}, ASYNC)
  await eventually(async () => {
    const { rows } = await postgres.query(
      'SELECT FROM pg_locks WHERE relation = \'"BlockRun"\'::regclass AND NOT granted',
    )
    expect(rows).toHaveLength(2)
  })
  frozen.child.kill('SIGSTOP')
  await postgres.end()
  late.open('too late')

  await deployment.startWorker()
  const records = async () => [await rolling.state(), await rolling.blocks(), await calling.blocks()]
  await eventually(async () => expect((await calling.state()).status).toBe('completed'))
  await rolling.reaches('completed')
  const before = await records()
  frozen.child.kill('SIGCONT')
  await frozen.stop()
  expect(await records()).toEqual(before)
  expect(before[2][0].output.data).toBe('in time')
}, 180_000)
