/** How far the plain DFT receiver sees one target on one antenna, with the chosen prefix and with a sufficient one. */
import { ONE_ANTENNA } from '../geometry/array'
import { toDb } from '../numeric/decibels'
import type { Scenario } from '../scenario/scenario'
import { type Budget, budgetOf, questionOf } from './reach'

export interface BudgetCurve {
  peakToFloorDb: number[]
  /** What the scenario has that the budget cannot count. */
  leavesOut: string[]
  /** Where the target is last found in WANTED_PD of frames, up to the unambiguous range. Absent if `leavesOut` is not empty. */
  furthestRangeM?: number
  /** Whether other echoes hide it at some nearer ranges. */
  hasGaps?: boolean
}

export interface RangeBudget {
  /** The index of the target that is moved along the range. Absent in an empty scene. */
  target?: number
  rcsM2: number
  neededDb: number
  rangeM: number[]
  chosen: BudgetCurve
  sufficient: BudgetCurve
}

function curveOf({ rangeM, peakToFloor, leavesOut, reach }: Budget): BudgetCurve {
  const curve = { peakToFloorDb: rangeM.map((at) => toDb(peakToFloor(at))), leavesOut }
  if (leavesOut.length > 0) return curve
  const { reachM, nearestM, hasGaps } = reach()
  return { ...curve, furthestRangeM: reachM, hasGaps: hasGaps || nearestM > 0 }
}

export function rangeBudget(scenario: Scenario, targetIndex?: number): RangeBudget {
  const question = questionOf({ ...scenario, array: ONE_ANTENNA }, targetIndex)
  const { target, rcsM2 } = question
  const [chosen, sufficient] = [false, true].map((sufficientCp) =>
    budgetOf(question, { method: 'dft', label: 'dft', sufficientCp })!,
  )
  return {
    ...(target !== undefined && { target }),
    rcsM2,
    neededDb: toDb(chosen.neededRatio()),
    rangeM: chosen.rangeM,
    chosen: curveOf(chosen),
    sufficient: curveOf(sufficient),
  }
}
