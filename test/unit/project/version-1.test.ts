/** The fixture stands for users' saved work. Never write it again: make the reader cope. */
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { readProject } from '../../../src/formats/project/file'
import { runJob } from '../../../src/jobs/runner/in-process'
import { isStale } from '../../../src/shared/project/run'
import { isStaleRun, trialsDone } from '../../../src/shared/study/run'
import { pythonWith } from '../../support/programs'

const FIXTURE = 'test/fixtures/version-1.farecho'
const python = pythonWith('numpy')

test('a version-1 project opens with every kind of item, and nothing is stale', async () => {
  const { scenarios, pinnedRuns, studies, notes } = await readProject(FIXTURE)
  const [{ scenario, run }] = scenarios
  expect(scenario).toMatchObject({ seed: 7, waveform: { subcarriers: 32, cpSamples: 2 } })
  expect(isStale(run!, scenario)).toBe(false)
  const { detections, map } = run!.frames[0].methods['sic-dft']
  expect(detections.map(({ rangeM }) => Math.round(rangeM))).toEqual([195, 780])
  expect(map!.powerDb.indexOf(Math.max(...map!.powerDb)) % map!.rangeM.count).toBe(5)
  expect(pinnedRuns).toMatchObject([{ name: 'Baseline', run }])
  expect(trialsDone(studies[0].run!)).toBe(16)
  expect(isStaleRun(studies[0].run!, studies[0].study)).toBe(false)
  expect(notes[0].text).toBe('SIC wins back ≈ 14 dB.\nThe prefix is 2 samples.')
})

test('its capture can be analysed again without the source files', async () => {
  const [{ excerpt, scenario, settings }] = (await readProject(FIXTURE)).captures
  const frames = await runJob('analyseFrames', { excerpt, scenario, settings })
  expect(frames).toHaveLength(2)
  for (const { methods } of frames) expect(methods['joint-ml'].detections[0].rangeM).toBeCloseTo(195, 0)
})

test.skipIf(!python)('the Python in the manual reads it', () => {
  const [, script] = /```python\n(.*?)```/s.exec(readFileSync('docs/project-format.md', 'utf8'))!
  expect(python!('-c', script, FIXTURE)).toContain('sic-dft: peak at 195 m, 2 detections')
})
