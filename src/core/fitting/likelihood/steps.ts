/** What the two ways of refitting share: the problem, and how a step of the linear model moves the echoes. */
import { type EchoRenderer, type EchoShape, TAP_MARGIN } from '../../channel/echo-renderer'
import { centrePhase, turned } from '../../geometry/direction'
import type { HeapArray } from '../../kernels/heap'
import { Cholesky } from '../../kernels/cholesky'
import { plus, polar, powerOf, times } from '../../numeric/complex'
import { clamp, sum } from '../../numeric/scalar'
import { delayTap } from '../../waveform/waveform'
import type { Ambiguity } from '../ambiguity'
import type { MaskedRecord } from '../masked-record'
import { type FittedEcho, type Linearisation, parametersOf } from './linearisation'

export interface FitSettings {
  /** The delay of one resolution cell. */
  delayCell: number
  /** Costs this small are rounding error. */
  leastNoise: number
  onStep: () => void
}

export interface Problem {
  readonly record: MaskedRecord
  readonly renderer: EchoRenderer
  readonly settings: FitSettings
  readonly ambiguity: Pick<Ambiguity, 'products' | 'energyAt'>
  /** Another component, which takes what it can of each residual. It leaves about a noise power undone. */
  absorb?(residual: HeapArray): void
  /** Multiply-adds spent, roughly: a measure of time that is the same on every machine. */
  work: number
  readonly exhausted: boolean
}

export interface Solution extends Pick<Linearisation, 'echoes' | 'normal'> {
  /** The residual's energy. */
  cost: number
}

export const MAX_STEPS = 30
/** A fit that is still creeping after this many steps may stop a third of a standard deviation short for each echo. */
export const PATIENT_STEPS = 6
/** A change in cost of this share of the noise power is a tenth of a standard deviation. */
export const NEGLIGIBLE_COST = 0.01
/** In resolution cells. */
const LONGEST_STEP = 0.3

/** Keeps its tap until the delay has clearly left it, so that the cost stays smooth near a half sample. */
export function moved(shape: EchoShape, delayStep = 0, dopplerStep = 0, turn?: number[]): EchoShape {
  const { direction, wavefront } = shape
  const delaySamples = shape.delaySamples + delayStep
  const stays = shape.tap !== undefined && Math.abs(delaySamples - shape.tap) <= 0.5 + TAP_MARGIN
  return {
    delaySamples,
    dopplerBins: shape.dopplerBins + dopplerStep,
    tap: stays ? shape.tap : delayTap(delaySamples),
    ...(direction && { direction: turn ? turned(direction, turn) : direction, wavefront }),
  }
}

export function nextDamping(damping: number, improved: boolean): number {
  return improved ? (damping < 1e-5 ? 0 : damping / 10) : Math.max(1e-4, damping * 10)
}

/** The Levenberg-Marquardt step, and the cost that it would save on the linear model. */
export function solveStep(
  { echoes, normal, gradient }: Linearisation,
  damping: number,
  amplitudeDamping = 0,
): { step: Float64Array; gain: number } {
  const parameters = gradient.length / echoes.length
  const step = Cholesky.of(normal, (index) => (index % parameters >= 2 ? damping : amplitudeDamping)).solve(
    gradient,
  )
  return { step, gain: sum(step.map((value, index) => value * gradient[index])) }
}

/**
 * The echoes after a step, which takes none further than its slopes hold. Slopes hold the phase at the middle of the
 * band, the frame and the array; amplitudes hold it at DC, the first symbol and the first antenna.
 */
export function stepped(
  { record, renderer, settings }: Problem,
  echoes: FittedEcho[],
  step: ArrayLike<number>,
): FittedEcho[] {
  const parameters = parametersOf(record.frame)
  const cells = [settings.delayCell, 1, 1, 1].slice(0, parameters - 2)
  return echoes.map((echo, index) => {
    const first = parameters * index
    const moves = cells.map((cell, axis) =>
      clamp(step[first + 2 + axis], -LONGEST_STEP * cell, LONGEST_STEP * cell),
    )
    const [delay, doppler, ...turn] = moves
    const isWhole = moves.every((move, axis) => move === step[first + 2 + axis])
    const amplitude = isWhole
      ? plus(echo.amplitude, { re: step[first], im: step[first + 1] })
      : echo.amplitude
    const next = moved(echo, delay, doppler, turn)
    const across = centrePhase(next.direction) - centrePhase(echo.direction)
    const angle = 2 * Math.PI * (renderer.centreFrequency * delay - doppler / 2) - across
    return { ...next, amplitude: times(amplitude, polar(1, angle)) }
  })
}

/** An upper estimate of the energy in the second-order terms that a step leaves out. */
export function linearisationError({ echoes, normal }: Linearisation, step: Float64Array): number {
  const parameters = step.length / echoes.length
  return sum(
    echoes.map(({ amplitude }, index) => {
      const first = parameters * index
      const [re, im, ...moves] = step.subarray(first, first + parameters)
      const phase = (Math.PI ** 2 / 3) * Math.hypot(...moves) ** 2
      const unitEnergy = normal[first * step.length + first]
      return phase > 0.01 ? Infinity : unitEnergy * phase * (phase * powerOf(amplitude) + re * re + im * im)
    }),
  )
}
