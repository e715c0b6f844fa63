/** The scenario that `analyze` works by: the user's, one beside the recording, or else one with the waveform that the files show. */
import type { CaptureSettings } from '../core/capture/settings'
import type { Diagnostic } from '../core/diagnostics/catalogue'
import { InputError } from '../core/messages/input-error'
import type { Scenario } from '../core/scenario/scenario'
import { scenarioBeside } from '../formats/scenario-beside'
import { type FoundEstimates, withCard } from '../shared/capture/estimates'
import { assumption, guessText, openKeys } from '../shared/capture/guess'
import type { CapturePaths } from '../shared/capture/settings'
import type { RunJob } from '../shared/jobs/contract'
import { parse } from '../shared/schema/check'
import { quantity } from '../shared/schema/fields'
import { parseScenario } from '../shared/schema/scenario'
import { fileName } from '../shared/text/file-names'

export interface ChosenScenario {
  scenario: Scenario
  diagnostics: Diagnostic[]
}

/** A scenario as it was written, and where. */
interface Stated {
  json: unknown
  path?: string
}

export interface ScenarioSource {
  stated?: Stated
  carrier?: number | string
  /** For one that lies beside the recording. */
  readJson(path: string): Promise<unknown>
}

async function guessed(
  reads: CapturePaths,
  settings: CaptureSettings,
  carrier: object,
  runJob: RunJob,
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

/** A card's log gives what the user's scenario leaves out. */
function checked({ json, path }: Stated, estimates: FoundEstimates | null, carrier: object): ChosenScenario {
  if (estimates?.card) {
    const { json: filled, diagnostics } = withCard(json, estimates, carrier)
    return { scenario: parseScenario(filled, path), diagnostics }
  }
  const scenario = parseScenario(json, path)
  return { scenario: { ...scenario, waveform: { ...scenario.waveform, ...carrier } }, diagnostics: [] }
}

export async function chooseScenario(
  reads: CapturePaths,
  settings: CaptureSettings,
  source: ScenarioSource,
  estimates: FoundEstimates | null,
  runJob: RunJob,
): Promise<ChosenScenario> {
  const carrier =
    source.carrier === undefined
      ? {}
      : { carrierHz: parse(quantity('Hz', 1e3, 1e15), source.carrier, '--carrier') }
  if (source.stated) return checked(source.stated, estimates, carrier)
  const file = scenarioBeside(reads.rx)
  const read = async (path: string): Promise<ChosenScenario> =>
    checked({ json: await source.readJson(path), path }, estimates, carrier)
  // A file of that name that is no scenario is someone else's.
  const beside = file && (await read(file).catch(() => undefined))
  if (beside) return { ...beside, diagnostics: [{ code: 'scenario-beside', file }, ...beside.diagnostics] }
  const chosen = estimates?.card
    ? checked({ json: { name: fileName(estimates.path).slice(0, 190) } }, estimates, carrier)
    : await guessed(reads, settings, carrier, runJob)
  return file
    ? { ...chosen, diagnostics: [...chosen.diagnostics, { code: 'scenario-passed-over', file }] }
    : chosen
}
