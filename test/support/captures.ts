import { writeFileSync } from 'node:fs'
import { expect } from 'vitest'
import { encodeNpy } from '../../src/formats/npy-codec'
import { runJob } from '../../src/jobs/runner/in-process'
import { captureSettingsSchema } from '../../src/shared/capture/settings'
import { analysisOf, checkSomeSound } from '../../src/shared/jobs/join-parts'
import { parseScenario } from '../../src/shared/schema/scenario'
import { inWords } from './words'

export async function analyseFiles(
  rx: string,
  tx: string | undefined,
  scenario: object,
  settings: object = {},
) {
  const part = await runJob('analysePart', {
    reads: { rx, tx },
    scenario: parseScenario(scenario),
    settings: captureSettingsSchema.parse(settings),
  })
  const analysis = analysisOf(checkSomeSound(part))
  return { ...inWords(analysis), results: analysis.results.map(inWords) }
}

/** The first method's detections in one frame of an analysis. */
export function detectionsOf({ results }, frame = 0): any[] {
  return (Object.values(results[frame].methods)[0] as any).detections
}

export function saveSamples(path: string, samples: Float64Array) {
  writeFileSync(path, encodeNpy(samples, { complex: true }))
  return path
}

/** `grid` is a symbol at a time, as the core keeps it. */
export function saveGrid(path: string, grid: Float64Array, rows: number) {
  writeFileSync(
    path,
    encodeNpy(grid, { complex: true, shape: [rows, grid.length / 2 / rows], fortranOrder: true }),
  )
  return path
}

/** The strongest detections are the targets, each within `tolerance` metres and metres a second. */
export function expectTargets(detections, targets, tolerance: number) {
  for (const { rangeM, velocityMps } of targets) {
    const errors = detections
      .slice(0, targets.length)
      .map((found) => Math.max(Math.abs(found.rangeM - rangeM), Math.abs(found.velocityMps - velocityMps)))
    expect(Math.min(...errors), `${rangeM} m, ${velocityMps} m/s`).toBeLessThan(tolerance)
  }
}
