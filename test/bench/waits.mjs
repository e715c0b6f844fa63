// What a user waits for from the command line and from the library, on a small and a large site.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { farecho, folder, here, python, rounded, saved } from './measure.mjs'

const library = createRequire(import.meta.url)('../../out/cli/library.js')
const mine = `${python} -B "${here('../../resources/receivers/dft.py')}"`

async function secondsOf(call) {
  const started = performance.now()
  await call()
  return rounded((performance.now() - started) / 1e3)
}

/** A program that loads all three arrays and finds nothing, so that its time is the exchange's. */
function exchangeMs() {
  const script = `import json, sys, numpy\nfor line in sys.stdin: dict(numpy.load(json.loads(line)["frame"])); print(json.dumps(dict(detections=[])))`
  const study = {
    scenario: { methods: ['dft'] },
    sweep: { parameter: 'detector.pfa', values: [1e-4] },
    trials: 2000,
  }
  const words = ['--receiver', `idle=${python} -c '${script}'`, '--workers', '1', '--json']
  return JSON.parse(farecho('study', saved('idle.json', study), ...words).stdout).timing[0].methods.idle
    .elapsedMs
}

export async function waits() {
  const rows = []
  for (const [size, scenario] of Object.entries(JSON.parse(readFileSync(here('waits.json'), 'utf8')))) {
    const [file, rx, tx, project] = [
      saved('site.json', scenario),
      ...['rx.npy', 'tx.npy', `${size}.farecho`].map((name) => join(folder, name)),
    ]
    const study = {
      scenario,
      sweep: { parameter: 'targets.0.rangeM', values: [400, 800] },
      series: { parameter: 'site.windMps', values: [2, 8] },
      trials: 2,
    }
    farecho('simulate', file, '--rx', rx, '--tx', tx, '--frames', '2')
    const jobs = {
      run: [['run', file], () => library.run(scenario)],
      'run, with the Python example': [
        ['run', file, '--receiver', `mine=${mine}`],
        () => library.run(scenario, { receivers: { mine } }),
      ],
      'analyze, two frames': [
        ['analyze', rx, '--tx', tx, '--scenario', file],
        () => library.analyze(rx, { tx, scenario }),
      ],
      coverage: [['coverage', file], () => library.coverage(scenario)],
      'study, 8 trials in a series': [
        ['study', saved('study.json', study), '--out', project],
        () => library.study(study),
      ],
      'export of its figures': [['export', project, '--dir', join(folder, size)]],
    }
    for (const [job, [words, call]] of Object.entries(jobs)) {
      const command = rounded(farecho(...words).wallMs / 1e3)
      rows.push({
        size,
        job,
        command,
        ...(call && { library: await secondsOf(call), again: await secondsOf(call) }),
      })
    }
  }
  console.log('\nSeconds that a user waits')
  console.table(rows)
  console.log(`The exchange with a Python program, on the default frame: ${rounded(exchangeMs())} ms a trial`)
}
