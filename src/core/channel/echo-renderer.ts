import { countOf, type HeapArray } from '../kernels/heap'
import { clear } from '../kernels/vector'
import { type Complex, ONE } from '../numeric/complex'
import type { Schedule } from '../waveform/schedule'
import type { Echo, Position } from '../waveform/steering'
import { delayTap } from '../waveform/waveform'

/**
 * A position, and for a model with hard edges the sample at which its symbols begin: by default the rounded delay.
 * Renderers make one antenna's record, and leave out how the echo reaches the others.
 */
export interface EchoShape extends Position, Pick<Echo, 'direction' | 'wavefront'> {
  tap?: number
}

/** Fitting with the wrong tap biases the delay by less than this, in samples. */
export const TAP_MARGIN = 0.02

export function tapOf(shape: EchoShape): number {
  return shape.tap ?? delayTap(shape.delaySamples)
}

/** What was transmitted. A `Frame` is one. */
export interface EchoSource {
  waveform: Schedule
  transmitted: HeapArray
  /** The stream itself, from the first prefix sample on. Models that delay a stream take it in place of the grid's. */
  reference?: HeapArray
}

export interface RenderOptions {
  /** Right to rounding error, as a simulation must be. Otherwise right to 3·10⁻⁷, in a quarter of the time. */
  exact?: boolean
  /** The receiver samples this much faster than the transmitter: 10⁻⁶ is one part in a million. */
  clockOffset?: number
  /** The delay changes as the target moves, and the stated one is that at the middle of the frame. */
  migrates?: boolean
  /** For a model that delays a stream: `add` gives the echo's slope by delay, as `renderWithSlopes` has it. */
  bySlope?: boolean
  /** Called now and then while a long stream is made ready. It throws when the user has cancelled. */
  pulse?: () => void
}

/**
 * Makes the record of an echo of one transmitted frame, or any part of it: `out` begins at sample `first`. The
 * simulator and the receivers share it.
 */
export interface EchoRenderer {
  /** Symbols begin on a whole sample, the echo's tap. */
  readonly hardEdges: boolean
  /** The Doppler phase turns within a symbol too, so that a Doppler differs from its aliases. */
  readonly turnsWithinSymbol: boolean
  /** The samples of delay that an echo loses over the frame, for each bin of Doppler. */
  readonly migration: number
  /** A bound on the power of the renderer's own error, over the echo's. */
  readonly errorShare: number
  /** Parts of this length are rendered efficiently. */
  readonly blockSamples: number
  /** Where the delay slope holds the phase, in cycles a sample. */
  readonly centreFrequency: number
  /** How many samples late an echo's symbols begin. */
  startOf(shape: EchoShape): number
  add(shape: EchoShape, amplitude: Complex, out: HeapArray, first?: number): void
  /** Writes at most a block of a unit echo, where a model has a quicker way than adding it to silence. */
  write?(shape: EchoShape, out: HeapArray, first: number): void
  /**
   * Writes the unit echo and its derivatives by delay and by Doppler into the three parts of `out`. Each derivative is
   * taken with the phase held at the centre of the band and of the frame, which only adds a multiple of the echo.
   */
  renderWithSlopes(shape: EchoShape, out: HeapArray, first?: number): void
  /** The inner products of the echo, or of all three, with one block of a long record, where a model has a quicker way to them. */
  project?(shape: EchoShape, samples: HeapArray, first: number, slopes: boolean): Complex[]
  /** The same model with other options, sharing what it can. It lives in the caller's scratch scope. */
  with(options: RenderOptions): EchoRenderer
  /** A model that delays a stream takes another in its place, as do all that share it. The array must outlive them. */
  reload?(reference: HeapArray): void
}

/** Writes a unit echo. */
export function render(renderer: EchoRenderer, shape: EchoShape, out: HeapArray, first = 0): void {
  if (renderer.write && countOf(out) <= renderer.blockSamples) return renderer.write(shape, out, first)
  clear(out)
  renderer.add(shape, ONE, out, first)
}
