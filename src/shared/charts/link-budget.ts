import type { LineSeriesOption } from 'echarts'
import { clamp } from '../../core/numeric/scalar'
import type { Scenario } from '../../core/scenario/scenario'
import { rangeBudget, type BudgetCurve, type RangeBudget } from '../../core/theory/range-budget'
import { WANTED_PD } from '../../core/theory/reach'
import { targetName } from '../text/target-name'
import { reachText } from '../text/link-budget'
import { significant } from '../../core/messages/numbers'
import type { Chart } from './chart'
import { curve, plotFrame, verticalMarks } from './frame'
import { ownColour, SPARE_COLOUR } from './method-colours'
import { seriesColour } from './theme'

/** The curves run off toward both ends, so the axis keeps to this much around the level that is needed. */
const BELOW_DB = 20
const ABOVE_DB = 50

/**
 * A target's predicted peak over the floor of the plain DFT map against its range, for the scenario's prefix and a
 * sufficient one, with the furthest range at which each detects it. By default it is the smallest target.
 */
export function linkBudgetChart(scenario: Scenario, budget: RangeBudget = rangeBudget(scenario)): Chart {
  const { target, rcsM2, neededDb, rangeM, chosen, sufficient } = budget
  const { leavesOut } = chosen
  const subject = target === undefined ? 'a target' : targetName(scenario.targets[target], target)
  const title = `Link budget for ${subject} of ${significant(rcsM2)} m²`
  const maxRangeM = rangeM.at(-1)!
  const peakDb = Math.max(...sufficient.peakToFloorDb)
  const lowDb = Math.min(neededDb - BELOW_DB, peakDb - 2 * BELOW_DB)
  const highDb = Math.max(clamp(peakDb, neededDb, neededDb + ABOVE_DB), sufficient.peakToFloorDb.at(-1)!) + 5

  function budgetSeries(prefix: string, colour: string, result: BudgetCurve): LineSeriesOption[] {
    const { peakToFloorDb, furthestRangeM } = result
    const points = rangeM.map((at, index) => [at, peakToFloorDb[index]])
    if (furthestRangeM === undefined) return [curve(prefix, colour, points, { width: 2 })]
    const name = `${prefix}: ${reachText(scenario, result)}`
    const crossing = furthestRangeM > 0 && furthestRangeM < maxRangeM ? [[furthestRangeM, neededDb]] : []
    return [
      curve(name, colour, points, { width: 2 }),
      { ...curve(name, colour, crossing, { symbol: 'circle' }), symbolSize: 8, tooltip: { show: false } },
    ]
  }

  return {
    title,
    option(context) {
      const { theme } = context
      const [verdict, needed] =
        leavesOut.length > 0
          ? [`No range: the curves leave out ${leavesOut[0]}${leavesOut.length > 1 ? ' and more' : ''}`, []]
          : [`${100 * WANTED_PD}% found`, [0, maxRangeM].map((at) => [at, neededDb])]
      const marks = target === undefined ? [] : [{ at: scenario.targets[target].rangeM, label: subject }]
      const series = [
        ...budgetSeries('This prefix', seriesColour(theme, ownColour('dft')), chosen),
        ...budgetSeries('Long prefix', seriesColour(theme, SPARE_COLOUR), sufficient),
        {
          ...curve(verdict, theme.text, needed, { width: 1, type: 'dashed' }),
          markLine: verticalMarks(theme, marks),
        },
      ]
      const frame = plotFrame(context, {
        title,
        x: { name: 'Range (m)', span: [0, maxRangeM] },
        y: { name: 'Peak to floor (dB)', span: [lowDb, highDb] },
        legend: [...new Set(series.map(({ name }) => String(name)))],
      })
      return { ...frame, series }
    },
  }
}
