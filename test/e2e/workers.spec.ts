import { expect, test, type App } from './harness'

const targets = [600, 800].map((rangeM) => ({ rangeM, snrDb: 10 }))
const job = (id: string, scenario: object) => ({
  id,
  kind: 'runScenario',
  request: { scenario },
  background: false,
})
/** Many short steps, each of which reports progress. */
const LONG = {
  targets,
  waveform: { subcarriers: 512, symbols: 256 },
  methods: Array.from({ length: 16 }, (_, index) => ({ method: 'sic-dft', label: `run ${index}` })),
}

async function startLongJob(app: App) {
  await expect(app.page.getByTestId('summary')).not.toBeEmpty()
  await app.page.evaluate(
    async (job) => {
      const { farecho } = window as any
      ;(window as any).outcome = farecho.runJob(job)
      await new Promise((resolve) => farecho.onJobProgress(({ id }: any) => id === job.id && resolve(id)))
    },
    job('long', LONG),
  )
  return () => app.page.evaluate(() => (window as any).outcome)
}

test('a cancelled job keeps its process, and a killed one is reported and replaced', async ({ app }) => {
  const cancelled = await startLongJob(app)
  const pids = await app.workerPids()
  await app.call('cancelJob', { id: 'long' })
  expect((await cancelled()).failure.kind).toBe('cancelled')
  // Past the time after which a worker that ignored the cancel would have been killed.
  await app.page.waitForTimeout(2500)
  expect(await app.workerPids()).toEqual(pids)

  const killed = await startLongJob(app)
  await app.killWorkers()
  expect((await killed()).failure.kind).toBe('crashed')
  const { value } = await app.call('runJob', job('next', { targets }))
  expect(value.methods['joint-ml'].detections.length).toBeGreaterThanOrEqual(2)
  expect((await app.workerPids()).filter((pid) => pids.includes(pid))).toEqual([])
})
