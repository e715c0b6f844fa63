import { z } from 'zod'
import { decode } from '../../core/capture/decode/decode'
import { hasTaper } from '../../core/capture/edges'
import { surveyOf } from '../../core/capture/survey'
import type { Observation } from '../../core/frame/observation'
import { wrap } from '../../core/numeric/scalar'
import { NOT_NOISE } from '../../core/methods/joint-ml'
import { InputError } from '../../core/messages/input-error'
import { analyseObservation } from '../../core/analysis/run-frame'
import type { FrameOptions, FrameResult } from '../../core/results/frame-result'
import { targetAt } from '../../core/scenario/motion'
import type { Scenario } from '../../core/scenario/scenario'
import { metresPerSample, mpsPerBin } from '../../core/waveform/coverage'
import type { Waveform } from '../../core/waveform/waveform'
import { captureFrameSchema, type CaptureFrame } from '../../shared/project/capture-item'
import { observationOf } from '../../shared/project/observation'
import { captureSettingsSchema, type CaptureSettings } from '../../shared/capture/settings'
import { parse } from '../../shared/schema/check'
import { parseScenario } from '../../shared/schema/scenario'
import type { JobHandler } from '../job'
import { mapSizeSchema } from '../run-scenario'

/** The strongest path is mostly leakage, a cable or the line of sight, and a start that is searched for puts it at range zero. */
function motionWarnings(
  { methods }: FrameResult,
  { waveform, received }: Observation,
  isRelative: boolean,
): string[] {
  const strongest = Object.values(methods)[0]?.detections[0]
  if (!strongest || Math.abs(strongest.velocityMps) < mpsPerBin(waveform) / 2) return []
  const offset =
    'Between two radios that motion is their carrier offset, which is in every velocity: --lock removes it.'
  if (isRelative)
    return [
      `the start was found on a path that moves, so ranges are relative to that path. Give --start to get true ranges. ${offset}`,
    ]
  const isDirect = 'samples' in received && Math.abs(strongest.rangeM) < metresPerSample(waveform) / 2
  return isDirect ? [`the strongest path lies at range zero, but moves. ${offset}`] : []
}

/** Most transmitters taper their symbols, and it matters only where a receiver has failed to explain the samples. */
function taperWarnings({ warnings }: FrameResult, read: Observation): string[] {
  const { waveform, received, reference, array } = read
  if (reference || 'grid' in received || !warnings.some((text) => text.includes(NOT_NOISE))) return []
  const samples = received.samples.subarray(0, received.samples.length / (array?.antennas ?? 1))
  const recorded = { ...read, received: { samples } }
  const { echo, delay } = surveyOf(recorded)
  if (echo !== 'found' || !hasTaper(recorded, samples, wrap(delay, -2, waveform.subcarriers))) return []
  return [
    'the strongest echo fades in and out at the edges of its symbols: the transmitter tapers them, which a grid does not show. Give TX as the samples that were sent.',
  ]
}

export function analyseFrame(
  frame: CaptureFrame,
  scenario: Scenario,
  settings: CaptureSettings,
  options: FrameOptions,
): FrameResult {
  const read = observationOf(frame, scenario, settings)
  const decoded = settings.decode ? decode(read, () => options.onProgress?.(0, 'Decoding')) : undefined
  const targets = settings.track
    ? scenario.targets.map((target) => targetAt(target, frame.timeS))
    : scenario.targets
  const result = analyseObservation(decoded?.observation ?? read, { ...scenario, targets }, options)
  const motion = frame.lock
    ? []
    : motionWarnings(result, read, frame.isStartFound ?? settings.start === 'auto')
  const decisions = [...(decoded?.decisions ?? []), ...(result.decisions ?? [])]
  return {
    ...(frame.lock && { lock: frame.lock }),
    ...result,
    ...(decisions.length > 0 && { decisions }),
    warnings: [
      ...(decoded?.warnings ?? []),
      ...result.warnings,
      // A large carrier offset looks like a taper.
      ...(motion.length > 0 ? motion : taperWarnings(result, read)),
    ],
  }
}

/** The keys of a waveform that decide which samples make a frame, and which row is which. */
const CUTTING_KEYS = [
  'subcarriers',
  'symbols',
  'cpSamples',
  'centred',
  'longCpExtraSamples',
  'longCpPeriod',
  'firstSymbol',
  'halfSubcarrierShift',
] as const

function checkCut(cutBy: Waveform, waveform: Waveform, { isDemodulated }: CaptureFrame): void {
  const hasOtherPhase = (cutBy.phaseCompensation === 'nr') !== (waveform.phaseCompensation === 'nr')
  const key =
    CUTTING_KEYS.find((name) => cutBy[name] !== waveform[name]) ??
    (isDemodulated && hasOtherPhase && 'phaseCompensation')
  if (!key) return
  throw new InputError(
    `waveform.${key}: the stored frames were read with ${cutBy[key] ?? 'none'}, not ${waveform[key] ?? 'none'}; import the capture again to change it`,
  )
}

export const analyseFrames: JobHandler<'analyseFrames'> = (request, context) => {
  const stated = parseScenario(request.scenario)
  const settings = parse(captureSettingsSchema, request.settings)
  const maps = parse(mapSizeSchema.optional(), request.maps, 'maps')
  const frames = parse(z.array(captureFrameSchema), request.excerpt.frames, 'frames')
  // Left open, the symbols' phase is what the files showed.
  const { phaseCompensation = request.excerpt.waveform.phaseCompensation } = stated.waveform
  const scenario = { ...stated, waveform: { ...stated.waveform, phaseCompensation } }
  for (const frame of frames) checkCut(request.excerpt.waveform, scenario.waveform, frame)
  return frames.map((frame, done) =>
    analyseFrame(frame, scenario, settings, {
      maps: done === 0 ? maps : undefined,
      onProgress: (share, label) => context.progress((done + share) / frames.length, label),
    }),
  )
}
