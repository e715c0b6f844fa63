/** The fixture stands for users' saved work. Never write it again: make the reader cope. */
import { expect, test } from 'vitest'
import { readProject } from '../../../src/formats/project/file'
import { runJob } from '../../../src/jobs/runner/in-process'
import { isStale } from '../../../src/shared/project/run'
import { isStaleRun, trialsDone } from '../../../src/shared/study/run'
import { trackPointTable } from '../../../src/shared/tables/tracks'
import { savedValues } from '../../support/saved-values'

const FIXTURE = 'test/fixtures/version-4.farecho'

test('a version-4 project opens with every value that was saved, and nothing is stale', async () => {
  const { format, version, appVersion: _, ...saved } = savedValues(FIXTURE)
  expect([format, version]).toEqual(['farecho-project', 4])
  const project = await readProject(FIXTURE)
  expect(project).toMatchObject(saved)

  const [[{ scenario, run }], [capture], [study]] = [project.scenarios, project.captures, project.studies]
  expect(scenario.targets).toMatchObject([{ rotors: { count: 4 } }, { lengthM: 16 }])
  expect(isStale(run!, scenario)).toBe(false)
  expect(isStale(capture.run!, capture.scenario, capture.settings)).toBe(false)
  expect(trialsDone(study.run!)).toBe(4)
  expect(isStaleRun(study.run!, study.study)).toBe(false)
})

test('its tracks, which have no places, still export x and y', async () => {
  const { tracking } = (await readProject(FIXTURE)).scenarios[0].run!
  const { columns, rows } = trackPointTable(tracking!)
  const { rangeM, azimuthDeg } = tracking!.tracks['joint-ml'][0].points[0]
  const x = rows[0][columns.findIndex(({ title }) => title === 'x')]
  expect(x).toBeCloseTo(rangeM * Math.sin((azimuthDeg! * Math.PI) / 180), 6)
})

test('its capture gives the same azimuths again without the source files', async () => {
  const [{ excerpt, scenario, settings, run }] = (await readProject(FIXTURE)).captures
  const [{ methods }] = await runJob('analyseFrames', { excerpt, scenario, settings })
  const [before, now] = [run!.frames[0].methods, methods].map((all) => all['joint-ml'].detections[0])
  expect(now.azimuthDeg).toBeCloseTo(before.azimuthDeg!, 0)
})
