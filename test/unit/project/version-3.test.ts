/** The fixture stands for users' saved work. Never write it again: make the reader cope. */
import { expect, test } from 'vitest'
import { readProject } from '../../../src/formats/project/file'
import { runJob } from '../../../src/jobs/runner/in-process'
import { isStale } from '../../../src/shared/project/run'
import { isStaleRun, trialsDone } from '../../../src/shared/study/run'
import { savedValues } from '../../support/saved-values'

const FIXTURE = 'test/fixtures/version-3.farecho'

test('a version-3 project opens with every value that was saved', async () => {
  const { format, version, appVersion, ...saved } = savedValues(FIXTURE)
  expect([format, version, appVersion]).toEqual(['farecho-project', 3, '0.1.0'])
  expect(await readProject(FIXTURE)).toMatchObject(saved)
})

test('it has the ground that version 2 lacks, and nothing is stale', async () => {
  const { scenarios, captures, studies } = await readProject(FIXTURE)
  const [[{ scenario, run }], [capture]] = [scenarios, captures]
  expect(scenario).toMatchObject({
    impairments: { clutterDb: 30, windMps: 7 },
    detector: { clutter: 'adaptive' },
  })
  for (const { frames } of [run!, capture.run!]) {
    const { ground, limits } = frames[0].methods['joint-ml']
    expect(ground!.powerDb[0]).toBeCloseTo(35, -0.5)
    expect(limits!.find(({ cause }) => cause === 'ground')!.beforeDb).toBeCloseTo(22.8, 0)
  }
  expect(isStale(run!, scenario)).toBe(false)
  expect(isStale(capture.run!, capture.scenario, capture.settings)).toBe(false)
  expect(studies[0].study.sweep.parameter).toBe('impairments.windMps')
  expect(trialsDone(studies[0].run!)).toBe(8)
  expect(isStaleRun(studies[0].run!, studies[0].study)).toBe(false)
})

test('its capture can be analysed again without the source files', async () => {
  const [{ excerpt, scenario, settings }] = (await readProject(FIXTURE)).captures
  const [{ methods }] = await runJob('analyseFrames', { excerpt, scenario, settings })
  expect(methods['joint-ml'].detections.map(({ rangeM }) => rangeM)).toEqual([expect.closeTo(900, -1)])
  expect(methods['joint-ml'].ground).toBeDefined()
})
