/** An estimate of a run's working memory, in records of 16 bytes a sample. The counts are measured peaks. */
import { GROUND_RECORDS } from '../fitting/ground/ground'
import type { Frame } from '../frame/frame'
import { MOST_BYTES } from '../kernels/heap'
import { InputError } from '../messages/input-error'
import { METHODS } from '../methods/registry'
import { sum } from '../numeric/scalar'
import { cancellerOf, type Detector } from '../scenario/detector'
import type { MethodEntry, Scenario } from '../scenario/scenario'
import { knownShare } from '../waveform/pattern'
import { recordSamples } from '../waveform/schedule'
import { type Waveform, waveformFor } from '../waveform/waveform'
import { swayBytes } from './ground'

/** Where a frame comes from: the simulator, or a recording of one of these kinds. */
export type FrameSource = 'simulation' | 'samples' | 'grid'

const SIMULATOR_RECORDS = 3
/** A method that holds little peaks while it is scored. This much of that, for each antenna, goes to the truth. */
const SCORING = { fixed: 0, perAntenna: 2.9, truth: 0.8 }
/** For a pattern's point response, and for each further map that zero padding amounts to. */
const EXTRA_RECORDS = { pattern: 3.2, padding: 1.4 }

function recordBytes(waveform: Waveform): number {
  return 16 * recordSamples(waveform)
}

/** A frame holds what was sent, and a record and a grid for each antenna. */
function frameBytes(
  { waveform, array }: Pick<Scenario, 'waveform' | 'array'>,
  record: number,
  sentGrids = 1,
): number {
  const grid = 16 * waveform.subcarriers * waveform.symbols
  return array.antennas * (record + grid) + sentGrids * grid
}

/** What a method and its scoring hold at once, beyond the frame. */
function workingRecords(
  { waveform, array, detector }: Pick<Scenario, 'waveform' | 'array' | 'detector'>,
  entry: MethodEntry,
  source: FrameSource,
): number {
  const { fixed, perAntenna } = METHODS.find(({ name }) => name === entry.method)?.records ?? SCORING
  const spared = fixed === 0 && source !== 'simulation' ? SCORING.truth : 0
  const forPattern = knownShare(waveform) < 1 ? EXTRA_RECORDS.pattern : 0
  const forPadding = EXTRA_RECORDS.padding * (detector.zeroPadding ** 2 - 1)
  const forGround = cancellerOf(detector)
    ? GROUND_RECORDS.fixed + GROUND_RECORDS.perAntenna * array.antennas
    : 0
  return fixed + (perAntenna - spared) * array.antennas + forPattern + forPadding + forGround
}

export function estimatedBytes(scenario: Scenario, source: FrameSource = 'simulation'): number {
  const { waveform, array } = scenario
  const methods = scenario.methods.filter((entry) => source === 'simulation' || !entry.sufficientCp)
  const sizeFor = (entry: Partial<MethodEntry>): number => recordBytes(waveformFor(entry, waveform))
  const sentGrids = source === 'simulation' && waveform.pattern?.data === 'unknown' ? 2 : 1
  const sway = source === 'simulation' ? swayBytes(scenario) : 0
  if (methods.length === 0) return (sentGrids + array.antennas + SIMULATOR_RECORDS) * sizeFor({}) + sway
  // Each prefix has a frame of its own.
  const frames = [...new Set(methods.map(sizeFor))].map((bytes) =>
    frameBytes(scenario, source === 'grid' ? 0 : bytes, sentGrids),
  )
  const working = methods.map((entry) => workingRecords(scenario, entry, source) * sizeFor(entry))
  return sum(frames) + Math.max(sway, ...working)
}

/** Whether a method could fit the ground on a frame, though no canceller was asked for. */
export function hasRoomForGround(
  { waveform, array }: Frame,
  entry: MethodEntry,
  detector: Detector,
): boolean {
  const bytes = recordBytes(waveform)
  const records = workingRecords(
    { waveform, array, detector: { ...detector, clutter: 'adaptive' } },
    entry,
    'samples',
  )
  return frameBytes({ waveform, array }, bytes) + records * bytes <= MOST_BYTES
}

/** Refuses a scenario that will not fit, before any work is done. With no methods, it is only simulated. */
export function checkMemory(scenario: Scenario, source: FrameSource = 'simulation'): void {
  const bytes = estimatedBytes(scenario, source)
  if (bytes <= MOST_BYTES) return
  if (source === 'simulation' && swayBytes(scenario) > bytes / 2) {
    throw new InputError(
      `impairments.clutterRangeM: ground that sways out to there needs about ${(bytes / 1e9).toFixed(1)} GB of working memory, and there is ${(MOST_BYTES / 1e9).toFixed(1)} GB.`,
    )
  }
  const {
    waveform: { subcarriers, symbols },
    array: { antennas },
  } = scenario
  const size = `${subcarriers} subcarriers × ${symbols} symbols${antennas > 1 ? ` × ${antennas} antennas` : ''}`
  const fitting = Math.floor(((symbols + 1) * MOST_BYTES) / bytes) - 2
  throw new InputError(
    `waveform.symbols: ${size} need about ${(bytes / 1e9).toFixed(1)} GB of working memory, and there is ${(MOST_BYTES / 1e9).toFixed(1)} GB. Up to ${fitting} symbols fit.`,
  )
}
