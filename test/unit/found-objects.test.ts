import { expect, test } from 'vitest'
import { runScenario } from '../../src/core/analysis/run-frame'
import { coverage } from '../../src/core/waveform/coverage'
import { fittedView, mapPanels } from '../../src/shared/charts/map/panel'
import { parseScenario } from '../../src/shared/schema/scenario'
import { bestLabel, foundObjects, withMovers } from '../../src/shared/tables/found-objects'
import { captureName } from '../../src/shared/text/file-names'

const targets = [
  { rangeM: 50, velocityMps: 0, snrDb: 20 },
  { rangeM: 300, velocityMps: -30, snrDb: -15 },
  { rangeM: 200, velocityMps: 40, snrDb: 0 },
]
const scene = (pfa, seed) => parseScenario({ seed, targets, detector: { pfa }, methods: ['joint-ml'] })

test.each([1, 2, 3])('movers come first, and what noise has made comes last (seed %i)', (seed) => {
  const scenario = scene(1e-3, seed)
  const frame = runScenario(scenario)
  // As in a capture, nothing is known of the truth.
  for (const found of frame.methods['joint-ml'].detections) delete found.target
  const { rows } = foundObjects(frame, 'joint-ml', coverage(scenario.waveform)).table
  expect(rows.slice(0, 3).map(([name, rangeM]) => [name, 10 * Math.round(rangeM / 10)])).toEqual([
    ['1 Mover', 200],
    ['2 Mover', 300],
    ['3 Still', 50],
  ])
  expect(new Set(rows.slice(3).map(([name]) => name.split(' ')[1]))).toEqual(new Set(['Faint']))
})

test('frames in which something moves are told from those in which all stands still', () => {
  const frames = [targets.slice(0, 1), targets, [], targets.slice(2)].map((some) =>
    runScenario({ ...scene(1e-9, 1), targets: some }),
  )
  expect(withMovers(frames, 'joint-ml', coverage(scene(1e-9, 1).waveform))).toEqual([1, 3])
})

test('a fitted view holds all that was found, in a part of the map', () => {
  const scenario = scene(1e-9, 1)
  const [panel] = mapPanels(scenario, runScenario(scenario, { maps: { rangeCells: 128, velocityCells: 64 } }))
  const { rangeM, velocityMps } = fittedView(panel)
  expect([rangeM[0] < 50, rangeM[1] > 300, rangeM[1] < 700]).toEqual([true, true, true])
  expect([velocityMps[0] < -30, velocityMps[1] > 40, velocityMps[1] < 200]).toEqual([true, true, true])
})

test.each([
  [{ dft: 63.4, 'joint-ml': 62.9 }, 'joint-ml'],
  [{ 'joint-ml': 90, dft: 84 }, 'joint-ml'],
  [{ dft: 40, 'sic-dft': 68, mine: 40 }, 'sic-dft'],
])('of the dynamic ranges %o, %s is shown', (ranges, best) => {
  const methods = Object.fromEntries(
    Object.entries(ranges).map(([label, dynamicRangeDb]) => [label, { dynamicRangeDb, detections: [] }]),
  )
  expect(bestLabel({ methods })).toBe(best)
})

test.each([
  ['/data/lte/rx.ci16', 'lte/rx.ci16'],
  ['C:\\data\\nr cell\\RX.cf32', 'nr cell/RX.cf32'],
  ['/data/harbour.cf32', 'harbour.cf32'],
  ['rx.npy', 'rx.npy'],
])('%s is named %s', (path, name) => expect(captureName(path)).toBe(name))
