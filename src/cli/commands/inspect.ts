import type { Command } from 'commander'
import { SettingError } from '../../core/capture/settings'
import type { Gap } from '../../core/capture/signal'
import { counted, prefixed } from '../../core/messages/numbers'
import { runJob } from '../../jobs/runner/in-process'
import { FORMAT_LIST } from '../../shared/capture/formats'
import { guessText } from '../../shared/capture/guess'
import { captureSettingsSchema } from '../../shared/capture/settings'
import { worded } from '../../shared/diagnostics/words'
import { withoutEmptyColumns } from '../../shared/tables/table'
import { printDiagnostics, printJson, printLine, printTable } from '../output'

const SHOWN_VALUES = 3
const SHOWN_GAPS = 10

function valuesText(head: [number, number][], isComplex: boolean): string {
  const short = (value: number): string =>
    String(Number.isInteger(value) && Math.abs(value) < 1e10 ? value : Number(value.toPrecision(4)))
  const texts = head
    .slice(0, SHOWN_VALUES)
    .map(([re, im]) => short(re) + (isComplex ? `${im < 0 ? '' : '+'}${short(im)}j` : ''))
  return texts.join(', ') + (head.length > SHOWN_VALUES ? ', …' : '')
}

function printGaps(name: string, gaps: Gap[]): void {
  printLine()
  printLine(`${name} declares ${counted(gaps.length, 'gap')}:`)
  for (const { atSample, lostSamples } of gaps.slice(0, SHOWN_GAPS)) {
    const loss =
      lostSamples === undefined ? 'a break of unknown length' : `${counted(lostSamples, 'sample')} lost`
    printLine(`  before sample ${atSample}, ${loss}`)
  }
  if (gaps.length > SHOWN_GAPS) printLine(`  and ${gaps.length - SHOWN_GAPS} more, which --json lists`)
}

async function inspect(
  file: string,
  { json, ...options }: { type?: string; verify?: boolean; json?: boolean },
): Promise<void> {
  const { diagnostics, ...result } = await runJob('inspectFile', { reads: { file }, ...options }).catch(
    (error: unknown) => {
      if (error instanceof SettingError) error.message += ' (--type)'
      throw error
    },
  )
  const settings = captureSettingsSchema.parse({ rx: { type: options.type } })
  const isLog = result.arrays.some(({ card }) => card)
  const guess = isLog ? null : await runJob('guessWaveform', { reads: { rx: file }, settings })
  if (json)
    printJson({
      ...result,
      ...worded(diagnostics),
      ...(guess && { waveform: guess.keys, band: guess.band, standard: guess.standard }),
    })
  else {
    printLine(`${file}: ${result.format}, ${counted(result.arrays.length, 'numeric array')}`)
    const hertz = (value: number | undefined): string | undefined =>
      value ? prefixed(value, 'Hz', 7) : undefined
    const table = withoutEmptyColumns({
      title: file,
      columns: ['Array', 'Shape', 'Type', 'Sample rate', 'Carrier', 'First values'].map((title) => ({
        title,
        isText: true,
      })),
      rows: result.arrays.map(({ name, shape, type, channels, sampleRateHz, carrierHz, head }) => [
        name,
        (shape.join(' × ') || '1') + (channels ? ' channels' : ''),
        type,
        hertz(sampleRateHz),
        hertz(carrierHz),
        valuesText(head, type.startsWith('complex')),
      ]),
    })
    if (table.rows.length > 0) printTable(table)
    for (const { name, card } of result.arrays) {
      if (!card) continue
      const sender = card.sender ? `, from ${card.sender}` : ''
      printLine(
        `${name}: packets × subcarriers × antennas × streams, in ${prefixed(card.bandwidthHz, 'Hz')} over ${prefixed(card.seconds, 's')}${sender}`,
      )
    }
    for (const { name, gaps } of result.arrays) if (gaps) printGaps(name, gaps)
    if (guess) {
      printLine()
      printLine(`OFDM: ${guessText(guess)}`)
      printLine(`For a scenario: "waveform": ${JSON.stringify(guess.keys)}`)
    }
  }
  printDiagnostics(diagnostics)
}

export function define(command: Command): void {
  command
    .description('show the arrays that a file holds, and the waveform that its samples show')
    .argument('<file>', FORMAT_LIST)
    .option('--type <type>', 'read it as raw samples: cf32, cf64, ci16, ci8, cu8, ci16_be and so on')
    .option('--verify', "check a SigMF recording's checksum whatever its size")
    .option('--json', 'print one JSON document')
    .action(inspect)
}
