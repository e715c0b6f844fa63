import type { Scenario } from '../../core/scenario'
import { coverage } from '../../core/signal/waveform'
import { significant } from '../../shared/text/numbers'

export interface DerivedValue {
  title: string
  help: string
  value: string
  unit: string
}

/** What follows from a scenario without running it. */
export function derivedValues({ waveform }: Scenario, _isCapture: boolean): DerivedValue[] {
  const { rangeResolutionM, velocityResolutionMps, protectedRangeM, maxRangeM, maxVelocityMps } =
    coverage(waveform)
  const rounded = (value: number): string => significant(value, value < 1000 ? 3 : 4)
  return [
    {
      title: 'Range bin',
      help: 'Range resolution: c / 2B over the used band.',
      value: rounded(rangeResolutionM),
      unit: 'm',
    },
    {
      title: 'Velocity bin',
      help: 'Velocity resolution: one Doppler cycle in a frame.',
      value: rounded(velocityResolutionMps),
      unit: 'm/s',
    },
    {
      title: 'Protected range',
      help: 'Echoes from within this range fit in the cyclic prefix.',
      value: rounded(protectedRangeM),
      unit: 'm',
    },
    {
      title: 'Max range',
      help: 'The unambiguous range: a delay of one symbol.',
      value: rounded(maxRangeM),
      unit: 'm',
    },
    {
      title: 'Max velocity',
      help: 'The unambiguous velocity: half a Doppler cycle in a symbol.',
      value: `±${rounded(maxVelocityMps)}`,
      unit: 'm/s',
    },
  ]
}
