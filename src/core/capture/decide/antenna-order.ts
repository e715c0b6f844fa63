/** Channels that are stored in another order than the array's make no plane waves, until they are put back. */
import { meanPower } from '../../detection/peak'
import { apertureOf } from '../../geometry/aperture'
import { strongestBeam } from '../../geometry/beams'
import { directionTo, freedomOf } from '../../geometry/direction'
import {
  type Complex,
  conjugate,
  energyOf,
  innerProduct,
  polar,
  powerOf,
  scaled,
  times,
} from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { metresPerSample } from '../../waveform/coverage'
import type { Files, Pairing } from '../sync/pairing'
import { fitsNoWorse, pathsOf } from './judge'
import type { Proposal } from './reading'

/** The share of a wavefront's power that another leaves: at most where they are one, and at least where they are not. */
const BENT = { plane: 0.02, none: 0.1 }
/** A path's phases are too noisy to judge below this SNR at each antenna. */
const LEAST_SNR = 300
/** Fewer spare phases than these may fit some order by chance. */
const LEAST_PHASES = 4
/** Every order is tried on so many antennas, and single exchanges on up to so many. */
const FEW = { all: 5, exchanges: 8 }

function permutations(items: number[]): number[][] {
  if (items.length === 1) return [items]
  return items.flatMap((first) =>
    permutations(items.filter((item) => item !== first)).map((rest) => [first, ...rest]),
  )
}

/** What cables and drivers do: a rotation, exchanged pairs or halves, rows for columns, or two channels exchanged. */
function ordersOf(count: number): number[][] {
  const all = [...Array(count).keys()]
  if (count <= FEW.all) return permutations(all)
  const exchanges = (count <= FEW.exchanges ? all : []).flatMap((a) =>
    all.slice(0, a).map((b) => all.map((at) => (at === a ? b : at === b ? a : at))),
  )
  const usual = all.flatMap((step) => [
    all.map((at) => (at + step) % count),
    all.map((at) => at ^ step),
    all.map((at) => (at % step) * (count / step) + Math.floor(at / step)),
  ])
  const isOrder = (order: number[]): boolean => all.every((channel) => order.includes(channel))
  const orders = [...usual, ...exchanges].filter(isOrder).flatMap((order) => [order, [...order].reverse()])
  return [...new Map(orders.map((order) => [order.join(), order])).values()]
}

const likeness = (a: Complex[], b: Complex[]): number =>
  powerOf(innerProduct(a, b)) / (energyOf(a) * energyOf(b))

/** The gains of each clear path that comes from a direction of its own, the reflector's first if one is named. */
function wavefrontsOf({ array, settings }: Files, pairing: Pairing): Complex[][] {
  const { paths, left, cells } = pathsOf(pairing)
  const { waveform } = pairing.capture
  const noise = (left * sum(paths.map(({ amplitudes }) => energyOf(amplitudes)))) / ((1 - left) * cells)
  const clear = paths.filter(({ amplitudes }) => meanPower(amplitudes) > LEAST_SNR * noise)
  const { reflectorRangeM } = array
  const delay =
    (pairing.frame.leadSamples ?? 0) +
    ((reflectorRangeM ?? NaN) + settings.zeroRangeM) / metresPerSample(waveform)
  const reflector = clear
    .filter((path) => Math.hypot(path.delaySamples - delay, path.dopplerBins) < 1.5)
    .slice(0, 1)
  if (reflectorRangeM !== undefined && reflector.length === 0) return []
  const distinct: Complex[][] = []
  for (const { amplitudes } of [...reflector, ...clear])
    if (distinct.every((other) => likeness(other, amplitudes) < 1 - BENT.none)) distinct.push(amplitudes)
  return distinct
}

export function* antennaOrder(files: Files, pairing: Pairing): Generator<Proposal> {
  const { array, settings, signals } = files
  const count = pairing.frame.antennas ?? 1
  if (count < 3 || settings.antennaOrder !== undefined || pairing.survey.echo !== 'found') return
  const aperture = apertureOf(files)
  const fronts = wavefrontsOf(files, pairing)
  const { reflectorRangeM: rangeM, reflectorAzimuthDeg: azimuthDeg, reflectorHeightM: heightM } = array
  const expected =
    rangeM === undefined
      ? undefined
      : directionTo(files, { rangeM, azimuthDeg, heightM })!.phases.map((phase) => polar(1, phase))
  const [reflector, others] = expected ? [fronts[0], fronts.slice(1)] : [undefined, fronts]
  const bentUnder = (order: number[], front: Complex[]): number => {
    const gains = order.map((channel, antenna) =>
      reflector
        ? scaled(
            times(times(front[channel], conjugate(reflector[channel])), expected![antenna]),
            1 / powerOf(reflector[channel]),
          )
        : front[channel],
    )
    return 1 - powerOf(strongestBeam(gains, aperture, 'all').amplitude) / meanPower(gains)
  }
  const asStored = [...Array(count).keys()]
  const spare = count - 1 - freedomOf(aperture)
  if (others.length * spare < LEAST_PHASES) return
  // Leakage is no plane wave in any order.
  const mayMiss = +((others.length - 1) * spare >= LEAST_PHASES)
  const fits = (order: number[]): boolean => {
    let misses = 0
    return others.every((front) => (misses += +!(bentUnder(order, front) < BENT.plane)) <= mayMiss)
  }
  const isPlane = fits(asStored)
  if (isPlane && !reflector) return
  // An order and its mirror image fit alike, unless the channels are so alike that the reflector shows which is right.
  const meritOf = (order: number[]): number =>
    reflector
      ? likeness(
          expected!,
          order.map((channel) => reflector[channel]),
        )
      : 0
  const [order, rival] = ordersOf(count)
    .filter(fits)
    .sort((a, b) => meritOf(b) - meritOf(a))
  if (!order) return
  const isSure = !rival || (1 - meritOf(order) < BENT.none && meritOf(order) - meritOf(rival) > BENT.none)
  if (isPlane && (!isSure || order.join() === asStored.join())) return
  const file = signals.rx.name
  yield {
    settings: { antennaOrder: order.join() },
    isAllowed: true,
    isPreferred: fitsNoWorse,
    said: (isApplied) => [
      { code: 'antenna-order', file, values: { order, isApplied } },
      ...(isSure ? [] : [{ code: 'antenna-mirror', file, values: { order: rival } } as const]),
    ],
  }
}
