import { listed } from '../../core/messages/lists'
import { targetName } from '../text/target-name'
import { type Detection, type FrameResult, isFalseAlarm } from '../../core/results/frame-result'
import type { Target } from '../../core/scenario/scenario'
import { isMisfit } from './limits'
import { withoutEmptyColumns, type Cell, type Column, type Table } from './table'

/** One row a method. */
export function scorecardTable(frame: FrameResult, targetCount: number): Table {
  return withoutEmptyColumns({
    title: 'Scorecard',
    columns: [
      { title: 'Method', isText: true },
      {
        title: 'Found',
        decimals: 0,
        help: 'Targets with a detection within one bin, or all detections if the truth is unknown',
      },
      { title: 'False', decimals: 0, help: 'Detections with no target within one bin' },
      {
        title: 'SINR',
        unit: 'dB',
        decimals: 1,
        help: 'The interference-free echo over all else in the cleaned grid',
      },
      {
        title: 'PSLR',
        unit: 'dB',
        decimals: 1,
        help: "The highest sidelobe over the weakest target's peak; lower is better",
      },
      { title: 'Dynamic', unit: 'dB', decimals: 1, help: "Dynamic range: the map's maximum over its median" },
      { title: 'Iter.', decimals: 0, help: 'Iterations' },
      { title: 'Time', unit: 'ms', decimals: 1, help: 'The method alone, without simulation or scoring' },
    ],
    rows: Object.entries(frame.methods).map(([label, result]) =>
      result.declined
        ? [label, 'not run']
        : [
            label,
            result.missed ? targetCount - result.missed.length : result.detections.length,
            result.missed && result.detections.filter(isFalseAlarm).length,
            result.sinrDb,
            result.pslrDb,
            result.dynamicRangeDb,
            result.iterations,
            result.elapsedMs,
          ],
    ),
  })
}

/** A detection, a target, or the two paired; or a part of a detection. */
export interface Outcome {
  name: string
  detection?: Detection
  target?: Target
  isPart?: boolean
}

const SITE_NAMES = { leakage: 'Leakage', ground: 'Ground' }

function partsOf({ detection }: Outcome, name: string): Outcome[] {
  const { parts = [], velocityMps = 0 } = detection ?? {}
  return parts.map((part) => ({ name, detection: { ...part, velocityMps }, isPart: true }))
}

/** Weak companions follow their detection. Bodies' scatterers come last, so that they push no object out of sight. */
function withParts(wholes: Outcome[]): Outcome[] {
  const isBody = ({ detection }: Outcome): boolean => detection?.extentM !== undefined
  return [
    ...wholes.flatMap((whole) => (isBody(whole) ? whole : [whole, ...partsOf(whole, '· its part')])),
    ...wholes.filter(isBody).flatMap((body) => partsOf(body, `· in ${body.name}`)),
  ]
}

/** Each target with its detection, then the detections left over. `targets` is absent when the truth is unknown. */
export function outcomes(detections: Detection[], targets?: Target[]): Outcome[] {
  if (!targets)
    return withParts(detections.map((detection, index) => ({ name: `Detection ${index + 1}`, detection })))
  const paired = new Map(detections.map((detection) => [detection.target, detection]))
  return withParts([
    ...targets.map((target, index) => {
      const detection = paired.get(index)
      return { name: targetName(target, index) + (detection ? '' : ' (missed)'), target, detection }
    }),
    ...detections.filter(isFalseAlarm).map((detection) => ({ name: 'False alarm', detection })),
    ...detections.flatMap((detection) =>
      detection.site ? { name: SITE_NAMES[detection.site], detection } : [],
    ),
  ])
}

interface DetectionColumn extends Column {
  cell(detection: Detection, target?: Target): Cell
}

function deviation(
  title: string,
  unit: string,
  key: Extract<keyof Detection, `${string}Std${string}`>,
): DetectionColumn {
  const help = 'The standard deviation that the method reports'
  return {
    title,
    unit,
    help,
    decimals: unit === '°' ? 2 : 3,
    isNeverZero: true,
    cell: (detection) => detection[key],
  }
}

function error(title: string, unit: string, key: 'rangeM' | 'velocityMps'): DetectionColumn {
  const help = 'The estimate less the truth'
  return {
    title,
    unit,
    help,
    decimals: 3,
    cell: (detection, target) => target && detection[key] - target[key],
  }
}

