/** What a frame says is out there, for someone who asks that and not how the receivers compare. */
import { type Detection, type FrameResult, isFalseAlarm } from '../../core/results/frame-result'
import type { Target } from '../../core/scenario/scenario'
import type { Coverage } from '../../core/waveform/coverage'
import { targetName } from '../text/target-name'
import { type Table, withoutEmptyColumns } from './table'

/** Dynamic ranges within this of the highest count as equal. */
const ALIKE_DB = 3
/** Noise alone seldom gives a whole frame a peak this many times its own power. */
const CLEAR_PEAK = 20

/**
 * The methods that ran, best first: by targets found, then by false alarms, then by floor. Where only dynamic range
 * is known and does not decide, the later method comes first, since they are listed from plain to thorough.
 */
export function rankedLabels({ methods }: FrameResult): string[] {
  const ran = Object.keys(methods).filter((label) => !methods[label].declined)
  const haveFloors = ran.every((label) => methods[label].floorDb !== undefined)
  const enoughDb = Math.max(...ran.map((label) => methods[label].dynamicRangeDb)) - ALIKE_DB
  const faults = (label: string): number[] => {
    const { missed, detections, floorDb, dynamicRangeDb } = methods[label]
    return [
      missed?.length ?? 0,
      missed ? detections.filter(isFalseAlarm).length : 0,
      ...(haveFloors ? [floorDb!] : [-Math.min(enoughDb, dynamicRangeDb), -ran.indexOf(label)]),
    ]
  }
  const worseBy = (a: number[], b: number[]): number => a.map((fault, at) => fault - b[at]).find(Boolean) ?? 0
  return [...ran].sort((a, b) => worseBy(faults(a), faults(b)))
}

export function bestLabel(frame: FrameResult): string | undefined {
  return rankedLabels(frame).at(0)
}

export interface FoundObjects {
  /** In the order of the table's rows. */
  detections: Detection[]
  table: Table
}

const KINDS = ['Rotors', 'Body', 'Mover', 'Still', 'Faint'] as const
type Kind = (typeof KINDS)[number]

function kindOf(found: Detection, { rangeResolutionM, velocityResolutionMps }: Coverage): Kind {
  if (found.microDoppler) return 'Rotors'
  if (found.extentM !== undefined) return 'Body'
  const { rangeStdM = 0, velocityStdMps = 0, velocityMps, target } = found
  // The Cramér-Rao bound, read backwards, gives the peak's power over the floor.
  const stdBins = Math.min(rangeStdM / rangeResolutionM, velocityStdMps / velocityResolutionMps)
  if (target === undefined && 6 / (2 * Math.PI * stdBins) ** 2 < CLEAR_PEAK) return 'Faint'
  return Math.abs(velocityMps) < velocityResolutionMps / 2 ? 'Still' : 'Mover'
}

/** The places among `frames` of those in which a method sees something move. */
export function withMovers(frames: FrameResult[], label: string, bins: Coverage): number[] {
  const moves = (found: Detection, frame: FrameResult): boolean =>
    KINDS.indexOf(kindOf(found, frame.coverage ?? bins)) <= KINDS.indexOf('Mover')
  return frames.flatMap((frame, position) =>
    frame.methods[label]?.detections.some((found) => moves(found, frame)) ? position : [],
  )
}

/** Movers first, then what stands still, and last what noise may have made; each strongest first. */
export function foundObjects(
  frame: FrameResult,
  label: string,
  bins: Coverage,
  targets: Target[] = [],
): FoundObjects {
  const groupOf = (found: Detection): number =>
    Math.max(KINDS.indexOf('Mover'), KINDS.indexOf(kindOf(found, bins)))
  const detections = [...frame.methods[label].detections].sort((a, b) => groupOf(a) - groupOf(b))
  const rows = detections.map((found, index) => {
    const { target, rangeM, velocityMps, azimuthDeg, snrDb } = found
    const name =
      target !== undefined && targets[target] ? targetName(targets[target], target) : kindOf(found, bins)
    return [`${index + 1} ${name}`, rangeM, velocityMps, azimuthDeg, snrDb]
  })
  const columns = [
    {
      title: 'Object',
      isText: true,
      help: 'A faint one is so near the threshold that noise may have made it',
    },
    { title: 'Range', unit: 'm', decimals: 1 },
    { title: 'Vel.', unit: 'm/s', decimals: 2, help: 'Velocity. Positive approaches' },
    { title: 'Az.', unit: '°', decimals: 1, help: 'Azimuth, from broadside' },
    {
      title: 'SNR',
      unit: 'dB',
      decimals: 1,
      help: 'Per resource element, over what the method leaves unexplained',
    },
  ]
  const note = detections.some(({ rangeM }) => rangeM < -bins.rangeResolutionM / 2)
    ? 'A range is negative where a path comes before the one at range zero.'
    : undefined
  return { detections, table: withoutEmptyColumns({ title: 'Objects', columns, rows, note }) }
}
