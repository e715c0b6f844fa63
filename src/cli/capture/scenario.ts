/** The scenario that `analyze` works by: the user's, or else one with the waveform that the files show. */
import { InputError } from '../../core/messages/input-error'
import type { Scenario } from '../../core/scenario/scenario'
import { sampleRateHz } from '../../core/waveform/waveform'
import { runJob } from '../../jobs/runner/in-process'
import { type FoundEstimates, withCard } from '../../shared/capture/estimates'
import { guessText, openKeys } from '../../shared/capture/guess'
import type { CapturePaths, CaptureSettings } from '../../shared/capture/settings'
import { parse } from '../../shared/schema/check'
import { quantity } from '../../shared/schema/fields'
import { parseScenario } from '../../shared/schema/scenario'
import { fileName } from '../../shared/text/file-names'
import { counted, prefixed } from '../../shared/text/numbers'
import { readJsonOf, readScenario } from '../input'

export interface ChosenScenario {
  scenario: Scenario
  decisions: string[]
  warnings: string[]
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
  const assumed = {
    spacingHz: `nothing gives the sample rate, so ranges and velocities are for ${prefixed(sampleRateHz(waveform), 'S/s')}. Give the true one with --sample-rate`,
    carrierHz: `nothing gives the carrier, so velocities are for ${prefixed(waveform.carrierHz, 'Hz')}. Give the true one with --carrier`,
  }
  const frames = `${guess.knowsSymbols ? 'has' : 'is taken as'} ${counted(waveform.symbols, 'symbol')}`
  return {
    scenario,
    decisions: [
      `${guess.path} shows the waveform: ${guessText(guess)}. A frame ${frames}. --scenario gives another.`,
    ],
    warnings: openKeys(guess).map((key) => assumed[key]),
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
  const { json: filled, warnings } = withCard(json, found, 'with --carrier', carrier)
  return { scenario: parseScenario(filled, path), decisions: [], warnings }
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
  if (estimates?.card) return ofCard(estimates, options.scenario, carrier)
  if (options.scenario === undefined) return guessed(reads, settings, carrier)
  const scenario = await readScenario(options.scenario)
  return {
    scenario: { ...scenario, waveform: { ...scenario.waveform, ...carrier } },
    decisions: [],
    warnings: [],
  }
}