/** Takes no room where range and azimuth already say it. */
function inPlan(title: string, key: 'forwardM' | 'rightM'): DetectionColumn {
  const isPlain = ({ rangeM, elevationDeg, forwardM = 0, rightM = 0 }: Detection): boolean =>
    elevationDeg === undefined && Math.abs(Math.hypot(forwardM, rightM) - Math.abs(rangeM)) < 1e-6
  return {
    title,
    unit: 'm',
    decimals: 1,
    help: 'Of the receiver',
    cell: (found) => (isPlain(found) ? undefined : found[key]),
  }
}

const DETECTION_COLUMNS: DetectionColumn[] = [
  { title: 'Range', unit: 'm', decimals: 2, cell: ({ rangeM }) => rangeM },
  error('ΔR', 'm', 'rangeM'),
  deviation('σR', 'm', 'rangeStdM'),
  {
    title: 'Velocity',
    unit: 'm/s',
    decimals: 2,
    help: 'Positive approaches',
    cell: ({ velocityMps }) => velocityMps,
  },
  error('Δv', 'm/s', 'velocityMps'),
  deviation('σv', 'm/s', 'velocityStdMps'),
  { title: 'Azimuth', unit: '°', decimals: 2, help: 'From broadside', cell: ({ azimuthDeg }) => azimuthDeg },
  deviation('σaz', '°', 'azimuthStdDeg'),
  {
    title: 'Elevation',
    unit: '°',
    decimals: 2,
    help: 'Over the horizon',
    cell: ({ elevationDeg }) => elevationDeg,
  },
  deviation('σel', '°', 'elevationStdDeg'),
  inPlan('Forward', 'forwardM'),
  inPlan('Right', 'rightM'),
  { title: 'Height', unit: 'm', decimals: 1, help: 'Over the ground', cell: ({ heightM }) => heightM },
  {
    title: 'SNR',
    unit: 'dB',
    decimals: 1,
    help: 'Per resource element, over what the method leaves unexplained',
    cell: ({ snrDb }) => snrDb,
  },
  {
    title: 'Excess',
    unit: '%',
    decimals: 1,
    help: 'How far the echo overruns the cyclic prefix, as a share of the FFT window',
    cell: ({ excess }) => excess && 100 * excess,
  },
  {
    title: 'Extent',
    unit: 'm',
    decimals: 1,
    help: "From a body's nearest scatterer to its farthest. They are listed last",
    cell: ({ extentM }) => extentM,
  },
  {
    title: 'Tips',
    unit: 'm/s',
    decimals: 0,
    help: "The speed of the tips of its rotors' blades",
    cell: ({ microDoppler }) => microDoppler?.spreadMps,
  },
  {
    title: 'Rotor',
    unit: 'Hz',
    decimals: 1,
    help: 'Turns a second of a rotor with two blades, where the frame shows its flashes repeat',
    cell: ({ microDoppler }) => microDoppler?.rotorHz,
  },
]

/** Says what the SNR of these methods' detections is measured against, unless each has shown that to be noise alone. */
export function snrNote(frame: FrameResult, labels = Object.keys(frame.methods)): string | undefined {
  const doubtful = labels.filter((label) => {
    const { detections, limits = [] } = frame.methods[label]
    const isNoise = limits.length > 0 && limits.every(({ cause }) => cause !== 'unexplained')
    return detections.length > 0 && (!isNoise || isMisfit(frame, label))
  })
  if (doubtful.length === 0) return undefined
  return `The SNR of ${listed(doubtful)} is over the residual: the noise, and any interference or echo that is left in it.`
}

/** One method's detections against the truth, a row for each of `outcomes`. */
export function detectionTable(label: string, rows: Outcome[]): Table {
  return withoutEmptyColumns({
    title: `Detections of ${label}`,
    columns: [
      { title: 'Target', isText: true },
      ...DETECTION_COLUMNS.map(({ cell: _, ...column }) => column),
    ],
    rows: rows.map(({ name, detection, target }) => [
      name,
      ...DETECTION_COLUMNS.map(({ cell }) => detection && cell(detection, target)),
    ]),
  })
}
