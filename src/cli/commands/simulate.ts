import type { Command } from 'commander'
import { MAX_FRAMES } from '../../core/capture/settings'
import { runJob } from '../../jobs/runner/in-process'
import { worded } from '../../shared/diagnostics/words'
import { parse } from '../../shared/schema/check'
import { integer } from '../../shared/schema/fields'
import { readScenario } from '../input'
import { printDiagnostics, printJson, printTable, showProgress } from '../output'

interface Options {
  rx: string
  tx: string
  parts?: string
  frames?: string
  json?: boolean
}

async function simulate(path: string, { frames, json, ...writes }: Options): Promise<void> {
  const request = {
    scenario: await readScenario(path),
    frames: parse(integer(1, MAX_FRAMES).optional(), frames, '--frames'),
    writes,
  }
  const { diagnostics, ...result } = await runJob('simulateFiles', request, { onProgress: showProgress })
  if (json) printJson({ ...result, warnings: worded(diagnostics).warnings })
  else {
    printTable({
      columns: ['File', 'Array', 'Shape'].map((title) => ({ title, isText: true })),
      rows: result.files.map(({ path, name, shape }) => [path, name, shape.join(' × ')]),
    })
  }
  printDiagnostics(diagnostics)
}

export function define(command: Command): void {
  command
    .description("write a scenario's received and transmitted signals to files")
    .argument('<scenario>', 'a scenario in JSON')
    .requiredOption(
      '--rx <file>',
      'the received samples: .npy, .npz, .mat, .sigmf, .sigmf-meta, .cf32 or .cf64',
    )
    .requiredOption('--tx <file>', 'the transmitted grid, or its samples in a format that has no grids')
    .option('--frames <n>', 'write a stack of this many frames, each with new symbols and noise')
    .option('--parts <file>', "the first frame's grid and its terms (free, isi, ici, noise): .npz or .mat")
    .option('--json', 'print one JSON document')
    .action(simulate)
}
