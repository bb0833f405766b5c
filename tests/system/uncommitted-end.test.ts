import { Client } from 'pg'
import { fn, start, workflow } from '../support/build'
import { ownDeployment } from '../support/deployment'
import { eventually } from '../support/eventually'

let deployment
beforeAll(async () => {
  deployment = await ownDeployment()
})
afterAll(() => deployment.stop())

test('an end that was recorded but never committed is given to no caller', async () => {
  const id = await deployment.deploy(workflow(start, fn('dice', 'return Math.random()')))
  const run = await deployment.execute(id, {}, { 'x-execution-mode': 'async' })
  const job = async () => (await deployment.get(`/api/jobs/${run.body.jobId}`)).body
  const logged = async () => (await deployment.get(`/api/v1/logs?workflowIds=${id}`)).body.data[0].status

  // The lock holds back the statement that ends the run. Postgres carries it out after the worker has died.
  const postgres = new Client({ connectionString: deployment.env.DATABASE_URL })
  await postgres.connect()
  await postgres.query('BEGIN; LOCK "Run" IN SHARE MODE')
  const doomed = await deployment.startWorker()
  await eventually(async () => {
    const { rows } = await postgres.query('SELECT FROM pg_locks WHERE relation = \'"Run"\'::regclass AND NOT granted')
    expect(rows).not.toEqual([])
  })
  doomed.child.kill('SIGKILL')
  await doomed.exited
  await postgres.end()

  await eventually(async () => expect(await logged()).toBe('completed'))
  expect(await run.state()).toMatchObject({ status: 'running', finalOutput: null, endedAt: null })
  expect(await job()).toMatchObject({ status: 'processing', output: null })

  await deployment.startWorker()
  const { finalOutput } = await run.reaches('completed')
  expect([(await job()).output.result, (await run.blocks())[0].output]).toEqual([finalOutput.result, finalOutput])
})
