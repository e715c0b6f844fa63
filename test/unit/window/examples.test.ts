import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { runScenario } from '../../../src/core/analysis/run-frame'
import { frameSamples } from '../../../src/core/waveform/schedule'
import { sampleRateHz } from '../../../src/core/waveform/waveform'
import { decodeScenario, parseScenario } from '../../../src/shared/schema/scenario'
import { WAVEFORM_PRESETS } from '../../../src/shared/schema/waveform-presets'
import { inWords } from '../../support/words'

const FOLDER = 'resources/examples'
const examples = readdirSync(FOLDER).map((name) => decodeScenario(readFileSync(`${FOLDER}/${name}`), name))

test.each(examples)('the last method of "$name" finds every target, with no warning', (example) => {
  const { methods, warnings } = inWords(runScenario(example))
  expect(Object.values(methods).at(-1).missed).toEqual([])
  expect(warnings).toEqual([])
})

test('on any seed of the opening example, DFT finds the truck, SIC adds the car and joint-ml the drone', () => {
  for (let seed = 1; seed <= 5; seed++) {
    const { methods } = runScenario({ ...examples[0], seed })
    expect(Object.values(methods).map(({ missed }) => missed)).toEqual([[1, 2], [2], [2], []])
  }
})

test.each(WAVEFORM_PRESETS.filter(({ title }) => /^(NR|LTE)/.test(title)))(
  '$title is valid, and its frame lasts eight slots',
  ({ waveform }) => {
    expect(parseScenario({ waveform }).waveform).toEqual(waveform)
    // A slot lasts 1 ms at 15 kHz, on average over a half millisecond, and scales with the spacing.
    expect(frameSamples(waveform) / sampleRateHz(waveform)).toBeCloseTo(
      (8e-3 * 15e3) / waveform.spacingHz,
      12,
    )
  },
)
