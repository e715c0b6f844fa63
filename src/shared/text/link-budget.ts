import type { Scenario } from '../../core/scenario/scenario'
import type { BudgetCurve, RangeBudget } from '../../core/theory/range-budget'
import { WANTED_PD } from '../../core/theory/reach'
import { coverage } from '../../core/waveform/coverage'
import { listed } from '../../core/messages/lists'
import { decimalsFor, fixed, prefixed, significant } from '../../core/messages/numbers'

/** To a tenth of a bin, since the rate of detection depends on the place within one. */
export function reachText(
  { waveform }: Scenario,
  { furthestRangeM: rangeM = 0, hasGaps }: BudgetCurve,
): string {
  const { maxRangeM, rangeResolutionM } = coverage(waveform)
  if (rangeM === 0) return 'at no range'
  const reach =
    rangeM >= maxRangeM
      ? `to ${prefixed(maxRangeM, 'm', 3)} or more`
      : `to ${rangeM >= 1e4 ? prefixed(rangeM, 'm') : `${fixed(rangeM, decimalsFor(rangeResolutionM / 10))} m`}`
  return hasGaps ? `${reach}, with gaps` : reach
}

/** What the link budget promises, or why it promises nothing. */
export function budgetSentence(scenario: Scenario, budget: RangeBudget): string {
  const { rcsM2, chosen, sufficient } = budget
  if (chosen.furthestRangeM === undefined)
    return `The link budget gives no range, because it leaves out ${listed(chosen.leavesOut)}. A study that sweeps the target's range measures it.`
  const receiver = scenario.array.antennas > 1 ? 'On one antenna, the DFT' : 'The DFT'
  const ideal =
    sufficient.furthestRangeM === undefined
      ? `; a prefix long enough for every echo has no figure, for it brings ${listed(sufficient.leavesOut)}`
      : `; with a prefix long enough for every echo, ${reachText(scenario, sufficient)}`
  return `${receiver} finds a target of ${significant(rcsM2)} m² in ${100 * WANTED_PD}% of frames ${reachText(scenario, chosen)}${ideal}. That is a mean over its places between bins, and errs short among a stronger echo's sidelobes.`
}
