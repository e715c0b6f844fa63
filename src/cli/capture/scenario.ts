/** The scenario that `analyze` works by: the user's, one beside the recording, or else one with the waveform that the files show. */
import type { CaptureSettings } from '../../core/capture/settings'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import type { Scenario } from '../../core/scenario/scenario'
import { scenarioBeside } from '../../formats/scenario-beside'
import { runJob } from '../../jobs/runner/in-process'
import { type FoundEstimates, withCard } from '../../shared/capture/estimates'
import { assumption, guessText, openKeys } from '../../shared/capture/guess'
import type { CapturePaths } from '../../shared/capture/settings'
import { parse } from '../../shared/schema/check'
import { quantity } from '../../shared/schema/fields'
import { parseScenario } from '../../shared/schema/scenario'
import { fileName } from '../../shared/text/file-names'
import { readJsonOf, readScenario } from '../input'

export interface ChosenScenario {
  scenario: Scenario
  diagnostics: Diagnostic[]
}

async function guessed(
  reads: CapturePaths,
  settings: CaptureSettings,
  carrier: object,
): Promise<ChosenScenario> {
  if (settings.estimates)
    throw new InputError('--scenario: channel estimates do not show their waveform; give it')
  const found = await runJob('guessWaveform', { reads, settings })
  if (!found)
    throw new InputError('--scenario: no samples in these files show a cyclic prefix; give the waveform')
  const guess = { ...found, keys: { ...found.keys, ...carrier } }
  const scenario = parseScenario({ name: fileName(reads.rx).slice(0, 190), waveform: guess.keys })
  const { waveform } = scenario
  const values = { text: guessText(guess), symbols: waveform.symbols, knowsSymbols: guess.knowsSymbols }
  return {
    scenario,
    diagnostics: [
      { code: 'waveform-found', file: guess.path, values },
      ...openKeys(guess).map((key) => assumption(key, waveform)),
    ],
  }
}

/** The log gives what the user's scenario leaves out. */
async function ofCard(
  found: FoundEstimates,
  path: string | undefined,
  carrier: object,
): Promise<ChosenScenario> {
  const json =
    path === undefined ? { name: fileName(found.path).slice(0, 190) } : await readJsonOf('scenario', path)
  const { json: filled, diagnostics } = withCard(json, found, carrier)
  return { scenario: parseScenario(filled, path), diagnostics }
}

export async function chooseScenario(
  reads: CapturePaths,
  settings: CaptureSettings,
  options: { scenario?: string; carrier?: string },
  estimates: FoundEstimates | null,
): Promise<ChosenScenario> {
  const carrier =
    options.carrier === undefined
      ? {}
      : { carrierHz: parse(quantity('Hz', 1e3, 1e15), options.carrier, '--carrier') }
  const read = async (path?: string): Promise<ChosenScenario> => {
    if (estimates?.card) return ofCard(estimates, path, carrier)
    const scenario = await readScenario(path!)
    return { scenario: { ...scenario, waveform: { ...scenario.waveform, ...carrier } }, diagnostics: [] }
  }
  if (options.scenario !== undefined) return read(options.scenario)
  const file = scenarioBeside(reads.rx)
  // A file of that name that is no scenario is someone else's.
  const beside = file && (await read(file).catch(() => undefined))
  if (beside) return { ...beside, diagnostics: [{ code: 'scenario-beside', file }, ...beside.diagnostics] }
  const chosen = await (estimates?.card ? read() : guessed(reads, settings, carrier))
  return file
    ? { ...chosen, diagnostics: [...chosen.diagnostics, { code: 'scenario-passed-over', file }] }
    : chosen
}
