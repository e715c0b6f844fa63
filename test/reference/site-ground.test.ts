import { writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { simulateRecord } from '../../src/core/analysis/run-frame'
import { parseScenario } from '../../src/shared/schema/scenario'
import { pythonWith, scratchFolder } from '../support/programs'

const python = pythonWith('numpy')
const inFolder = scratchFolder()
const [N, SEEDS, TIMES, STEP_S] = [32, 60, 24, 3e-3]
const SITE = { heightM: 30, tiltDeg: 6, beamwidthDeg: 65, verticalBeamwidthDeg: 25, terrain: -12, windMps: 7 }

test.skipIf(!python).each([
  ['a mast', SITE],
  ['a transmitter apart', { ...SITE, transmitter: { forwardM: -60, rightM: 40, heightM: 15 } }],
])("the ground of %s has NumPy's power at each delay, and its spectrum", (_, site) => {
  const scenario = parseScenario({
    waveform: { spacingHz: 240e3, subcarriers: N, symbols: 1, cpSamples: N, constellation: 'QPSK' },
    site,
    noise: false,
  })
  const records = new Float64Array(SEEDS * TIMES * 4 * N)
  for (let at = 0; at < SEEDS * TIMES; at++) {
    const [seed, impairments] = [Math.floor(at / TIMES), { clutterTimeS: (at % TIMES) * STEP_S }]
    const { samples, transmitted } = simulateRecord({ ...scenario, seed, impairments }, 0)
    records.set([...samples.subarray(2 * N, 4 * N), ...transmitted], at * 4 * N)
  }
  writeFileSync(inFolder('records'), records)
  const words = [JSON.stringify(scenario), inFolder('records'), String(SEEDS), String(STEP_S)]
  const { power, spectrum } = JSON.parse(python!('test/reference/site_ground.py', ...words))
  expect(power.length).toBeGreaterThan(N - 3)
  expect(Math.max(...power.map(Math.abs))).toBeLessThan(1)
  expect(Math.abs(power.reduce((total, error) => total + error) / power.length)).toBeLessThan(0.2)
  expect(Math.max(...spectrum.map(Math.abs))).toBeLessThan(0.6)
})
