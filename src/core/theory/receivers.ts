/** What each receiver that has a theory makes of a target among the noise, the site and the other targets. */
import { independentLooks } from '../detection/antenna-floor'
import { VISIBLE } from '../fitting/ground/ground'
import { searchThreshold } from '../fitting/likelihood/search'
import { apertureOf } from '../geometry/aperture'
import { ONE_ANTENNA } from '../geometry/array'
import { freedomOf } from '../geometry/direction'
import { smallCache } from '../numeric/cache'
import { powerOf } from '../numeric/complex'
import { fromDb } from '../numeric/decibels'
import { RandomStream } from '../numeric/random'
import { sum } from '../numeric/scalar'
import { drawCrossSectionRatio } from '../scenario/cross-sections'
import { cancellerOf } from '../scenario/detector'
import type { Scenario, Target } from '../scenario/scenario'
import { groundPowers, impairmentsOf } from '../simulation/site-echoes'
import { frameLayout, knownShare } from '../waveform/pattern'
import { frameSamples } from '../waveform/schedule'
import { withSufficientCp } from '../waveform/waveform'
import { mapPowers, noisePowerOf, type Source, sourcesOf } from './closed-forms'
import { type GroundFloor, groundFloor, groundRidge, swayIn, swayResidue, visibleShare } from './ground-terms'
import { type CfarModel, cfarModel, drawGamma, DRAWS, searchModel } from './needed-ratio'
import { processingGain } from './second-moment'

export type Cause = 'noise' | 'leakage' | 'ground' | 'targets' | 'prefix'

/** At one delay. All but `masking` are for a target of unit SNR. */
export interface Levels {
  peak: number
  /** The floor that the target itself leaves. */
  own: number
  /** The shares of its peak that the prefix and the ground's notch leave. */
  kept: { prefix: number; ground: number }
  /** The floor that stands for other echoes' peaks and sidelobes. */
  masking: { targets: number; leakage: number; ground: number }
}

export interface ReceiverModel
  extends Pick<CfarModel, 'neededAnywhere'>, Partial<Pick<CfarModel, 'cell' | 'neededAt'>> {
  /** The peak of a target of unit SNR that loses nothing. */
  gain: number
  /** The floor in each draw, and its mean by cause. The prefix's part lies within the others. */
  floors: Float64Array
  meanFloors: Record<Cause, number>
  levelsAt(delaySamples: number): Levels
}

/** `share` is that of the echo's energy which the receiver may use. */
type Modeller = (scenario: Scenario, dopplerBins: number, share: number) => ReceiverModel

const NO_MASKING = { targets: 0, leakage: 0, ground: 0 }
const swings = smallCache<Float64Array>()

/** A target's power over its mean, in each draw. */
export function swingsOf({ fluctuation }: Scenario, { class: kind }: Target): Float64Array {
  return swings(kind ?? fluctuation, () => {
    const random = new RandomStream(1)
    return Float64Array.from({ length: DRAWS }, () => {
      if (kind) return drawCrossSectionRatio(kind, random)
      return fluctuation === 'swerling1' ? powerOf(random.gaussian(1)) : 1
    })
  })
}

const gammas = smallCache<Float64Array>(8)

function drawFloors(steady: number, { floor, shape }: GroundFloor): Float64Array {
  const draws = gammas(String(shape), () => {
    const random = new RandomStream(2)
    return Float64Array.from({ length: DRAWS }, () => drawGamma(random, shape))
  })
  return draws.map((draw) => steady + floor * draw)
}

/** With the ground taken off first, nothing is reported that is still, or that its notch has taken most of. */
function notchOf(scenario: Scenario, dopplerBins: number): (delaySamples: number) => number {
  const canceller = cancellerOf(scenario.detector)
  const visible = visibleShare(scenario, dopplerBins, canceller !== 'static')
  if (!canceller) return visible
  return (delaySamples) => {
    const share = visible(delaySamples)
    return Math.abs(dopplerBins) < 0.5 || share < VISIBLE ? 0 : share
  }
}

