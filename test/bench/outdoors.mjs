// Two drones over windy ground, from the NumPy site, with all that `analyze` does for a frame.
import { join } from 'node:path'
import { folder, here, perFrame, python, pythonEnv, rounded, run, saved, unitMs } from './measure.mjs'
import { stagesOf } from './stages.mjs'

const SYMBOLS = 280
const STREET = { vehicles: [[620, -23, 30]], drones: [[480, 9, 15]], radio: { image_db: 35, dc_db: 20 } }

function site(subcarriers, frames, street) {
  const [cpSamples, edgeSubcarriers] = [36, 52].map((count) => (count * subcarriers) / 512)
  const settings = {
    waveform: { N: subcarriers, M: SYMBOLS, cp: cpSamples, spacing: 30e3, carrier: 3.5e9 },
    edge: edgeSubcarriers,
    targets: [
      [0, 0, 45],
      [1150, 14, -22],
      [1630, -21, -24],
    ],
    frames,
    ...street,
  }
  run(python, ['-B', here('../reference/outdoor_records.py'), folder, JSON.stringify(settings)], {
    ...pythonEnv,
    PYTHONPATH: here('../reference/numpy'),
  })
  const waveform = {
    carrierHz: 3.5e9,
    spacingHz: 30e3,
    subcarriers,
    symbols: SYMBOLS,
    cpSamples,
    edgeSubcarriers,
    centred: true,
  }

  return (method, clutter) => {
    const scenario = saved('site.json', { waveform, detector: { pfa: 1e-9, clutter } })
    const files = [join(folder, 'rx.npy'), '--tx', join(folder, 'tx.npy'), '--scenario', scenario]
    const args = [...files, '--start', '0', '--methods', method]
    const result = perFrame(args, Math.ceil(frames / 4), frames)
    const units = result.ms / unitMs(subcarriers, SYMBOLS)
    const movers = result.frames.map(
      ({ methods }) =>
        methods[method].detections.filter(({ velocityMps }) => Math.abs(velocityMps) > 2).length,
    )
    return {
      subcarriers,
      method,
      scene: street ? 'street' : 'two drones',
      clutter: clutter ?? 'default',
      ms: rounded(result.ms),
      units: rounded(units),
      MB: Math.round(result.peakMb),
      'movers a frame': [...new Set(movers)].join(', '),
      ...stagesOf(args, frames, units),
    }
  }
}

export function outdoors() {
  const small = site(512, 16)
  const rows = [small('dft', 'off'), small('dft', 'adaptive'), small('joint-ml')]
  console.log('\nOne more frame of a windy day')
  console.table([...rows, site(512, 8, STREET)('joint-ml'), site(4096, 2)('joint-ml')])
}
