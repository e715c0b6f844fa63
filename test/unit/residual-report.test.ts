import { expect, test } from 'vitest'
import { analyseObservation, simulateRecord } from '../../src/core/analysis/run-frame'
import { RandomStream } from '../../src/core/numeric/random'
import { limitChart } from '../../src/shared/charts/limits'
import { chartToSvg } from '../../src/shared/charts/svg'
import { blockMarkup } from '../../src/shared/report/blocks'
import { allDetectionsTable } from '../../src/shared/report/tables'
import { runFinding } from '../../src/shared/report/run-finding'
import { parseScenario } from '../../src/shared/schema/scenario'
import { snrNote } from '../../src/shared/tables/frame'
import { limitTable } from '../../src/shared/tables/limits'
import { inWords } from '../support/words'

const scenario = parseScenario({
  waveform: { subcarriers: 64, symbols: 32 },
  targets: [{ rangeM: 600, velocityMps: 40, snrDb: 20 }],
  methods: ['dft', 'joint-ml'],
})

/** The scene as a capture, with noise of this power in every third sample: too many to leave out as clicks. */
function analysed(spikePower: number) {
  const { samples, transmitted } = simulateRecord(scenario, 0)
  const random = new RandomStream(3)
  for (let at = 0; at < samples.length; at += 2 * 3) random.addNoise(samples.subarray(at, at + 2), spikePower)
  const observation = {
    waveform: scenario.waveform,
    transmitted,
    received: { samples },
    skipSymbols: 0,
    zeroRangeM: 0,
  }
  return inWords(analyseObservation(observation, { ...scenario, targets: [] }))
}

const [clean, spiked] = [0, 100].map(analysed)

test('a capture is said to be limited by noise only where its residual is noise', () => {
  expect(runFinding(scenario, clean, true).at(-1)).toContain('What limits it is noise')
  expect(limitTable(clean, 'joint-ml').rows.map(([cause]) => cause)).toContain('Noise')

  expect(spiked.warnings.join()).toContain('the residual is not noise')
  const finding = runFinding(scenario, spiked, true).join(' ')
  expect(finding).toContain('which is not noise')
  expect(finding).not.toMatch(/is noise|over the noise/)
  expect(limitTable(spiked, 'joint-ml').rows.map(([cause]) => cause)).not.toContain('Noise')
  expect(chartToSvg(limitChart(spiked, 'joint-ml'), { width: 600, height: 300 })).toContain(
    'over the residual',
  )
})

test('an SNR that is not over the noise says what it is over', () => {
  const [overNoise, overSpikes] = [clean, spiked].map(
    ({ methods }) => methods['joint-ml'].detections[0].snrDb,
  )
  expect(Math.abs(overNoise - 20)).toBeLessThan(0.5)
  expect(overSpikes).toBeLessThan(10)
  expect(snrNote(clean, ['joint-ml'])).toBeUndefined()
  expect(snrNote(clean)).toMatch(/^The SNR of dft is over the residual/)
  const table = allDetectionsTable(scenario, spiked)
  expect(JSON.stringify(blockMarkup({ kind: 'table', name: 'detections', table }))).toContain(
    'The SNR of dft and joint-ml is over the residual',
  )
})
