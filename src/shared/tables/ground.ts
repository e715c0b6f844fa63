/** The ground that a method fitted, as figures and in words. */
import { fromDb, toDb } from '../../core/numeric/decibels'
import { sum } from '../../core/numeric/scalar'
import type { FrameResult, GroundProfile } from '../../core/results/frame-result'
import { fixed, level, significant } from '../../core/messages/numbers'
import type { Table } from './table'

export interface LabelledGround {
  label: string
  method: string
  ground: GroundProfile
}

/** In the order of the frame's methods. */
export function groundsOf({ methods }: FrameResult): LabelledGround[] {
  return Object.entries(methods).flatMap(([label, { method, ground }]) =>
    ground ? { label, method, ground } : [],
  )
}

/** That of the chosen method if it has one, or else the last. */
export function shownGround(frame: FrameResult, chosen?: string): LabelledGround | undefined {
  const grounds = groundsOf(frame)
  return grounds.find(({ label }) => label === chosen) ?? grounds.at(-1)
}

export function groundCells({
  rangeM,
  powerDb,
  slowestMps,
}: GroundProfile): [rangeM: number, powerDb: number, slowestMps: number][] {
  return powerDb.map((power, cell) => [rangeM.first + cell * rangeM.step, power, slowestMps[cell]])
}

export function groundTable(ground: GroundProfile): Table {
  return {
    title: 'Ground',
    columns: [
      { title: 'Range', unit: 'm' },
      { title: 'Power', unit: 'dB' },
      { title: 'Slowest visible', unit: 'm/s' },
    ],
    rows: groundCells(ground),
  }
}

export function groundSentence({ label, ground }: LabelledGround): string {
  const cells = groundCells(ground)
  const [reachM] = cells[cells.length - 1]
  const [worstM, , worstMps] = cells.reduce((worst, cell) => (cell[2] > worst[2] ? cell : worst))
  const totalDb = toDb(sum(ground.powerDb.map(fromDb)))
  const hidden =
    worstMps > 0
      ? `; it hides the most at ${fixed(worstM, 0)} m, where a target must move at ${significant(worstMps, 2)} m/s to keep half its power`
      : ''
  return `The ground that ${label} took off reaches ${fixed(reachM, 0)} m, with an SNR of ${level(totalDb)} dB in all${hidden}.`
}
