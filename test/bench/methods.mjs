// Times the built CLI's methods beside the NumPy reference, on the same frames and one thread each, then measures how
// time and memory scale. Arguments choose among the parts: small, large, scaling, nr, cores, antennas, recordings,
// targets, outdoors, passive, waits.
import { cpus } from 'node:os'
import { join } from 'node:path'
import { antennas, cores, nr, recordings, targetsOf } from './full-frames.mjs'
import {
  CLI,
  farecho,
  folder,
  here,
  median,
  perFrame,
  python,
  pythonEnv,
  rounded,
  run,
  saved,
} from './measure.mjs'
import { outdoors } from './outdoors.mjs'
import { passive } from './passive.mjs'
import { stagesOf } from './stages.mjs'
import { waits } from './waits.mjs'

const target = (rangeM, velocityMps) => ({ rangeM, velocityMps, snrDb: 10 })

/** Simulates frames, and returns functions that time a method on them. FarEcho has its defaults, and the baseline is told the echo model. */
function record({ targets, ...scenario }, frames) {
  const [rx, tx] = [join(folder, 'rx.npy'), join(folder, 'tx.npy')]
  const scene = saved('scene.json', { ...scenario, targets, echoModel: 'ideal' })
  farecho('simulate', scene, '--rx', rx, '--tx', tx, '--frames', String(frames))
  const file = saved('scenario.json', { ...scenario, targets })
  return {
    ours(method) {
      const args = [rx, '--tx', tx, '--scenario', file, '--methods', method]
      const result = perFrame(args, Math.ceil(frames / 4), frames)
      const missed = result.frames.flatMap(({ methods }) => methods[method].missed).length
      return {
        ...result,
        missed: missed / (frames * targets.length),
        stages: () => stagesOf(args, frames, result.ms),
      }
    },
    baseline(method) {
      const settings = [scenario.waveform.cpSamples, scenario.detector.pfa, method].map(String)
      return JSON.parse(run(python, ['-B', here('baseline.py'), rx, tx, ...settings], pythonEnv).stdout)
    },
  }
}

function compare(title, scenario, frames, methods) {
  const timers = record(scenario, frames)
  const rows = methods.map((method) => {
    const [ours, baseline] = [timers.ours(method), timers.baseline(method)]
    const row = {
      'FarEcho, ms': rounded(ours.ms),
      'NumPy, ms': rounded(baseline.ms),
      'times faster': rounded(baseline.ms / ours.ms),
      missed: rounded(ours.missed),
      'FarEcho, MB': Math.round(ours.peakMb),
      'NumPy, MB': Math.round(baseline.peakMb),
      ...ours.stages(),
    }
    return [method, row]
  })
  console.log(`\n${title}: one more frame`)
  console.table(Object.fromEntries(rows))
}

const SMALL = {
  waveform: { cpSamples: 9 },
  detector: { pfa: 1e-4 },
  targets: [target(600, 20), target(800, -35)],
}
const wide = (subcarriers, symbols) => ({
  waveform: { subcarriers, symbols, cpSamples: (9 * subcarriers) / 128 },
  detector: { pfa: 1e-7 },
  targets: [target(300, 10), ...SMALL.targets],
})

function scaling() {
  const methods = ['dft', 'sic-dft', 'sic-esprit', 'joint-ml']
  const [few, many] = [wide(512, 64), wide(2048, 160)].map((scenario, index) =>
    methods.map(record(scenario, index ? 5 : 30).ours),
  )
  console.log('\nTen times the cells')
  const growth = (index) => ({
    '512×64, ms': rounded(few[index].ms),
    '2048×160, ms': rounded(many[index].ms),
    ratio: rounded(many[index].ms / few[index].ms),
  })
  console.table(Object.fromEntries(methods.map((method, index) => [method, growth(index)])))

  const study = (trials, workers) => {
    const sweep = { parameter: 'snrDb', values: [0, 10] }
    const file = saved('study.json', {
      scenario: SMALL,
      sweep,
      methods: ['dft', 'sic-dft', 'joint-ml'],
      trials,
    })
    const { wallMs, peakMb } = farecho('study', file, '--workers', String(workers), '--json')
    return { trials: 2 * trials, workers, seconds: rounded(wallMs / 1e3), MB: Math.round(peakMb) }
  }
  const runs = [study(400, 1), study(4000, 1), study(4000, 2), study(16000, 1), study(16000, 2)]
  console.log('\nA study')
  console.table(runs)
  console.log(`Ten times the trials: ${rounded(runs[1].seconds / runs[0].seconds)} times the time`)
  for (const [one, two] of [runs.slice(1, 3), runs.slice(3)]) {
    console.log(`Two workers, ${one.trials} trials: ${rounded(one.seconds / two.seconds)} times as fast`)
  }

  const startUps = Array.from({ length: 9 }, () => run(process.execPath, [CLI, '--version']).wallMs)
  console.log(`farecho --version: ${Math.round(median(startUps))} ms`)
}

function targets() {
  const rows = [10, 100].map((count) => {
    const scene = targetsOf(count).map(({ rangeM, velocityMps }) => target(rangeM / 3, 2.5 * velocityMps))
    const { ms, missed } = record({ ...SMALL, targets: scene }, count > 10 ? 4 : 40).ours('joint-ml')
    return { targets: count, ms: rounded(ms), missed: rounded(missed) }
  })
  console.log(
    `\n128×64, joint-ml: ${rounded(rows[1].ms / rows[0].ms)} times the time for ten times the targets`,
  )
  console.table(rows)
}

const PARTS = {
  small: () => compare('128×64, two targets', SMALL, 240, ['dft', 'sic-dft', 'sic-esprit', 'joint-ml']),
  large: () =>
    compare('4096×256, three targets', wide(4096, 256), 4, ['dft', 'sic-dft', 'esprit', 'joint-ml']),
  scaling,
  nr,
  cores,
  antennas,
  recordings,
  targets,
  outdoors,
  passive,
  waits,
}
const versions = run(python, [
  '-c',
  'import numpy, scipy; print(f"NumPy {numpy.__version__}, SciPy {scipy.__version__}")',
])
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${versions.stdout.trim()}`)
const chosen = process.argv.slice(2)
for (const [name, part] of Object.entries(PARTS))
  if (chosen.length === 0 || chosen.includes(name)) await part()
