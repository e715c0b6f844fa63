import { aliasesOf, imagesOf, sharesRange } from '../detection/ambiguity'
import { strongestFirst } from '../detection/find-echoes'
import { layoutOf } from '../detection/layout'
import { cellsApart, CLUSTER, MOST_DETECTIONS, ORIGIN, resolutionOf } from '../detection/peak'
import type { Diagnostic } from '../diagnostics/catalogue'
import type { Shift } from '../diagnostics/receivers'
import type { Estimate } from '../fitting/method'
import type { Frame } from '../frame/frame'
import { apertureOf } from '../geometry/aperture'
import { evenSpacing } from '../geometry/array'
import { directionTo, hasTwin, unaliasedDeg } from '../geometry/direction'
import { powerOf } from '../numeric/complex'
import { wrap } from '../numeric/scalar'
import type { Detection, MethodResult } from '../results/frame-result'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import { frameSamples } from '../waveform/schedule'
import type { Echo, Position } from '../waveform/steering'
import { sampleRateHz } from '../waveform/waveform'

function describeShift({ waveform }: Frame, from: Position, to: Position): Shift {
  const [samples, bins] = [to.delaySamples - from.delaySamples, to.dopplerBins - from.dopplerBins]
  return {
    rangeM: Math.abs(samples) > 0.5 ? samples * metresPerSample(waveform) : 0,
    velocityMps: Math.abs(bins) > 0.25 ? bins * mpsPerBin(waveform) : 0,
  }
}

/** Two aliases with this share of their echoes' power can add up to a higher peak than either echo. */
const HIGH_ALIAS = 0.7
/** The paths of a cluster can add up at an alias of this share of their power, and be fitted as one echo there. */
const CLUSTER_ALIAS = 0.3
const CLUSTER_PATHS = 3
const MOST_PAIRED = 64

/** Whether two detections from a map share a range, or would at an alias, on a pattern whose aliases are high. */
function mayHaveTradedPlaces({ matched, echoes }: Estimate): boolean {
  const fromMap = echoes.filter(({ uncertainty }) => !uncertainty).slice(0, MOST_PAIRED)
  if (fromMap.length < 2) return false
  const { partial, exact } = aliasesOf(matched)
  const high = partial.filter(({ level }) => level > HIGH_ALIAS)
  if (high.length === 0) return false
  const shifts = [...high, ...exact]
  return fromMap.some((a, index) => fromMap.slice(index + 1).some((b) => sharesRange(a, b, shifts, matched)))
}

/** A fit is misled only where the echoes also lie an alias apart in velocity. It then makes up for that with a third. */
function fitMayHaveTradedPlaces({ matched, echoes }: Estimate): boolean {
  const fitted = echoes.filter(({ uncertainty }) => uncertainty).slice(0, MOST_PAIRED)
  if (!matched.pattern) return false
  const cell = resolutionOf(matched)
  return fitted.some((echo) => {
    const others = fitted.filter((other) => other !== echo && sharesRange(echo, other, [ORIGIN], matched))
    if (others.length < 2) return false
    const steps = aliasesOf(matched).partial.flatMap(({ level, dopplerBins }) =>
      level > CLUSTER_ALIAS && dopplerBins > cell.dopplerBins ? dopplerBins : [],
    )
    const isOnLattice = (other: Echo): boolean =>
      steps.some((step) => {
        const bins = other.dopplerBins - echo.dopplerBins
        return Math.abs(bins) > step / 2 && Math.abs(wrap(bins, -step / 2, step)) < cell.dopplerBins / 2
      })
    return others.filter(isOnLattice).length >= 2
  })
}

/** Names the detections that stand alone where the pattern puts an alias of a stronger cluster. */
function clusterAliases(frame: Frame, { matched, echoes }: Estimate): Shift[] {
  if (echoes.length <= CLUSTER_PATHS || !matched.pattern) return []
  const { lattice } = matched
  const cell = resolutionOf(matched)
  const reach = { delaySamples: CLUSTER.cells * cell.delaySamples, dopplerBins: cell.dopplerBins }
  const strongest = strongestFirst(echoes).slice(0, MOST_PAIRED)
  const around = (place: Position): Echo[] =>
    strongest.filter((echo) => cellsApart(echo, place, lattice, reach) < 1)
  if (strongest.every((echo) => around(echo).length < CLUSTER_PATHS)) return []
  const { partial, exact } = aliasesOf(matched)
  const shifts = partial.filter(({ level }) => level > CLUSTER_ALIAS)
  return strongest.flatMap((echo) => {
    if (around(echo).length >= CLUSTER_PATHS) return []
    const cluster = imagesOf(echo, shifts, lattice)
      .flatMap((image) => imagesOf(image, exact, lattice))
      .map(around)
      .find((paths) => paths.length >= CLUSTER_PATHS && powerOf(paths[0].amplitude) > powerOf(echo.amplitude))
    return cluster ? describeShift(frame, cluster[0], echo) : []
  })
}

/** Drones and cars commonly reach this speed. */
const USUAL_MPS = 30

/** Every search takes an echo to stay in its range cell, which in a long and wide frame only slow ones do. */
export function smearingWarnings({ waveform, band }: Frame): Diagnostic[] {
  const cellM = (metresPerSample(waveform) * waveform.subcarriers) / band.count
  const crossingMps = (cellM * sampleRateHz(waveform)) / frameSamples(waveform)
  return crossingMps < USUAL_MPS ? [{ code: 'smearing', values: { crossingMps } }] : []
}

/** Antennas more than half a wavelength apart see each direction beyond some angle at one within it. */
export function gratingWarnings(frame: Frame, results: MethodResult[]): Diagnostic[] {
  const mayBeAlias = (found: Detection): boolean =>
    frame.array.antennas > 1 && hasTwin(directionTo(frame, found)!)
  if (!results.some(({ detections }) => detections.some(mayBeAlias))) return []
  const limitDeg = unaliasedDeg(apertureOf(frame))
  return [{ code: 'grating-lobes', values: { spacingWavelengths: evenSpacing(frame.array), limitDeg } }]
}

/** What any method's detections may hide. */
export function searchWarnings(frame: Frame, estimate: Estimate): Diagnostic[] {
  const { echoes } = estimate
  const warnings: Diagnostic[] = []
  if (echoes.length >= 0.9 * MOST_DETECTIONS)
    warnings.push({ code: 'too-many-peaks', values: { most: MOST_DETECTIONS } })
  if (echoes.some(({ mayBeAlias }) => mayBeAlias)) warnings.push({ code: 'unfitted-aliases' })
  const shifts = clusterAliases(frame, estimate).slice(0, 3)
  if (shifts.length > 0) warnings.push({ code: 'cluster-alias', values: { shifts } })
  const ambiguous = echoes.find(({ alias }) => alias)
  const mayTrade = mayHaveTradedPlaces(estimate) || fitMayHaveTradedPlaces(estimate)
  if (ambiguous?.alias)
    warnings.push({
      code: 'ambiguous',
      values: { ...describeShift(frame, ambiguous, ambiguous.alias), mayTrade },
    })
  else if (mayTrade) warnings.push({ code: 'traded-places' })
  const hasOneSymbol = layoutOf(frame).symbols === 1 && frame.waveform.symbols > 1
  if (hasOneSymbol && echoes.some(({ uncertainty }) => !uncertainty)) warnings.push({ code: 'one-symbol' })
  return warnings
}
