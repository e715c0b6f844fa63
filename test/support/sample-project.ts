import type { DisplayMap, FrameResult } from '../../src/core/results/frame-result'
import { emptyProject, type ProjectDocument } from '../../src/shared/project/document'
import { newItem } from '../../src/shared/project/item'
import { newRun } from '../../src/shared/project/run'
import { parseScenario } from '../../src/shared/schema/scenario'

function sampleMap(offset: number): DisplayMap {
  return {
    rangeM: { first: 0, step: 9.76, count: 128 },
    velocityMps: { first: -300, step: 9.38, count: 64 },
    powerDb: Float32Array.from({ length: 128 * 64 }, (_, cell) => 20 * Math.sin(cell + offset)),
  }
}

function sampleFrame(seed: number): FrameResult {
  const detections = [{ rangeM: 600.02, velocityMps: 19.97, snrDb: 10.1, target: 0 }]
  const history = [{ detections, residualDb: -Infinity, map: sampleMap(seed + 0.5) }]
  const result = { detections, iterations: 1, elapsedMs: 3, dynamicRangeDb: Infinity, sinrDb: NaN, history }
  return { methods: { dft: { method: 'dft', ...result, map: sampleMap(seed) } }, diagnostics: [] }
}

/** A project of made-up results, for tests of storage. */
export function sampleProject(pinnedRuns = 2): ProjectDocument {
  const runOf = (seed: number) => {
    const targets = [{ rangeM: 600, velocityMps: 20, snrDb: 10 }]
    return newRun(parseScenario({ seed, targets, methods: ['dft'] }), [sampleFrame(seed)])
  }
  const run = runOf(0)
  return {
    ...emptyProject(),
    scenarios: [{ ...newItem('Szene “ü” 雷达'), scenario: run.scenario, run }],
    pinnedRuns: Array.from({ length: pinnedRuns }, (_, index) => ({
      ...newItem(`Run ${index}`),
      run: index === 0 ? run : runOf(index),
    })),
    notes: [{ ...newItem('__proto__'), text: '{"$array": "x"}\n<b>text</b>' }],
  }
}
