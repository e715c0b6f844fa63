/** Someone else's recording of DAB, which is not part of the project. */
import { existsSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { remodulate } from '../../../src/core/capture/reference/remodulate'
import { RandomStream } from '../../../src/core/numeric/random'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { analyseFiles, detectionsOf, saveSamples } from '../../support/captures'
import { rms } from '../../support/numbers'
import { scratchFolder, unlessMissing } from '../../support/programs'

const DAB = '../shared/data/dab'
const hasData = unlessMissing(existsSync(DAB), `the recording in ${DAB}`)
const at = scratchFolder()
const [START, RECORD] = [63_862, 77 * 2552]

test.skipIf(!hasData)('an off-air broadcast under more noise is modulated again as it was sent', async () => {
  const radio = { ...JSON.parse(readFileSync(`${DAB}/radio.json`, 'utf8')), methods: ['dft'] }
  const { buffer, byteOffset } = readFileSync(`${DAB}/rx.cf32`)
  const samples = Float64Array.from(new Float32Array(buffer, byteOffset + 8 * START, 2 * RECORD))
  new RandomStream(1).addNoise(samples, (2 * rms(Array.from(samples)) ** 2) / 100)
  const remade = remodulate(parseScenario(radio).waveform, samples)!
  expect(remade.constellation).toBe('QPSK')
  const settings = { lock: true, frames: 1 }
  const analysis = await analyseFiles(
    saveSamples(at('remade.npy'), remade.samples),
    `${DAB}/tx.npz`,
    radio,
    settings,
  )
  // As recorded, the noise is 20 dB down, and a second path 11 dB.
  const [direct, ...others] = detectionsOf(analysis)
  expect(direct.snrDb).toBeGreaterThan(26)
  expect(others.filter(({ rangeM, snrDb }) => Math.abs(rangeM) > 300 && snrDb > direct.snrDb - 40)).toEqual(
    [],
  )
})
