/** At which of the places that the ambiguity function proposes a map's receivers put an echo. */
import { conjugate, plus, times } from '../numeric/complex'
import { sum } from '../numeric/scalar'
import type { Position } from '../waveform/steering'
import { type Aliases, imagesOf, movedTo, nearestOf, sharesRange, WORST_SCALLOP } from './ambiguity'
import {
  cellsApart,
  CLUSTER,
  type Finding,
  meanPower,
  onMap,
  opposite,
  ORIGIN,
  type Peak,
  shifted,
  wrapped,
} from './peak'
import type { Fitted, PeakFit } from './peak-fit'
import type { Periodogram } from './periodogram'

/** A place with this share of a peak's power may be its echo. */
const RIVAL = 0.5
/** Limits on work: places to compare, peaks to fit again together, and ways to begin that. */
const MOST = { places: 32, peaks: 10, starts: 4 }
/**
 * How much less a place may explain, in noise powers, and still be equal or be a doubt. The second makes it e⁻⁵ as
 * likely. No real echo fits its model to better than `share`.
 */
const TIE = { equal: 0.5, doubt: 5, share: 0.01 }
/** The direct path may be this much weaker than one of its cluster that comes ahead of it. */
const DIRECT_POWER = 0.1

const powerOf = ({ amplitudes }: Peak): number => meanPower(amplitudes)

function highestFirst(fit: PeakFit, positions: Position[]): Peak[] {
  return positions.map((position) => fit.peakAt(position)).sort((a, b) => powerOf(b) - powerOf(a))
}

/**
 * The highest cell may be an alias, since an echo loses power between the cells, and its neighbours add theirs. Paths
 * gather, so of the rival places, the highest that joins others is taken, and failing that the highest. `shown` is the
 * power that the map shows near a position.
 */
export function likeliestPlace(
  fit: PeakFit,
  aliases: Aliases,
  found: Peak,
  evidence: { shown: (position: Position) => number; threshold: number },
): Peak {
  const [{ exact, partial }, { shown, threshold }, { lattice }] = [aliases, evidence, fit.residual]
  const { delaySamples: across, dopplerBins: down } = fit.point.cell
  const least = RIVAL * powerOf(found)
  const images = imagesOf(found, partial, lattice).filter((image) => shown(image) > WORST_SCALLOP * least)
  if (images.length === 0) return found
  const rivals = highestFirst(fit, [found, ...images.slice(0, MOST.places)]).filter(
    (rival) => powerOf(rival) > least,
  )
  if (rivals.length <= 1) return found

  const [highest] = rivals
  const isCrowded = [-3, -2, -1, 1, 2, 3].some(
    (cells) =>
      fit.powerAt({ ...highest, delaySamples: highest.delaySamples + cells * across }, [opposite(highest)]) >
      threshold,
  )
  // A crowd of which nothing is fitted yet is likeliest around the direct path.
  const paths = [...fit.items.map(({ peak }) => peak), ...(isCrowded ? [ORIGIN] : [])]
  const reach = { delaySamples: CLUSTER.cells * across, dopplerBins: CLUSTER.dopplerCells * down }
  const joinsOthers = (place: Peak): boolean => {
    const twins = imagesOf(place, exact, lattice)
    const others = paths.filter((path) => twins.some((twin) => cellsApart(path, twin, lattice, reach) < 1))
    // A lone mover near one still path is common, so one path does not change its velocity.
    const changesSpeed = place !== highest && sharesRange(place, highest, [ORIGIN], fit.residual)
    return others.length > (changesSpeed && !isCrowded ? 1 : 0)
  }
  const joining = rivals.find(joinsOthers)
  const chosen = fit.climb(joining ?? highest)
  // An alias of an alias need not be one of the echo's, so a higher peak is asked in its turn.
  const isHigher = !joining && fit.apart(chosen, found) > 1 && powerOf(chosen) > powerOf(found)
  return isHigher ? likeliestPlace(fit, aliases, chosen, evidence) : chosen
}

/** The power that some of the fit's peaks explain together, less a price for each. */
function worthOf(fit: PeakFit, items: Fitted[], price: number): number {
  const peaks = items.map(({ peak }) => peak)
  const explained = (peak: Peak): number => {
    // 2·Re(α*·X) − α*·(the peaks' own response), where X has them put back.
    const [whole, left] = [fit.peakAt(peak, peaks).amplitudes, fit.peakAt(peak).amplitudes]
    const terms = peak.amplitudes.map(
      (value, antenna) => times(conjugate(value), plus(whole[antenna], left[antenna])).re,
    )
    return sum(terms) / terms.length
  }
  return sum(peaks.map(explained)) - price * items.length
}

