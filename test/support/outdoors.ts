/** Frames of the independent site in test/reference/numpy/outdoor.py, and the movers that a method finds in them. */
import { analyseFiles } from './captures'
import { pythonWith, scratchFolder } from './programs'

export const python = pythonWith('numpy', 'scipy')
const path = scratchFolder()

const [N, CP, EDGE, SPACING, CARRIER] = [256, 18, 26, 30e3, 3.5e9]
const C = 299_792_458
const mpsPerBin = (symbols, prefix) => (C * N * SPACING) / (2 * CARRIER * symbols * (N + prefix))
export const SITE = { cells: (N - 2 * EDGE) * 280, mpsPerBin: mpsPerBin(280, CP) }
/** Targets, vehicles and drones begin with [range, velocity, SNR, azimuth], and are found in that order. */
export const LEAKAGE = [0, 0, 45]
export const DRONES = [
  [1150, 14, -24],
  [1630, -21, -26],
]

export async function overGround(
  { symbols = 280, targets = [LEAKAGE, ...DRONES], ...settings },
  method = 'joint-ml',
  detector = {},
) {
  const site = { N, M: symbols, cp: CP, spacing: SPACING, carrier: CARRIER }
  python!(
    'test/reference/outdoor_records.py',
    path(),
    JSON.stringify({ waveform: site, edge: EDGE, targets, ...settings }),
  )
  const waveform = {
    carrierHz: CARRIER,
    spacingHz: SPACING,
    subcarriers: N,
    symbols,
    cpSamples: CP,
    centred: true,
    edgeSubcarriers: EDGE,
  }
  const isEstimates = settings.form === 'estimates'
  const { results } = await analyseFiles(
    path('rx.npy'),
    isEstimates ? undefined : path('tx.npy'),
    {
      waveform,
      array: { antennas: settings.antennas ?? 1 },
      methods: [method],
      detector: { pfa: 1e-9, ...detector },
    },
    isEstimates ? { estimates: true, intervalS: 2 / SPACING } : settings.form ? {} : { start: 0 },
  )
  const bin = { rangeM: C / (2 * N * SPACING), velocityMps: mpsPerBin(symbols, isEstimates ? N : CP) }
  return results.map(({ methods }) => {
    const result = methods[method]
    const movers = result.detections.filter(({ velocityMps }) => Math.abs(velocityMps) > bin.velocityMps / 2)
    const found = [...targets, ...(settings.vehicles ?? []), ...(settings.drones ?? [])]
      .filter(([, velocityMps]) => velocityMps !== 0)
      .map(([rangeM, velocityMps]) =>
        movers.find(
          (mover) =>
            Math.abs(mover.rangeM - rangeM) < 1.5 * bin.rangeM &&
            Math.abs(mover.velocityMps - velocityMps) < bin.velocityMps / 2,
        ),
      )
    const missed = found.filter((mover) => !mover).length
    return { ...result, found, missed, ghosts: movers.length - (found.length - missed) }
  })
}
