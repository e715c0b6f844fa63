import { reflectivityDb } from '../../core/geometry/site'
import { fixed, level, prefixed, significant } from '../../core/messages/numbers'
import { cancellerOf } from '../../core/scenario/detector'
import type { Scenario } from '../../core/scenario/scenario'
import type { SiteCoverage } from '../../core/theory/site-coverage'
import { dataRateShare, FULL_PATTERN, knownShare } from '../../core/waveform/pattern'
import { usedSubcarriers } from '../../core/waveform/waveform'
import type { CheckedReaches } from '../project/scenario-item'
import { LIMIT_WORDS } from '../text/coverage'
import type { Parameter } from './parameters'
import { type Table, withoutEmptyColumns } from './table'

export function reachTable({ methods }: SiteCoverage, checked: CheckedReaches): Table {
  const trials = new Map(Object.entries(checked))
  return withoutEmptyColumns({
    title: 'Reach',
    columns: [
      { title: 'Receiver', isText: true },
      {
        title: 'Reach',
        unit: 'm',
        decimals: 0,
        help: 'The furthest slant range at which 90% of frames find the target.',
      },
      { title: 'Limited by', isText: true },
      {
        title: 'Blind within',
        unit: 'm',
        decimals: 0,
        help: 'Nearer than this it is hidden, as above the beam.',
      },
      { title: 'Found there', unit: '%', decimals: 0, help: 'In simulated frames.' },
      { title: '95% interval', isText: true },
      { title: 'Trials', decimals: 0 },
    ],
    rows: Object.entries(methods).map(([label, { reachM, limitedBy, nearestM }]) => {
      const own = trials.get(label)
      return [
        label,
        reachM ?? undefined,
        limitedBy
          ? `${LIMIT_WORDS[limitedBy]}${reachM === 0 ? ', at every range' : ''}`
          : 'no figure from theory',
        nearestM || undefined,
        own && 100 * own.found,
        own?.interval.map((end) => fixed(100 * end, 0)).join(' to '),
        own?.trials,
      ]
    }),
  })
}

/** All that the answer rests on, in few enough rows for a part of a page. */
export function assumptions(scenario: Scenario, coverage: SiteCoverage): Parameter[] {
  const { waveform, site, radio, array, detector, targets, fluctuation } = scenario
  const { subject, rcsM2, leakageDb, groundDb } = coverage
  const { beamwidthDeg: across, verticalBeamwidthDeg: upward, windMps, terrain } = site
  const gammaDb = reflectivityDb(site)
  const short = (value: number, unit: string): string => `${significant(value, 4)}${unit}`
  const overNoise = (levelDb?: number): string =>
    levelDb === undefined ? 'none' : `${level(levelDb, 0)} dB over noise`
  const groups = {
    Signal: {
      Carrier: prefixed(waveform.carrierHz, 'Hz'),
      Band: `${prefixed(usedSubcarriers(waveform) * waveform.spacingHz, 'Hz', 3)}, ${waveform.constellation}`,
      'Prefix protects': `${fixed(coverage.protectedRangeM, 0)} m`,
      Integration: prefixed(coverage.integrationS, 's', 3),
      'Cells used': `${significant(100 * knownShare(waveform))}%`,
      'Data rate given up': `${significant(100 * overheadOf(scenario))}%`,
      Power: short(radio.txPowerDbm, ' dBm'),
      'Noise figure': short(radio.noiseFigureDb, ' dB'),
    },
    Site: {
      'Height, tilt': `${short(site.heightM ?? 0, ' m')}, ${short(site.tiltDeg ?? 0, '°')}`,
      Beam: [across, upward].map((width) => (width ? short(width, '°') : 'all round')).join(' × '),
      'Gain out, back': `${significant(radio.txGainDbi)}, ${significant(radio.rxGainDbi)} dBi`,
      'Receive antennas': String(array.antennas),
      Terrain:
        gammaDb === undefined
          ? 'none'
          : `${typeof terrain === 'string' ? terrain : 'flat'}, γ ${short(gammaDb, ' dB')}`,
      Wind: windMps ? short(windMps, ' m/s') : 'still',
      Ground: overNoise(groundDb),
      Leakage: overNoise(leakageDb),
      ...(site.transmitter && { Transmitter: 'apart' }),
    },
    'Target and detector': {
      'Cross-section': `${significant(rcsM2)} m², ${subject.class || fluctuation !== 'none' ? 'varying' : 'steady'}`,
      'Radial speed': short(subject.velocityMps, ' m/s'),
      Azimuth: short(subject.azimuthDeg ?? 0, '°'),
      'Other targets': String(Math.max(0, targets.length - 1)),
      'False alarms a cell': significant(detector.pfa),
      Window: detector.window,
      'Ground removal': cancellerOf(detector) ?? (detector.clutter ? 'none' : 'by joint-ml alone'),
    },
  }
  return Object.entries(groups).flatMap(([group, rows]) =>
    Object.entries(rows).map(([title, value]) => ({ path: title, group, title, value })),
  )
}

/** The share of the downlink's data that the pattern gives up. Sensing with the cell's own data gives up none. */
function overheadOf({ waveform }: Scenario): number {
  if (!waveform.pattern) return 0
  const { tdd, specialSymbols, slotSymbols } = waveform.pattern
  const plain = { ...waveform, pattern: { ...FULL_PATTERN, tdd, specialSymbols, slotSymbols } }
  return 1 - dataRateShare(waveform) / dataRateShare(plain)
}