/**
 * Where the aliases of echoes at one range coincide, their sum can top each echo. A greedy search takes it, and needs
 * more false peaks to make up for it. So the peaks that share a range with one are fitted afresh from each likely start.
 * Returns those peaks as they were; the fit keeps the best.
 */
export function refitAtRange(fit: PeakFit, aliases: Aliases, first: Fitted, price: number): Fitted[] {
  const { residual } = fit
  const shifts = [ORIGIN, ...aliases.partial.slice(0, MOST.places)]
  const family = new Set([first])
  for (const { peak } of family) {
    if (family.size > MOST.peaks) break
    for (const other of fit.items)
      if (sharesRange(peak, other.peak, [...shifts, ...aliases.exact], residual)) family.add(other)
  }
  const before = [...family]
  if (before.length === 1 || before.length > MOST.peaks) return before

  let best = { items: before, worth: worthOf(fit, before, price) + price / 2 }
  fit.remove(before)
  const images = before.flatMap(({ peak }) => imagesOf(peak, shifts, residual.lattice))
  const distinct = images.filter((a, index) => images.slice(0, index).every((b) => fit.apart(a, b) > 0.5))
  const places = highestFirst(fit, distinct).slice(0, MOST.places)
  for (const start of places.slice(0, MOST.starts)) {
    const items: Fitted[] = []
    for (let next = start; items.length < Math.min(before.length, MOST.starts) && powerOf(next) > price;) {
      items.push(fit.add(fit.climb(next)))
      fit.settle(items)
      next = highestFirst(fit, places)[0]
    }
    const worth = worthOf(fit, items, price)
    if (worth > best.worth) best = { items, worth }
    fit.remove(items)
  }
  fit.items.push(...best.items)
  return before
}

/** The power of the strongest among some peaks that is still and at zero delay. */
export function directPowerOf(peaks: Peak[], { matched, cell }: Periodogram, { exact }: Aliases): number {
  const isDirect = (peak: Peak): boolean =>
    exact.some((place) => cellsApart(peak, place, matched.lattice, cell) < 1)
  return Math.max(0, ...peaks.filter(isDirect).map(powerOf))
}

/**
 * Of the places that fit an echo as well as its own, the nearest. That may be up to a cell before zero delay, or further
 * in the direct path's cluster. Its alias is the next place that may be the echo.
 */
export function reportedPlace(
  found: Peak,
  point: Periodogram,
  { exact, partial }: Aliases,
  {
    noisePower,
    directPower,
    powerAt,
  }: { noisePower: number; directPower: number; powerAt?: (position: Position) => number },
): Pick<Finding, 'peak' | 'alias'> {
  const { matched, cell } = point
  const { lattice } = matched
  const [peak, power] = [wrapped(found, lattice), powerOf(found)]
  const period = Math.min(
    lattice.rows,
    ...exact.flatMap(({ delaySamples, dopplerBins }) =>
      delaySamples > 1 && Math.abs(dopplerBins) < 1e-3 ? delaySamples : [],
    ),
  )
  const fromEarliest = (place: Position): Position => {
    const isInCluster =
      Math.abs(place.dopplerBins) < CLUSTER.dopplerCells * cell.dopplerBins &&
      directPower > DIRECT_POWER * power
    const early = Math.min(period / 8, (isInCluster ? CLUSTER.cells : 1) * cell.delaySamples)
    return onMap(place, lattice, -early)
  }
  const rivals = partial
    .filter(({ level }) => level > RIVAL)
    .map((alias, rank) => {
      const position = onMap(shifted(peak, alias), lattice)
      return {
        position,
        loss: power - (powerAt && rank < MOST.places ? powerAt(position) : alias.level * power),
      }
    })
  const within = (noisePowers: number): Position[] => {
    const close = rivals.filter(({ loss }) => loss < Math.max(noisePowers * noisePower, TIE.share * power))
    return [peak, ...close.map(({ position }) => position)]
      .flatMap((place) => imagesOf(place, exact, lattice))
      .map(fromEarliest)
  }
  const nearest = nearestOf(within(TIE.equal))
  const others = within(TIE.doubt).filter((position) => cellsApart(position, nearest, lattice, cell) > 0.25)
  return { peak: movedTo(nearest, peak, point), alias: others.length > 0 ? nearestOf(others) : undefined }
}
