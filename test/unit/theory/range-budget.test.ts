import { expect, test } from 'vitest'
import { cfarModel } from '../../../src/core/theory/needed-ratio'
import { rangeBudget } from '../../../src/core/theory/range-budget'
import { curveTable } from '../../../src/shared/charts/data-table'
import { linkBudgetChart } from '../../../src/shared/charts/link-budget'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { budgetSentence } from '../../../src/shared/text/link-budget'
import { rateAt, reachOf } from '../../support/budget'

const drone = { rangeM: 500, velocityMps: 23, class: 'small-drone' }

test('on a bin, a Swerling I echo crosses as the closed form of cell averaging says', () => {
  const { waveform, detector } = parseScenario({ detector: { guardCells: 1, trainingCells: 1 } })
  const needed = cfarModel(waveform, detector).neededAt({ delaySamples: 7, dopplerBins: 3 })
  const [snr, cells] = [30, 16]
  const rate = needed.reduce((total, ratio) => total + Math.exp(-ratio / snr), 0) / needed.length
  expect(Math.abs(rate - (1 + (detector.pfa ** (-1 / cells) - 1) / (1 + snr)) ** -cells)).toBeLessThan(0.01)
})

test.each([
  ['alone', {}],
  ['beside leakage', { impairments: { leakageDb: 15 } }],
])('at its range, dft finds a drone %s in nine of ten frames', (_, changes) => {
  const scenario = { ...changes, targets: [drone] }
  expect(Math.abs(rateAt(scenario, reachOf(scenario), 400) - 0.9)).toBeLessThan(0.06)
})

test("the range stops short of where a strong echo's sidelobes hide the target", () => {
  const targets = [
    { rangeM: 500, velocityMps: 10, rcsM2: 0.02 },
    { rangeM: 65, velocityMps: 10, snrDb: 25 },
  ]
  const scenario = { waveform: { constellation: 'QPSK' }, targets }
  expect(rateAt(scenario, reachOf({ ...scenario, targets: [targets[0]] }), 50)).toBeLessThan(0.5)
  expect(rateAt(scenario, reachOf(scenario), 50)).toBeGreaterThan(0.85)
})

test("a neighbour in the CFAR's ring leaves a gap, and the budget says so", () => {
  const truck = { rangeM: 420, velocityMps: 66, snrDb: 25 }
  const input = {
    waveform: { constellation: 'QPSK', cpSamples: 128 },
    detector: { window: 'hann' },
    targets: [drone, truck],
  }
  const scenario = parseScenario(input)
  expect(budgetSentence(scenario, rangeBudget(scenario))).toContain('with gaps')
  expect(rateAt(input, 450, 30)).toBeLessThan(0.2)
  expect(rateAt(input, 700, 30)).toBeGreaterThan(0.85)
  expect(rangeBudget(parseScenario({ ...input, targets: [drone] })).chosen.hasGaps).toBe(false)
})

test('a sufficient prefix reaches further', () => {
  const { chosen, sufficient } = rangeBudget(parseScenario({ targets: [drone] }))
  expect(sufficient.furthestRangeM).toBeGreaterThan(1.2 * chosen.furthestRangeM)
})

test('a target that only the longer symbols of a sufficient prefix alias keeps its own range', () => {
  const scenario = parseScenario({ targets: [{ ...drone, velocityMps: 200 }] })
  expect(budgetSentence(scenario, rangeBudget(scenario))).toMatch(
    /frames to [\d.]+ m; .* no figure.* aliases/,
  )
})

test('a target whose own main lobe fills the ring is found at no range', () => {
  const detector = { window: 'blackman-harris', guardCells: 0, trainingCells: 1 }
  const scenario = { detector, targets: [drone] }
  expect(reachOf(scenario)).toBe(0)
  expect(rateAt(scenario, 200, 20)).toBe(0)
})

test.each([
  ['clutter spread', { impairments: { clutterDb: 30, clutterSpreadDb: 8 } }],
  ['phase noise', { impairments: { phaseNoiseHz: 100 } }],
  ['the reciprocal filter', { detector: { filter: 'reciprocal' } }],
  ['false peaks', { waveform: { pattern: { dmrsSymbols: 2, data: 'none' } } }],
  ['aliases', { targets: [{ ...drone, velocityMps: 400 }] }],
  ['motion', { echoModel: 'physical', waveform: { subcarriers: 4096, symbols: 1024 }, targets: [drone] }],
])('the budget gives no range, and names the cause: %s', (cause, changes) => {
  const scenario = parseScenario({ targets: [drone], ...changes })
  const budget = rangeBudget(scenario)
  expect(JSON.stringify(budget)).not.toContain('furthestRangeM')
  expect(budgetSentence(scenario, budget)).toMatch(new RegExp(`gives no range.*${cause}`))
  const curves = curveTable(linkBudgetChart(scenario, budget)).rows.map(([name]) => name)
  expect([...new Set(curves)]).toEqual(['This prefix', 'Long prefix'])
})
