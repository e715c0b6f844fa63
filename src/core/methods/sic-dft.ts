import { CANCELLATION_OPTIONS, cancelSuccessively } from '../fitting/cancellation'
import { DFT_OPTIONS, dftFinder } from './dft'
import type { Method } from '../fitting/method'

export const sicDft: Method = {
  name: 'sic-dft',
  title: 'SIC-DFT',
  summary: 'Detects on the map, rebuilds and cancels the interference, and repeats.',
  needsSamples: false,
  records: { fixed: 1.8, perAntenna: 3.9 },
  rendersEchoes: true,
  options: { ...DFT_OPTIONS, ...CANCELLATION_OPTIONS },
  estimate: (frame, context) => cancelSuccessively(frame, context, dftFinder(context)),
}
