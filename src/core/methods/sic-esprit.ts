import { CANCELLATION_OPTIONS, cancelSuccessively } from '../fitting/cancellation'
import { ESPRIT_OPTIONS, espritDeclines, espritFinder } from './esprit'
import type { Method } from '../fitting/method'

export const sicEsprit: Method = {
  name: 'sic-esprit',
  title: 'SIC-ESPRIT',
  summary: 'Estimates by ESPRIT, rebuilds and cancels the interference, and repeats.',
  needsSamples: false,
  records: { fixed: 3.3, perAntenna: 3.9 },
  rendersEchoes: true,
  options: { ...ESPRIT_OPTIONS, ...CANCELLATION_OPTIONS },
  declines: espritDeclines,
  estimate: (frame, context) => cancelSuccessively(frame, context, espritFinder(context)),
}
