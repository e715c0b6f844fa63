/** What a scene that has come to rest says of its record. */
import type { EchoShape } from '../../channel/echo-renderer'
import { repeatingShare } from '../../channel/interference/other-cell'
import { loneCovariance } from '../../geometry/direction'
import type { HeapArray } from '../../kernels/heap'
import { real } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import type { Position } from '../../waveform/steering'
import { shapeOf } from '../ground/findings'
import type { StandOut } from '../ground/stand-outs'
import { uncertaintyOf, worthOf } from '../likelihood/covariance'
import type { Peak } from '../likelihood/search'
import { type FoundEcho, type GroundShape, isStill, type Uncertainty } from '../method'
import type { Aliases } from '../moves/aliases'
import { withBodies } from '../objects/body'
import { type Findings, findingsOf } from './findings'
import { withCancellingSummed } from './companions'
import { departureFromNoise, hasSidebands } from './residual-check'
import type { Scene } from './scene'

/** Its `echoes` are those to report: the fitted ones, and lone peaks just over the threshold. */
export interface Explanation extends Findings {
  /** Echoes that were fitted and subtracted, or that stand for an object that was. */
  fitted: FoundEcho[]
  ground?: GroundShape
  residual: HeapArray
  residualPower: number
  /** Why the residual is not noise, if it is not. */
  misfit?: string
  /** Whether a strong echo has a row of weak peaks at its range. */
  hasSidebands: boolean
}

/** What the last search found. */
export interface Leftovers {
  peaks: Peak[]
  noisePower: number
  /** The peaks that need no fit. */
  faint: Peak[]
  /** The still echoes that stand out of the ground, and are fitted as part of it. */
  standOuts: StandOut[]
  /** Why the others were not fitted, if there are any. */
  misfit?: string
}

/** At least this share of any residual is taken to be noise. */
const LEAST_NOISE_SHARE = 0.01

/** The bound of a lone echo of some energy: √(3 / (2π² SNR)) cells on each axis. */
function loneBound(scene: Scene, place: EchoShape, energy: number, noisePower: number): Uncertainty {
  const noiseShare = (noisePower * scene.floorAt(place)) / energy
  const std = Math.sqrt((3 * noiseShare) / (2 * Math.PI ** 2))
  return {
    delayStd: std * scene.points.settings.delayCell,
    dopplerStd: std,
    correlation: 0,
    ...(place.direction && { turn: loneCovariance(place.direction, noiseShare) }),
  }
}

function faintEcho(scene: Scene, { energy, unitEnergy, ...shape }: Peak, noisePower: number): FoundEcho {
  // The peak's energy is that of the part which the ground leaves.
  const whole = energy * (scene.ground?.floorAt(shape) ?? 1)
  return {
    ...shape,
    amplitude: real(Math.sqrt(whole / unitEnergy)),
    uncertainty: loneBound(scene, shape, whole, noisePower),
  }
}

function differByTheirDeviations(a: FoundEcho, b: FoundEcho): boolean {
  const { delayStd = 0, dopplerStd = 0 } = a.uncertainty ?? {}
  return (
    Math.abs(a.delaySamples - b.delaySamples) > 2 * delayStd ||
    Math.abs(a.dopplerBins - b.dopplerBins) > 2 * dopplerStd
  )
}

export function explanationOf(
  scene: Scene,
  left: Leftovers,
  aliases: Aliases,
  isCalibrated: boolean,
): Explanation {
  const { points, radio, record, ground } = scene
  const { frame, count } = record
  const isComplete = left.misfit === undefined
  const inverse = isComplete ? radio.inverse : points.fit.inverse
  const { residual, settings } = points
  const isNoisy = radio.residualPower > settings.leastNoise
  const misfit =
    left.misfit ?? (isNoisy ? departureFromNoise(frame, residual, count, radio.absorbed) : undefined)

  // Echoes weaken with range, which settles a tie between two ranges. Nothing settles one between two velocities.
  const ties = [...scene.echoes, ...left.faint].map((echo) => ({ echo, tie: aliases.tieOf(echo) }))
  const isFarther = ({ echo, tie }: (typeof ties)[number]): boolean =>
    tie !== undefined && tie.delaySamples > echo.delaySamples + settings.delayCell
  const aliasOf = (echo: Position): Position | undefined =>
    ties.find((one) => one.echo === echo && !isFarther(one))?.tie

  const fitted = scene.echoes.map((echo, index, echoes) => ({
    ...echo,
    alias: aliasOf(echo),
    uncertainty: uncertaintyOf({ echoes, inverse }, index, scene.noisePower * scene.floorAt(echo)),
  }))
  const standOuts = left.standOuts.map(({ energy, ...echo }) => ({
    ...echo,
    uncertainty: loneBound(scene, echo, energy, left.noisePower),
  }))
  const listed = fitted.filter(
    (echo, index) =>
      !scene.isInGround(echo) || worthOf(points.fit, index) > scene.priceOfPoint(echo) * scene.noisePower,
  )
  let [objects, drawn]: FoundEcho[][] = [
    [...listed, ...standOuts],
    [...fitted, ...standOuts],
  ]
  for (const object of radio.objects) {
    const own = object.report(objects, scene.noisePower)
    objects = own.echoes
    drawn = [...drawn, ...own.drawn]
  }
  const found = withBodies(frame, [
    ...(misfit
      ? withCancellingSummed(frame, objects, (a, b) => isComplete && differByTheirDeviations(a, b))
      : objects),
    ...(isComplete ? left.faint : []).map((peak) => ({
      ...faintEcho(scene, peak, left.noisePower),
      alias: aliasOf(peak),
    })),
  ])
  const underFloor = left.peaks
    .filter((peak) => !scene.isClear(peak))
    .map((peak) => ({ ...peak, amplitude: real(Math.sqrt(peak.energy / peak.unitEnergy)) }))
  const unexplained = (): number => {
    if (!isNoisy) return 0
    const unfitted = isComplete ? 0 : sum(left.peaks.map(({ energy }) => energy)) / (left.noisePower * count)
    return Math.min(
      1 - LEAST_NOISE_SHARE,
      Math.max(unfitted, repeatingShare(frame.waveform, residual, count * radio.band.width)),
    )
  }
  const findings: Findings =
    isCalibrated || ground?.freedom || radio.terms.length > 0 || unexplained() > 0
      ? findingsOf(scene, found, { share: unexplained(), isComplete }, isCalibrated)
      : { echoes: found }
  return {
    ...findings,
    diagnostics: [
      ...(findings.diagnostics ?? []),
      ...(ties.some(isFarther) ? [{ code: 'nearer-alias' } as const] : []),
    ],
    fitted: drawn,
    ground:
      ground &&
      shapeOf(
        ground,
        fitted.filter((echo) => isStill(frame, echo)),
      ),
    residual,
    residualPower: radio.residualPower,
    misfit,
    hasSidebands: hasSidebands([...fitted, ...underFloor], settings.delayCell),
  }
}
