/** What a frame says is out there, for someone who asks that and not how the receivers compare. */
import { type Detection, type FrameResult, isFalseAlarm } from '../../core/results/frame-result'
import type { Target } from '../../core/scenario/scenario'
import { targetName } from '../text/target-name'
import { type Table, withoutEmptyColumns } from './table'

/** The methods that ran, best first: by targets found, then by false alarms, then by floor. */
export function rankedLabels({ methods }: FrameResult): string[] {
  const ran = Object.keys(methods).filter((label) => !methods[label].declined)
  const haveFloors = ran.every((label) => methods[label].floorDb !== undefined)
  const faults = (label: string): number[] => {
    const { missed, detections, floorDb, dynamicRangeDb } = methods[label]
    return [
      missed?.length ?? 0,
      missed ? detections.filter(isFalseAlarm).length : 0,
      haveFloors ? floorDb! : -dynamicRangeDb,
    ]
  }
  const worseBy = (a: number[], b: number[]): number => a.map((fault, at) => fault - b[at]).find(Boolean) ?? 0
  return ran.sort((a, b) => worseBy(faults(a), faults(b)))
}

export function bestLabel(frame: FrameResult): string | undefined {
  return rankedLabels(frame).at(0)
}

export interface FoundObjects {
  /** In the order of the table's rows. */
  detections: Detection[]
  table: Table
}

/** Movers first, and then what stands still to within half a bin; each strongest first. */
export function foundObjects(
  frame: FrameResult,
  label: string,
  velocityBinMps: number,
  targets: Target[] = [],
): FoundObjects {
  const moves = ({ velocityMps, microDoppler }: Detection): boolean =>
    microDoppler !== undefined || Math.abs(velocityMps) >= velocityBinMps / 2
  const kindOf = (found: Detection): string =>
    found.microDoppler ? 'Rotors' : found.extentM !== undefined ? 'Body' : moves(found) ? 'Mover' : 'Still'
  const all = frame.methods[label].detections
  const detections = [...all.filter(moves), ...all.filter((found) => !moves(found))]
  const rows = detections.map((found, index) => {
    const { target, rangeM, velocityMps, azimuthDeg, snrDb } = found
    const name = target !== undefined && targets[target] ? targetName(targets[target], target) : kindOf(found)
    return [`${index + 1} ${name}`, rangeM, velocityMps, azimuthDeg, snrDb]
  })
  const columns = [
    { title: 'Object', isText: true },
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
  return { detections, table: withoutEmptyColumns({ title: 'Objects', columns, rows }) }
}
