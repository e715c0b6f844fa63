import { createPinia, setActivePinia } from 'pinia'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { shallowRef } from 'vue'
import { previewScenario } from '../../../src/core/analysis/preview'
import { runScenario } from '../../../src/core/analysis/run-frame'
import { paced, useDrag } from '../../../src/renderer/stores/drag'
import { parseScenario } from '../../../src/shared/schema/scenario'

beforeEach(() => {
  setActivePinia(createPinia())
  vi.useFakeTimers()
})
afterEach(() => vi.useRealTimers())

test('a paced value follows at once, but only on the beat during a drag', () => {
  const source = shallowRef(1)
  const get = vi.fn(() => source.value)
  const shown = paced(get)
  const shownAfter = (value) => ((source.value = value), shown.value)
  expect(shownAfter(2)).toBe(2)

  useDrag().start()
  get.mockClear()
  expect([3, 4].map(shownAfter)).toEqual([2, 2])
  expect(get).not.toHaveBeenCalled()
  vi.advanceTimersToNextTimer()
  expect(shownAfter(5)).toBe(4)

  useDrag().end()
  expect([shown.value, shownAfter(6), vi.getTimerCount()]).toEqual([5, 6, 0])
})

function fullAndDraft(scenario) {
  return [false, true].map(
    (draft) =>
      runScenario(parseScenario(scenario), { maps: { rangeCells: 50, velocityCells: 64, draft } }).methods,
  )
}

test('a draft has the maps, detections and scores of a full run', () => {
  const targets = [600, 800].map((rangeM) => ({ rangeM, snrDb: 10 }))
  const [full, draft] = fullAndDraft({ targets, methods: ['dft', 'esprit', 'joint-ml'] })
  for (const [label, { map, history, elapsedMs: _, ...result }] of Object.entries(full)) {
    expect(map.thresholdDb).toHaveLength(map.powerDb.length)
    expect(draft[label].map).toEqual({ ...map, thresholdDb: undefined })
    expect(draft[label]).toMatchObject(result)
    expect(draft[label].history.map((step) => step.residualDb)).toEqual(
      history.map((step) => step.residualDb),
    )
  }
})

test('a preview has the maps and detections of a draft, over ground and with a sufficient prefix too', () => {
  const scenario = parseScenario({
    targets: [600, 800].map((rangeM) => ({ rangeM, velocityMps: 30, snrDb: 10 })),
    impairments: { clutterDb: 5 },
    methods: ['sic-dft', 'joint-ml', { method: 'dft', sufficientCp: true }],
  })
  const size = { rangeCells: 4096, velocityCells: 256 }
  const [draft, full] = [true, false].map(
    (draft) => runScenario(scenario, { maps: { ...size, draft } }).methods,
  )
  const previews = previewScenario(scenario, size)
  expect(Object.keys(previews)).toEqual(Object.keys(draft))
  for (const [label, { map, detections }] of Object.entries(draft))
    expect(previews[label]).toEqual({ map, detections })
  expect(previews['joint-ml'].map.powerDb).toEqual(full['joint-ml'].map.powerDb)
})

test('a draft of SIC stops sooner, with the same targets found and its SINR within 0.15 dB', () => {
  let spared = 0
  for (let rangeM = 60; rangeM < 1150; rangeM += 97) {
    const targets = [
      { rangeM, velocityMps: 28, snrDb: 25 },
      { rangeM: 732, velocityMps: -47, snrDb: -5 },
    ]
    const [full, draft] = fullAndDraft({
      targets,
      detector: { pfa: 1e-7 },
      methods: ['sic-dft', 'sic-esprit'],
    })
    for (const [label, { detections, sinrDb, iterations }] of Object.entries(full)) {
      expect(draft[label].detections.map(({ target }) => target)).toEqual(
        detections.map(({ target }) => target),
      )
      expect(Math.abs(draft[label].sinrDb - sinrDb)).toBeLessThan(0.15)
      spared += iterations - draft[label].iterations
    }
  }
  expect(spared).toBeGreaterThan(12)
})
