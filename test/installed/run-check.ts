import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '../e2e/harness'

/** Runs `farecho run` in a folder, where it leaves run.farecho. */
export function expectRunFindsTarget([command, ...args]: string[], cwd: string) {
  const targets = [{ rangeM: 600, velocityMps: 20, snrDb: 10 }]
  writeFileSync(join(cwd, 'scene.json'), JSON.stringify({ targets }))
  const run = ['run', 'scene.json', '--json', '--out', 'run.farecho']
  const { frames } = JSON.parse(execFileSync(command, [...args, ...run], { cwd, encoding: 'utf8' }))
  expect(frames[0].methods['sic-dft'].detections[0].rangeM).toBeCloseTo(600, 0)
}
