// A million samples of two-channel passive radar over 400 taps of ground, with all that `analyze` does for a frame.
import { join } from 'node:path'
import { folder, here, perFrame, python, pythonEnv, rounded, run, saved, unitMs } from './measure.mjs'

const SHAPE = { subcarriers: 2048, cpSamples: 512, symbols: 400 }
const FRAMES = { few: 2, many: 6 }
const SCENE = {
  used: 1705,
  taps: 400,
  directDb: 40,
  groundDb: 30,
  targets: [
    [120, 31.4, -20],
    [310, -77.2, -25],
  ],
}

function row(reference, referenceDb, pilots) {
  const settings = { ...SHAPE, ...SCENE, frames: FRAMES.many, referenceDb, pilots }
  run(python, ['-B', here('broadcast.py'), folder, JSON.stringify(settings)], pythonEnv)
  const scenario = saved('broadcast.json', {
    waveform: { ...SHAPE, carrierHz: 600e6, spacingHz: 1e6 / 224, centred: true },
    detector: { pfa: 1e-9, clutter: 'adaptive' },
  })
  const files = [join(folder, 'rx.cf32'), '--tx', join(folder, 'ref.cf32'), '--scenario', scenario]
  const { ms, peakMb, frames } = perFrame([...files, '--methods', 'dft'], FRAMES.few, FRAMES.many)
  return {
    reference,
    ms: rounded(ms),
    units: rounded(ms / unitMs(1, (SHAPE.subcarriers + SHAPE.cpSamples) * SHAPE.symbols)),
    MB: Math.round(peakMb),
    'detections a frame': [...new Set(frames.map(({ methods }) => methods.dft.detections.length))].join(', '),
  }
}

export function passive() {
  console.log('\nOne more frame of passive radar, by dft. A unit is one FFT of all its samples')
  console.table([
    row('clean', 70, false),
    row('clean, with pilots', 70, true),
    row('noisy, with pilots', 30, true),
  ])
}
