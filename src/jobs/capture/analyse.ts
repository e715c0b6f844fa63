import { z } from 'zod'
import { decode } from '../../core/capture/decode/decode'
import { InputError } from '../../core/messages/input-error'
import { analyseObservation } from '../../core/analysis/run-frame'
import type { FrameOptions, FrameResult } from '../../core/results/frame-result'
import { targetAt } from '../../core/scenario/motion'
import type { Scenario } from '../../core/scenario/scenario'
import type { Waveform } from '../../core/waveform/waveform'
import { captureFrameSchema, type CaptureFrame } from '../../shared/project/capture-item'
import { observationOf } from '../../shared/project/observation'
import { captureSettingsSchema, type CaptureSettings } from '../../shared/capture/settings'
import { parse } from '../../shared/schema/check'
import { parseScenario } from '../../shared/schema/scenario'
import type { JobHandler } from '../job'
import { mapSizeSchema } from '../run-scenario'
import { copyWarnings, motionWarnings, taperWarnings } from './frame-doubts'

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
  const isRelative = frame.isStartFound ?? settings.start === 'auto'
  const zeroAtPath = isRelative && !frame.lock && settings.zeroRangeM === 0
  const observation = { ...(decoded?.observation ?? read), zeroAtPath }
  const result = analyseObservation(observation, { ...scenario, targets }, options)
  const motion = frame.lock ? [] : motionWarnings(result, read, isRelative)
  const decisions = [...(decoded?.decisions ?? []), ...(result.decisions ?? [])]
  return {
    ...(frame.lock && { lock: frame.lock }),
    ...result,
    ...(decisions.length > 0 && { decisions }),
    warnings: [
      ...(decoded?.warnings ?? []),
      ...result.warnings,
      ...copyWarnings(result, read, settings.referenceAntenna !== undefined),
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
