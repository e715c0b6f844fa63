import { z } from 'zod'
import { copyDoubts, taperDoubts } from '../../core/analysis/recording-doubts'
import { analyseObservation, settledEchoModel } from '../../core/analysis/run-frame'
import { decode } from '../../core/capture/decode/decode'
import type { CaptureSettings } from '../../core/capture/settings'
import { merged } from '../../core/diagnostics/merge'
import { InputError } from '../../core/messages/input-error'
import type { FrameOptions, FrameResult } from '../../core/results/frame-result'
import { targetAt } from '../../core/scenario/motion'
import { ECHO_MODELS, type EchoModel, type Scenario } from '../../core/scenario/scenario'
import type { Waveform } from '../../core/waveform/waveform'
import { captureSettingsSchema } from '../../shared/capture/settings'
import type { JobRequest } from '../../shared/jobs/contract'
import { type CaptureFrame, captureFrameSchema } from '../../shared/project/capture-item'
import { observationOf } from '../../shared/project/observation'
import { parse } from '../../shared/schema/check'
import { parseScenario } from '../../shared/schema/scenario'
import type { JobHandler } from '../job'
import { mapSizeSchema } from '../run-scenario'

/** The echo model that the first of several frames settles for them all. Unknown data would hide what tells the models apart. */
export function modelShownBy(
  frame: CaptureFrame,
  scenario: Scenario,
  settings: CaptureSettings,
  onStep: (label: string) => void,
): EchoModel | undefined {
  if (settings.decode) return undefined
  return settledEchoModel(observationOf(frame, scenario, settings), scenario, () => onStep('Preparing'))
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
    ? scenario.targets.map((target) => targetAt(target, frame.timeS, scenario))
    : scenario.targets
  const isRelative = frame.isStartFound ?? settings.start === 'auto'
  const zeroAtPath = isRelative && !frame.lock && settings.zeroRangeM === 0
  const observation = { ...(decoded?.observation ?? read), zeroAtPath }
  const result = analyseObservation(observation, { ...scenario, targets }, options)
  const diagnostics = merged([
    ...(decoded?.diagnostics ?? []),
    ...result.diagnostics,
    ...copyDoubts(result, read, settings.referenceAntenna !== undefined),
    ...taperDoubts(result, read),
  ])
  return { ...(frame.lock && { lock: frame.lock }), ...result, diagnostics }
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

function parsed(request: JobRequest<'settleEchoModel'>): {
  scenario: Scenario
  settings: CaptureSettings
  frames: CaptureFrame[]
} {
  const stated = parseScenario(request.scenario)
  const settings = parse(captureSettingsSchema, request.settings)
  const frames = parse(z.array(captureFrameSchema), request.excerpt.frames, 'frames')
  // Left open, the symbols' phase is what the files showed.
  const { phaseCompensation = request.excerpt.waveform.phaseCompensation } = stated.waveform
  const scenario = { ...stated, waveform: { ...stated.waveform, phaseCompensation } }
  for (const frame of frames) checkCut(request.excerpt.waveform, scenario.waveform, frame)
  return { scenario, settings, frames }
}

export const settleEchoModel: JobHandler<'settleEchoModel'> = (request, context) => {
  const { scenario, settings, frames } = parsed(request)
  return modelShownBy(frames[0], scenario, settings, (label) => context.progress(0, label)) ?? null
}

export const analyseFrames: JobHandler<'analyseFrames'> = (request, context) => {
  const { scenario, settings, frames } = parsed(request)
  const maps = parse(mapSizeSchema.optional(), request.maps, 'maps')
  const settledModel = parse(z.enum(ECHO_MODELS).optional(), request.settledModel, 'settledModel')
  return frames.map((frame, done) =>
    analyseFrame(frame, scenario, settings, {
      maps: done === 0 ? maps : undefined,
      settledModel,
      onProgress: (share, label) => context.progress((done + share) / frames.length, label),
    }),
  )
}
