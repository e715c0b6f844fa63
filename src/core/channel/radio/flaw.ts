/** What every flaw of the radio is to a fit: a proposal, and then a term of the model. */
import type { HeapArray } from '../../kernels/heap'
import type { Complex } from '../../numeric/complex'
import type { Calibration, Limit } from '../../results/frame-result'
import type { Schedule } from '../../waveform/schedule'
import type { Echo } from '../../waveform/steering'
import type { TrackEquations } from './phase-track'

/** `motion` is no flaw, but a clock offset can only be told from it by fitting both. */
export type TermName =
  | Exclude<Limit['cause'], 'noise' | 'prefix' | 'qam' | 'ground' | 'unexplained' | 'dc' | 'tone'>
  | 'tones'
  | 'motion'

/** What the model gets wrong of an echo stays near its range and its direction, and is at most this share of it. */
export const MODEL_ERROR = 0.01

/**
 * What is already fitted may have taken part of an interferer, and left a skirt about it. So one begins with its core, down to
 * this share of its peak, and grows once the others have let go.
 */
export const CORE = 1e-3

/** The power that one cause adds to a sample, and the real numbers that its fit takes from the data. */
export type Floor = Omit<Limit, 'beforeDb' | 'afterDb'> & { power: number; freedom: number }

/**
 * A fit as it stands. Its records hold the antennas one after another, with zeros where no sample counts. What its
 * functions return lies in the caller's scratch scope.
 */
export interface FitState {
  waveform: Schedule
  antennas: number
  /** The samples that count, on all antennas. */
  count: number
  /** From the first of them at an antenna to the last. */
  span: { first: number; end: number }
  /** The used band, in cycles a sample. */
  band: { lowest: number; width: number }
  /** Of a sample, were the noise as dense everywhere as it is within the band. */
  noisePower: number
  /** How many times the mean power that is. */
  colour: number
  /** Strongest first. */
  echoes: Echo[]
  /** False for an echo of which the ground would take any change in shape. */
  isExposed(echo: Echo): boolean
  /** The sum of the fitted echoes, objects and ground, and what they leave of the corrected record. */
  signal: HeapArray
  residual: HeapArray
  /** Whether echoes are made of a stream of samples, which a transmitter's flaws can act on. */
  fromSamples: boolean
  /** False among unknown data, which every flaw but a linear one mixes into the known cells. */
  knowsAll: boolean
  /** Whether the signal holds static clutter besides, which is no echo of the stream to the fit. */
  hasClutter: boolean
  /** Whether an echo's delay changes as its target moves. */
  moving: boolean
  has(name: TermName): boolean
  mask(record: HeapArray): void
  /** The transmitted stream as it reaches a term. */
  streamInto(name: TermName): HeapArray
  /** The record that these echoes make. */
  recordOf(echoes: Echo[]): HeapArray
  /** What they would make of another stream, outside the mask too. */
  echoesOf(stream: HeapArray, echoes: Echo[]): HeapArray
  /** About what the strong echoes and the ground would make of it. */
  signalOf(stream: HeapArray): HeapArray
  /** How the signal changes as each echo's delay grows by its weight. Only `fromSamples`. */
  delaySlope(weightOf: (echo: Echo) => number): HeapArray
  /** A record with the oscillator's phase put back, as the front end saw it. */
  atFrontEnd(record: HeapArray): HeapArray
}

/** A parameter that is solved together with the echoes. */
export interface Unknown {
  /** How the signal changes with it. It need not be masked. */
  slope: HeapArray
  /** The slope is the part of a longer record that begins at `first`, as others are too. */
  copyOf?: { padded: HeapArray; first: number }
  value: Complex
  isReal?: boolean
  /** It stays where it is, but its freedom still widens the deviations. */
  isHeld?: boolean
  /** A Gaussian prior: over a term's unknowns, ‖Σ value · prior‖² noise powers are added to the cost. */
  prior?: HeapArray
}

export interface Linearised {
  unknowns?: Unknown[]
  track?: TrackEquations
  /** A term that is nearly orthogonal to all others is solved alone: its step saves `gain`, and it saves `worth`. */
  alone?: { gain: number; worth: number }
  stepped(steps: Complex[], trackStep: Float64Array): Term
}

/** A flaw with values for its parameters. It never changes, so a fit can go back to it. */
export interface Term {
  name: TermName
  /** The real numbers that it takes from the data. */
  freedom: number
  /** In noise powers, where its prior makes that other than the price of its freedom. */
  price?: number
  /** A term that weighs its own evidence: itself, another that fits better, or none. */
  reconsidered?(state: FitState): Term | undefined
  /** Acts on the transmitted stream, in place. */
  transmit?(stream: HeapArray): void
  /** The samples of delay that every echo gains a sample, and whether the echo model is wrong about each gaining its own as it moves. */
  timing?: { stretch?: number; otherMotion?: boolean }
  /** Takes the flaw out of a record, in place. */
  correct?(record: HeapArray): void
  /** Puts it back. */
  restore?(record: HeapArray): void
  linearise(state: FitState): Linearised
  /** Its figures, given the noise power, and the power that it adds to a sample, or the floors of its several causes. */
  measure(
    state: FitState,
    noisePower: number,
  ): { figures: Calibration } & ({ power: number } | { floors: Floor[] })
}

export interface Proposal {
  term: Term
  /** The energy that the term is expected to take out of the residual. */
  gain: number
  /** For a flaw that makes peaks: no echo takes out more than this share of it, so a higher peak is something else. */
  echoShare?: number
  /** It leaves samples free, and so would explain part of anything. */
  isLastResort?: boolean
}

/** Chance passes a price in about one frame in e^12. */
const SURPRISE = 12

/**
 * The most that fitting so many real numbers to noise saves by chance, over the noise power: the bound of Laurent and
 * Massart on χ²/2. A fit that takes the best of several tries pays for those too.
 */
export function priceOf(freedom: number, tries = 1): number {
  const surprise = SURPRISE + Math.log(tries)
  return freedom / 2 + Math.sqrt(freedom * surprise) + surprise
}
