import { followsOn } from '../detection/spurs'
import { byAntenna, type Frame } from '../frame/frame'
import { LIMITS } from '../scenario/scenario'
import { foldedWindows } from '../waveform/ofdm'
import { delayTap } from '../waveform/waveform'
import { DFT_OPTIONS, dftFinder } from './dft'
import { estimateOnGrid, type Finder, gridsOf, searchGrid } from '../fitting/fixed-window'
import { type Method, samplesOf } from '../fitting/method'

/** The excess delay of the strongest peak beyond the prefix, in samples. */
function strongestExcess(frame: Frame, finder: Finder): number {
  const echoes = searchGrid(frame, frame.grid, finder)
  const excesses = echoes.map(({ delaySamples }) => delayTap(delaySamples) - frame.waveform.cpSamples)
  return excesses.find((excess) => excess > 0) ?? 0
}

export const tdcc: Method = {
  name: 'tdcc',
  title: 'TDCC',
  summary: 'Time-domain coherent compensation: folds the samples after each window onto its head.',
  needsSamples: true,
  records: { fixed: 0, perAntenna: 3.8 },
  options: {
    ...DFT_OPTIONS,
    lengthSamples: {
      kind: 'integer',
      min: 0,
      max: LIMITS.subcarriers,
      unit: 'samples',
      title: 'Compensation length',
      help: 'The samples to fold. By default, the excess delay of the strongest far peak.',
    },
  },

  declines: (frame) =>
    followsOn(frame) ? 'the symbols repeat, so folding would add false peaks' : undefined,

  estimate(frame, context) {
    const finder = dftFinder(context)
    const length = (context.options.lengthSamples as number | undefined) ?? strongestExcess(frame, finder)
    const waveform = { ...frame.waveform, windowAdvance: 0 }
    const grid = gridsOf(waveform, byAntenna(frame, samplesOf(frame)), (samples) =>
      foldedWindows(waveform, samples, length),
    )
    return estimateOnGrid(frame, grid, finder)
  },
}
