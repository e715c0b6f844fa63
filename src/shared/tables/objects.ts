/** The objects of a frame that have rotors, as figures and in words. */
import type { Detection, FrameResult, MicroDoppler, Spectrogram } from '../../core/results/frame-result'
import type { Target } from '../../core/scenario/scenario'
import { fixed, significant } from '../../core/messages/numbers'
import { targetName } from '../text/target-name'
import type { Table } from './table'

export interface RotorObject extends Detection, Required<Pick<MicroDoppler, 'spreadMps' | 'spectrogram'>> {
  name: string
  /** Of the method that found it. */
  label: string
}

/** Its target's name, or else its place. */
export function objectName({ target, rangeM }: Detection, targets: Target[]): string {
  return target !== undefined && targets[target]
    ? targetName(targets[target], target)
    : `the object at ${fixed(rangeM, 0)} m`
}

/** Those with a spectrogram, strongest first: of the chosen method if it has any, or else of the last that has. */
export function rotorObjects(frame: FrameResult, targets: Target[], chosen?: string): RotorObject[] {
  const all = Object.entries(frame.methods).flatMap(([label, { detections }]) =>
    detections.flatMap((detection) => {
      const { spreadMps = 0, spectrogram } = detection.microDoppler ?? {}
      return spectrogram
        ? { ...detection, name: objectName(detection, targets), label, spreadMps, spectrogram }
        : []
    }),
  )
  const shown = all.find(({ label }) => label === chosen) ?? all.at(-1)
  return all.filter(({ label }) => label === shown?.label)
}

/** What makes a detection more than a point, after its name: "spans 16 m". */
export function shapeClauses({ extentM, microDoppler }: Detection): string[] {
  const { spreadMps, rotorHz } = microDoppler ?? {}
  const rate = rotorHz === undefined ? '' : `, at ${significant(rotorHz)} turns a second`
  return [
    ...(extentM === undefined ? [] : [`spans ${significant(extentM, 2)} m`]),
    ...(microDoppler ? [`has blades whose tips move at ${significant(spreadMps, 2)} m/s${rate}`] : []),
  ]
}

export function spectrogramTable({ timeS, velocityMps, powerDb }: Spectrogram): Table {
  return {
    title: 'Spectrogram',
    columns: [
      { title: 'Time', unit: 's' },
      { title: 'Velocity', unit: 'm/s' },
      { title: 'Level', unit: 'dB' },
    ],
    rows: Array.from(powerDb, (levelDb, cell) => [
      timeS.first + (cell % timeS.count) * timeS.step,
      velocityMps.first + Math.floor(cell / timeS.count) * velocityMps.step,
      levelDb,
    ]),
  }
}
