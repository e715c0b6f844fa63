import { METHODS } from '../methods/registry'
import { cancellerOf } from '../scenario/detector'
import { IMPAIRMENT_KEYS, type Impairments } from '../scenario/impairments'
import { hasSiteEchoes, type Scenario, type Target } from '../scenario/scenario'
import { impairmentsOf } from '../simulation/site-echoes'
import { frameSeconds, symbolSamples } from '../waveform/schedule'
import { coverage, metresPerSample } from '../waveform/coverage'
import { frameLayout, knownShare, runLength } from '../waveform/pattern'
import { delayTap } from '../waveform/waveform'

function thoseThatApply(cases: [applies: boolean, text: string][]): string[] {
  return cases.flatMap(([applies, text]) => (applies ? [text] : []))
}

function isNoPoint({ lengthM, rotors }: Target): boolean {
  return Boolean(lengthM || rotors)
}

/** Where a simulation of this scenario will part from the closed forms, and why. */
export function theoryCaveats(scenario: Scenario): string[] {
  const { waveform, targets, detector, impairments } = scenario
  const impaired = hasSiteEchoes(scenario) || Object.keys(impairments).some((key) => key !== 'clutterRangeM')
  const { known, sent } = frameLayout(waveform)
  const pastSymbol = targets.some(
    ({ rangeM }) => delayTap(rangeM / metresPerSample(waveform)) > symbolSamples(waveform),
  )
  const caveats: [boolean, string][] = [
    [
      (scenario.echoModel ?? 'ideal') !== 'ideal',
      'SINR, floor and PSLR assume the ideal echo. A bandlimited one adds ICI from Doppler and from soft symbol edges.',
    ],
    [
      knownShare(waveform) < 1,
      'With gaps or combs, SINR, floor and PSLR are approximate, and leave out the false peaks.',
    ],
    [
      known < sent,
      'The Cramér-Rao bound leaves out the unknown data, which a late echo spreads over the known cells.',
    ],
    [
      runLength(waveform) > 1,
      'Repeated symbols gather the floor into ridges at the velocities of the targets. The theory gives its mean.',
    ],
    [
      scenario.array.antennas > 1,
      'SINR, floor, PSLR and the link budget are for one antenna. The Cramér-Rao bound is for all.',
    ],
    [detector.filter !== 'matched', 'Floor and PSLR are for the matched filter.'],
    [
      cancellerOf(detector) !== undefined,
      'SINR, floor, PSLR and the bound leave out the removal of the ground.',
    ],
    [impaired, 'SINR, floor, PSLR and the bound leave out the impairments.'],
    [
      targets.some(isNoPoint),
      'The theory, and the measured SINR, floor and PSLR, take each target for a point, with no length and no rotors.',
    ],
    [detector.window !== 'rectangular', 'PSLR is for the map without its window.'],
    [pastSymbol, 'An echo more than a symbol late makes no peak. The theory counts only its interference.'],
    [
      scenario.fluctuation === 'swerling1' || targets.some((target) => target.class),
      'The Cramér-Rao bound is for a target at its mean power.',
    ],
  ]
  return thoseThatApply(caveats)
}

const COUNTED: (keyof Impairments)[] = ['leakageDb', 'clutterDb', 'clutterRangeM']

/** What a method's budget cannot count for this target among the scenario's. With any of these it gives no range. */
export function budgetOmissions(scenario: Scenario, subject: Target, method: string): string[] {
  const { waveform, targets, detector, impairments, echoModel } = scenario
  const { rangeResolutionM, maxVelocityMps } = coverage(waveform)
  const speed = Math.abs(subject.velocityMps)
  const uncounted = (Object.keys(IMPAIRMENT_KEYS) as (keyof Impairments)[])
    .filter((key) => impairments[key] !== undefined && !COUNTED.includes(key))
    .filter((key) => !('needs' in IMPAIRMENT_KEYS[key]))
    .map((key) => IMPAIRMENT_KEYS[key].title.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()))
  const { known, sent, symbols } = frameLayout(waveform)
  const symbolsKnown = symbols.filter(({ knownRows }) => knownRows.length > 0).length
  const { clutterDb, windMps, clutterSpreadDb } = impairmentsOf(scenario)
  const hasGround = clutterDb !== undefined
  const canceller = cancellerOf(detector)
  const fitsGround = METHODS.some((each) => each.name === method && each.fitsGround)
  const isLeftIn = canceller === 'static' ? Boolean(windMps) : !canceller
  // A patterned frame's search peels off some of the ground's peaks, and a fit without the ground takes them for targets.
  const isPoints =
    isLeftIn && (fitsGround ? Boolean(canceller ?? detector.clutter) : knownShare(waveform) < 1)
  return [
    ...uncounted,
    ...thoseThatApply([
      [[subject, ...targets].some(isNoPoint), "targets' lengths and rotors"],
      [hasGround && Boolean(clutterSpreadDb) && !fitsGround && canceller !== 'adaptive', 'clutter spread'],
      [hasGround && isPoints, 'ground that is not taken off, and is fitted as points'],
      [known < sent && (fitsGround || canceller !== undefined), 'the interference of unknown data'],
      [
        !fitsGround && detector.filter !== 'matched' && waveform.constellation !== 'QPSK',
        `the ${detector.filter} filter`,
      ],
      // With half of the symbols or more, no false peak in velocity has over 2/π of the true one's amplitude.
      [2 * symbolsKnown < waveform.symbols, 'the false peaks of so few known symbols'],
      [speed >= maxVelocityMps, 'a velocity that aliases'],
      [
        echoModel === 'physical' && speed * frameSeconds(waveform) > rangeResolutionM / 2,
        'motion through range bins',
      ],
    ]),
  ]
}
