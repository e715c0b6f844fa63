/** joint-ml on records that NumPy made, of targets that really move. */
import { readFileSync, writeFileSync } from 'node:fs'
import { expect } from 'vitest'
import { analyseObservation } from '../../src/core/analysis/run-frame'
import { pythonWith, scratchFolder } from './programs'
import { scene } from './scenes'
import { inWords } from './words'

export const python = pythonWith('numpy', 'scipy')
const path = scratchFolder()

/** The prefix covers 351 m, and a sample 19.5 m. */
export const NR = { N: 256, M: 56, cp: 18, spacing: 30e3, carrier: 3.5e9 }

/** Each frame is a list of [range, velocity, SNR, azimuth]. Returns each frame's detections, warnings and decisions. */
export function analysedRecords(
  frames,
  {
    waveform = NR,
    edge = 20,
    antennas = 1,
    seed = 1,
    echoModel = 'physical',
    methods = [{ method: 'joint-ml', calibrate: false }],
    ...masks
  } = {},
) {
  writeFileSync(path('request.json'), JSON.stringify({ waveform, edge, antennas, seed, frames, ...masks }))
  python('test/reference/echo_records.py', path(), path('request.json'))
  const [rx, tx] = ['rx.bin', 'tx.bin'].map(
    (name) => new Float64Array(new Uint8Array(readFileSync(path(name))).buffer),
  )
  const { N: subcarriers, M: symbols, cp: cpSamples, spacing: spacingHz, carrier: carrierHz } = waveform
  const array = { antennas, spacingWavelengths: 0.5 }
  const scenario = scene({
    waveform: { subcarriers, symbols, cpSamples, spacingHz, carrierHz, centred: true, edgeSubcarriers: edge },
    echoModel: echoModel ?? undefined,
    array,
    detector: { pfa: 1e-8 },
    methods,
  })
  const share = (values, frame) =>
    values.subarray((frame * values.length) / frames.length, ((frame + 1) * values.length) / frames.length)
  return frames.map((_, frame) => {
    const observation = {
      waveform: scenario.waveform,
      array,
      transmitted: share(tx, frame),
      received: { samples: share(rx, frame) },
      emptyCells: masks.known ? 'unknown' : 'silent',
      skipSymbols: 0,
      neighbours: 'silent',
      zeroRangeM: 0,
    }
    const { methods: results, warnings, decisions = [] } = inWords(analyseObservation(observation, scenario))
    return { ...results['joint-ml'], warnings, decisions }
  })
}

/** The detection nearest a target, with its errors in place of its values. */
export function errorOf(detections, [rangeM, velocityMps, snrDb, azimuthDeg]) {
  const errors = detections.map((found) => ({
    ...found,
    rangeM: found.rangeM - rangeM,
    velocityMps: found.velocityMps - velocityMps,
    snrDb: found.snrDb - snrDb,
    azimuthDeg: found.azimuthDeg - azimuthDeg,
  }))
  const distance = (error) => Math.hypot(error.rangeM, error.velocityMps, error.azimuthDeg || 0)
  return errors.sort((a, b) => distance(a) - distance(b))[0]
}

/** Exactly the targets, each within five of its own deviations and 1.5 dB. */
export function expectExactly({ detections }, targets) {
  expect(detections).toHaveLength(targets.length)
  for (const target of targets) {
    const error = errorOf(detections, target)
    expect(Math.abs(error.rangeM), `${target}`).toBeLessThan(5 * error.rangeStdM)
    expect(Math.abs(error.velocityMps), `${target}`).toBeLessThan(5 * error.velocityStdMps)
    expect(Math.abs(error.snrDb), `${target}`).toBeLessThan(1.5)
    if (target.length > 3)
      expect(Math.abs(error.azimuthDeg), `${target}`).toBeLessThan(5 * error.azimuthStdDeg)
  }
}
