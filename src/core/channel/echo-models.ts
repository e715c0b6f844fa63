import type { EchoModel } from '../scenario/scenario'
import { hasTails, type Schedule } from '../waveform/schedule'
import type { EchoRenderer, EchoSource, RenderOptions } from './echo-renderer'
import { streamRenderer } from './stream-echo'
import { symbolRenderer } from './symbol-echo'

const MODELS: Record<EchoModel, (source: EchoSource, options: RenderOptions) => EchoRenderer> = {
  ideal: (source) => symbolRenderer(source, hasTails(source.waveform)),
  bandlimited: (source, options) => streamRenderer(source, options),
  physical: (source, options) => streamRenderer(source, { migrates: true, ...options }),
}

/** Channel estimates are no stream to delay, so the paper's ramp across each symbol is the only model that they can follow. */
export function onlyEchoModel(waveform: Schedule): EchoModel | undefined {
  return waveform.packetTimesS && 'ideal'
}

export function echoRenderer(
  model: EchoModel,
  source: EchoSource,
  options: RenderOptions = {},
): EchoRenderer {
  return MODELS[onlyEchoModel(source.waveform) ?? model](source, options)
}
