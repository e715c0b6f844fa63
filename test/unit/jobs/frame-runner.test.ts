import { expect, test } from 'vitest'
import { runFrames } from '../../../src/shared/jobs/frame-runner'
import { CancelledError } from '../../../src/shared/outcome'

const cells = new Float32Array(2)
const frames = Array.from({ length: 20 }, (_, index) => ({
  index,
  transmitted: cells,
  received: { grid: cells },
}))
const maps = { rangeCells: 8, velocityCells: 8 }

/** Jobs that wait until the test ends them, or until they are cancelled. */
async function started(options = {}) {
  const jobs: any[] = []
  const runJob: any = (kind, request, { signal }) =>
    new Promise((resolve, reject) => {
      if (kind === 'settleEchoModel') return resolve('ideal')
      const results = request.excerpt.frames.map(({ index }, at) => ({
        index,
        model: request.settledModel,
        hasMaps: at === 0 && !!request.maps,
      }))
      signal.addEventListener('abort', () => reject(new CancelledError()))
      jobs.push({ signal, reject, finish: () => resolve(results) })
    })
  const done = runFrames({ excerpt: { frames }, scenario: {} } as any, {
    runJob,
    workers: 3,
    maps,
    ...options,
  })
  await new Promise(setImmediate)
  return { jobs, done }
}

test('frames come back in order whichever worker ends first, with one echo model, and maps for the first and the one shown', async () => {
  const { jobs, done } = await started({ shown: 7 })
  expect(jobs).toHaveLength(3)
  while (jobs.length > 0) {
    jobs.pop().finish()
    await new Promise(setImmediate)
    expect(jobs.length).toBeLessThanOrEqual(3)
  }
  expect(await done).toEqual(
    frames.map(({ index }) => ({ index, model: 'ideal', hasMaps: index === 0 || index === 7 })),
  )
})

test.each(['a cancel', 'a failure'])('%s stops every worker and starts no more frames', async (cause) => {
  const controller = new AbortController()
  const { jobs, done } = await started({ signal: controller.signal })
  if (cause === 'a cancel') controller.abort()
  else jobs[1].reject(new Error('bad frame'))
  await expect(done).rejects.toThrow(cause === 'a cancel' ? 'Cancelled' : 'bad frame')
  expect(jobs.map(({ signal }) => signal.aborted)).toEqual([true, true, true])
})
