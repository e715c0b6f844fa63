import type { Scenario } from '../../core/scenario/scenario'
import { coverage, type Coverage } from '../../core/waveform/coverage'
import { dataRateShare } from '../../core/waveform/pattern'
import { predict } from '../../core/theory/predict'
import { level, significant } from '../../core/messages/numbers'

export interface DerivedValue {
  title: string
  help: string
  value: string
  unit: string
}

function predictedValues(scenario: Scenario): DerivedValue[] {
  const { sinrDb, sidelobeFloorDb, caveats } = predict(scenario)
  const mark = caveats.length > 0 ? '*' : ''
  const predicted = (title: string, meaning: string, value: number | undefined): DerivedValue => ({
    title: title + mark,
    help: [meaning, ...caveats].join(' '),
    value: level(value),
    unit: 'dB',
  })
  return [
    predicted(
      'SINR',
      'What theory expects of the frame as received.',
      scenario.targets.length > 0 ? sinrDb : undefined,
    ),
    predicted(
      'Floor',
      'The mean level that theory expects of the plain DFT map, over the noise.',
      scenario.noise || scenario.targets.length > 0 ? sidelobeFloorDb : undefined,
    ),
  ]
}

/** What follows from a scenario without running it. Channel estimates have no prefix, and limits `ofPackets`. */
export function derivedValues(scenario: Scenario, isCapture: boolean, ofPackets?: Coverage): DerivedValue[] {
  const { rangeResolutionM, velocityResolutionMps, protectedRangeM, maxRangeM, maxVelocityMps } =
    ofPackets ?? coverage(scenario.waveform)
  const { pattern } = scenario.waveform
  const rounded = (value: number): string => significant(value, value < 1000 ? 3 : 4)
  return [
    {
      title: isCapture ? 'Range bin, full band' : 'Range bin',
      help: isCapture
        ? 'c / 2B over the waveform as entered. A signal that fills less of the band resolves less finely.'
        : 'Range resolution: c / 2B over the used band.',
      value: rounded(rangeResolutionM),
      unit: 'm',
    },
    {
      title: 'Velocity bin',
      help: 'Velocity resolution: one Doppler cycle in a frame.',
      value: rounded(velocityResolutionMps),
      unit: 'm/s',
    },
    ...(ofPackets
      ? []
      : [
          {
            title: 'Protected range',
            help: 'Echoes from within this range fit in the cyclic prefix.',
            value: rounded(protectedRangeM),
            unit: 'm',
          },
        ]),
    {
      title: 'Unambiguous',
      help: pattern
        ? 'Echoes past this range or speed fold back. A comb that is not staggered shortens the range, and gaps leave false peaks within the speed.'
        : 'Echoes past this range or speed fold back: a delay of one symbol, and half a Doppler cycle in a symbol. It is not how far the radar sees.',
      value: `${rounded(maxRangeM)} m, ±${rounded(maxVelocityMps)}`,
      unit: 'm/s',
    },
    ...(pattern && !isCapture
      ? [
          {
            title: 'Data rate',
            help: 'The data symbols sent, against the whole band with no prefix, gaps or reference signals.',
            value: rounded(100 * dataRateShare(scenario.waveform)),
            unit: '%',
          },
        ]
      : []),
    ...(isCapture ? [] : predictedValues(scenario)),
  ]
}
