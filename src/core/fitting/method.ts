import { dopplerCellBins } from '../detection/layout'
import type { MatchedGrid } from '../detection/matched-grid'
import type { MapLevels } from '../detection/peak'
import type { Diagnostic } from '../diagnostics/catalogue'
import type { Frame } from '../frame/frame'
import type { TurnCovariance } from '../geometry/direction'
import type { HeapArray } from '../kernels/heap'
import type { Axis, MethodResult } from '../results/frame-result'
import type { Detector, EchoModel } from '../scenario/scenario'
import type { Echo, Position } from '../waveform/steering'
import type { MethodInfo, OptionValues } from './method-info'

export interface MethodContext {
  label: string
  /** The method's own options, with their defaults filled in. */
  options: OptionValues
  detector: Detector
  echoModel: EchoModel
  /** True for a recording, false for a simulation. */
  isCapture: boolean
  /** False where working memory would not hold the ground too. */
  hasRoomForGround?: boolean
  /** True for a quick look that a full run will follow, which may stop once nothing would be seen to change. */
  isDraft?: boolean
  /** Call once an iteration. It throws when the user has cancelled. */
  onIteration: (share: number) => void
}

/** The covariance of a position, in samples and Doppler bins. */
export interface Uncertainty {
  delayStd: number
  dopplerStd: number
  correlation: number
  /** With an array. */
  turn?: TurnCovariance
}

/** A gain's power in dB over the noise, at shares of the frame and at Dopplers from its echo's. Time runs fastest. */
export interface GainPicture {
  shares: Axis
  dopplerBins: Axis
  powerDb: Float32Array
}

export interface FoundEcho extends Echo {
  uncertainty?: Uncertainty
  /** A body's scatterers, or weak companions that move with it. */
  parts?: Echo[]
  extentSamples?: number
  microDoppler?: { spreadBins: number; turnsAFrame?: number; spectrogram(): GainPicture }
}

/** What a method believes at one stage. */
export interface Belief {
  echoes: FoundEcho[]
  /** The power per resource element that the echoes leave unexplained. */
  residualPower: number
  /** The method's estimate of Y_free + Z, if it makes one. */
  grid?: HeapArray
  /** Makes that grid again, where a history has no room to keep it. It lasts until the next is made. */
  remakeGrid?: () => HeapArray
}

export function gridOf({ grid, remakeGrid }: Belief): HeapArray | undefined {
  return grid ?? remakeGrid?.()
}

/** The ground that was taken off, for each resolution cell from zero delay to its reach. */
export interface GroundShape {
  cellSamples: number
  /** In a resource element. */
  powersDb: number[]
  /** The Doppler from which a target keeps half of its power. */
  slowestBins: number[]
}

export interface Estimate extends Belief {
  ground?: GroundShape
  /** What the method's map is drawn from. */
  matched: MatchedGrid
  /** Of that map, where the method has measured them. */
  mapLevels?: MapLevels
  /** For an iterative method, the belief before the first iteration and after each. */
  history?: Belief[]
  /** What the method doubts, and what it chose. */
  diagnostics?: Diagnostic[]
  /** What only some methods can say of a frame. It goes into the result as it is. */
  findings?: Pick<MethodResult, 'calibration' | 'limits' | 'declined'>
}

export interface MethodRun {
  estimate: Estimate
  elapsedMs: number
}

/** A receiver. Its arrays are allocated in the caller's scratch scope. */
export interface Method extends MethodInfo {
  /** True when the result depends on the echo model. */
  rendersEchoes?: boolean
  /** True when it fits the ground itself, and so gets the frame as it is whatever `detector.clutter` says. */
  fitsGround?: boolean
  /** True when FarEcho sees nothing but its detections. Its map is then the received frame's, and is not scored. */
  onlyDetects?: boolean
  /** The most memory that it and its scoring hold, in records of a frame's samples, if that is more than for one map. */
  records?: { fixed: number; perAntenna: number }
  estimate(frame: Frame, context: MethodContext): Estimate
  /** Why the method cannot work on a frame, if it cannot, as a clause that follows "because". */
  declines?(frame: Frame, options: OptionValues): string | undefined
  /** By how much the method divides the waveform's unambiguous velocity, if it does. */
  velocityDivisor?(options: OptionValues): number
}

/** The samples, for a method whose `needsSamples` has made sure of them. */
export function samplesOf({ samples }: Frame): HeapArray {
  if (!samples) throw new Error('A method that needs samples was run on a grid.')
  return samples
}

/** Within half a resolution cell of no velocity. */
export function isStill(frame: Frame, { dopplerBins }: Position): boolean {
  return Math.abs(dopplerBins) < dopplerCellBins(frame) / 2
}
