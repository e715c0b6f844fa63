// Shares out a frame's time among its stages, by the innermost function of each sample that belongs to one.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { CLI, folder, run } from './measure.mjs'

const STAGES = {
  reading: ['selectedFrames'],
  loading: ['loadFrame'],
  maps: ['estimateOnGrid', 'searchGrid', 'methodResult'],
  ground: ['withoutGround', 'Ground', 'hear', 'grow', 'stepFor', 'move'],
  searches: ['EchoSearch', 'searchStretch'],
  flaws: ['births'],
  objects: ['proposeBody', 'proposeRotor', 'relearned', 'pass'],
  echoes: ['analyseObservation'],
}
const stageNamed = (name) => Object.keys(STAGES).find((stage) => STAGES[stage].includes(name))

/** Each stage's part of `total`, on some frames that `analyze` is given. */
export function stagesOf(args, frames, total) {
  const profiling = ['--cpu-prof', '--cpu-prof-dir', folder, '--cpu-prof-name', 'profile']
  run(process.execPath, [...profiling, CLI, 'analyze', ...args, '--frames', String(frames), '--workers', '1'])
  const { nodes, samples } = JSON.parse(readFileSync(join(folder, 'profile'), 'utf8'))
  const stages = new Map()
  for (const { id, callFrame, children = [] } of nodes) {
    stages.set(id, stageNamed(callFrame.functionName) ?? stages.get(id))
    for (const child of children) stages.set(child, stages.get(id))
  }
  const counted = samples.flatMap((id) => stages.get(id) ?? [])
  const partOf = (stage) => (total * counted.filter((own) => own === stage).length) / counted.length
  return Object.fromEntries(Object.keys(STAGES).map((stage) => [stage, Number(partOf(stage).toPrecision(2))]))
}
