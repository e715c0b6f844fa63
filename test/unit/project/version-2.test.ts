/** The fixture stands for users' saved work. Never write it again: make the reader cope. */
import { expect, test } from 'vitest'
import { readProject } from '../../../src/formats/project/file'
import { runJob } from '../../../src/jobs/runner/in-process'
import { isStale } from '../../../src/shared/project/run'
import { isStaleRun, trialsDone } from '../../../src/shared/study/run'
import { savedValues } from '../../support/saved-values'

const FIXTURE = 'test/fixtures/version-2.farecho'

test('a version-2 project opens with every value that was saved', async () => {
  const { format, version, appVersion, ...saved } = savedValues(FIXTURE)
  expect([format, version, appVersion]).toEqual(['farecho-project', 2, '0.1.0'])
  expect(await readProject(FIXTURE)).toMatchObject(saved)
})

test('it has what version 1 lacks, and nothing is stale', async () => {
  const { scenarios, captures, studies } = await readProject(FIXTURE)
  const [{ scenario, run }] = scenarios
  expect(scenario).toMatchObject({
    waveform: { phaseCompensation: 'nr', pattern: { prsComb: 4 } },
    array: { antennas: 2 },
  })
  expect(run!.frames[0].methods['joint-ml'].detections[0].azimuthDeg).toBeCloseTo(20, 0)
  expect(run!.tracking!.tracks['joint-ml']).toHaveLength(1)
  expect(isStale(run!, scenario)).toBe(false)
  const [capture] = captures
  expect(capture.excerpt.frames[0].lock!.carrierOffsetHz).toBeCloseTo(4000, -2)
  expect(capture.run!.frames[0].methods['joint-ml'].calibration!.imageDb).toBeCloseTo(30.5, 0)
  expect(isStale(capture.run!, capture.scenario, capture.settings)).toBe(false)
  expect(studies[0].study.requirements).toMatchObject({ missedRate: 0.05 })
  expect(trialsDone(studies[0].run!)).toBe(8)
  expect(isStaleRun(studies[0].run!, studies[0].study)).toBe(false)
})

test('its capture can be analysed again without the source files', async () => {
  const [{ excerpt, scenario, settings }] = (await readProject(FIXTURE)).captures
  const [{ methods }] = await runJob('analyseFrames', { excerpt, scenario, settings })
  expect(methods['joint-ml'].detections[1].rangeM).toBeCloseTo(400, -1)
})