/** A map and its CFAR. One that `cancels` rids it of the other targets' ISI and ICI, but must first find this one as it came. */
function mapModel(cancels: boolean): Modeller {
  return (scenario, dopplerBins, share) => {
    const { waveform, detector, targets, array } = scenario
    const canceller = cancellerOf(detector)
    const gain = share * processingGain(waveform, detector.window)
    const { leakageDb } = impairmentsOf(scenario)
    const leaks = leakageDb === undefined ? [] : [{ delaySamples: 0, dopplerBins: 0, snr: fromDb(leakageDb) }]
    const sources = sourcesOf(scenario)
    // The search of a patterned frame peels each point off, with its sidelobes and its QAM floor.
    const peels = knownShare(waveform) < 1
    const isLeftIn = (source: Source): boolean => !canceller || Math.abs(source.dopplerBins) >= 0.5
    function leftOf(points: Source[]): { floor: number; interference: number } {
      const { floor, interference } = mapPowers(
        cancels ? withSufficientCp(waveform) : waveform,
        points.filter(isLeftIn),
        0,
      )
      return { floor: peels ? interference : floor, interference }
    }
    const left = sources.map((source) => leftOf([source]))
    const groundLeft = canceller ? 1 - swayIn(scenario).steadyShare : 1
    const ground = canceller === 'adaptive' ? swayResidue(scenario) : groundFloor(scenario, groundLeft)
    const meanFloors = {
      noise: noisePowerOf(scenario),
      leakage: leftOf(leaks).floor,
      ground: ground.floor,
      targets: sum(left.map(({ floor }) => floor)),
      prefix: ground.interference + sum(left.map(({ interference }) => interference)),
    }

    const floors = drawFloors(meanFloors.noise + meanFloors.leakage, ground)
    left.forEach(({ floor }, index) => {
      const swing = swingsOf(scenario, targets[index])
      // Each target starts at another draw, so that they fluctuate independently.
      for (let draw = 0; draw < DRAWS; draw++) floors[draw] += floor * swing[(draw + index + 1) % DRAWS]
    })

    // A point's floor is the same at every antenna, and averaging over them does not smooth it.
    const [diffuse, alike] = [meanFloors.noise + meanFloors.ground, meanFloors.leakage + meanFloors.targets]
    const even = (diffuse / (diffuse + alike) || 0) / array.antennas
    const shares = Array.from({ length: array.antennas }, (_, at) =>
      at ? even : 1 - even * (array.antennas - 1),
    )
    const model = cfarModel(waveform, detector, array.antennas, independentLooks(shares, detector.pfa))

    const peakOf = (source: Source): Source & { peak: number } => ({
      ...source,
      peak: gain * mapPowers(waveform, [source], 0).coherent[0],
    })
    const hasRidge = canceller !== 'adaptive' && groundPowers(scenario).length > 0
    const [byTargets, byLeakage, byGround] = [
      ...[sources, leaks].map((points) =>
        model.masking(dopplerBins, peels ? [] : points.filter(isLeftIn).map(peakOf)),
      ),
      model.masking(dopplerBins, [], hasRidge ? groundRidge(scenario, gain, !canceller) : undefined),
    ]
    const visible = canceller ? notchOf(scenario, dopplerBins) : () => 1
    return {
      ...model,
      gain,
      floors,
      meanFloors,
      levelsAt(delaySamples) {
        const { coherent, floor } = mapPowers(waveform, [{ delaySamples, dopplerBins, snr: 1 }], 0)
        const kept = { prefix: coherent[0], ground: visible(delaySamples) ** 2 }
        const [targets, leakage, ground] = [byTargets, byLeakage, byGround].map((at) => at(delaySamples))
        return {
          peak: gain * kept.prefix * kept.ground,
          own: floor,
          kept,
          masking: { targets, leakage, ground },
        }
      },
    }
  }
}

/** Every other echo is fitted away, and the target's whole energy counts: its prefixes, its late tail, and all antennas. */
const wholeEchoModel: Modeller = (scenario, dopplerBins, share) => {
  const { waveform, detector, array } = scenario
  const stretch = frameSamples(waveform) / (waveform.subcarriers * waveform.symbols)
  const gain = share * frameLayout(waveform).known * stretch * array.antennas
  const aperture = apertureOf(scenario)
  // A beam does not average the ground's fading as a mean of the antennas' powers does.
  const [noise, residue] = [noisePowerOf(scenario), swayResidue({ ...scenario, array: ONE_ANTENNA })]
  const visible = notchOf(scenario, dopplerBins)
  return {
    neededAnywhere: searchModel(searchThreshold(detector.pfa, aperture), 2 + freedomOf(aperture)),
    gain,
    floors: drawFloors(noise, residue),
    meanFloors: { noise, ...NO_MASKING, ground: residue.floor, prefix: 0 },
    levelsAt(delaySamples) {
      const ground = visible(delaySamples)
      return { peak: gain * ground, own: 0, kept: { prefix: 1, ground }, masking: NO_MASKING }
    },
  }
}

export const RECEIVER_MODELS: Record<string, Modeller | undefined> = {
  dft: mapModel(false),
  'sic-dft': mapModel(true),
  'joint-ml': wholeEchoModel,
}
