/** The results of one frame, in physical units. Plain data: safe to send between processes and to store. */
import type { Diagnostic } from '../diagnostics/catalogue'
import type { Deviations } from '../geometry/direction'
import type { Place } from '../geometry/paths'
import type { Angles } from '../geometry/vector'
import type { EchoModel } from '../scenario/scenario'
import type { Coverage } from '../waveform/coverage'

/** With an array, the angles that it measures and as much of the place as they give. */
export interface Located extends Angles, Deviations, Partial<Place> {}

export interface Detection extends Located {
  rangeM: number
  velocityMps: number
  /** The echo's power per resource element over what the method leaves unexplained. */
  snrDb: number
  /** Standard deviations and their correlation coefficient, from methods that can tell. */
  rangeStdM?: number
  velocityStdMps?: number
  correlation?: number
  /** The share of the FFT window that earlier symbols fill, ρ: 0 within the prefix. Absent for channel estimates. */
  excess?: number
  /** Of a body: from its nearest scatterer to its farthest. */
  extentM?: number
  microDoppler?: MicroDoppler
  /** A body's scatterers. Without an extent, weak companions that the data cannot tell from the radio's ripple. */
  parts?: { rangeM: number; snrDb: number }[]
  /** Index of the paired target. */
  target?: number
  /** In a simulation, what a still echo that is no target belongs to. */
  site?: 'leakage' | 'ground'
}

/** Only where the truth is known. */
export function isFalseAlarm({ target, site }: Detection): boolean {
  return target === undefined && site === undefined
}

/** What a target's rotors show. */
export interface MicroDoppler {
  /** The speed of the blades' tips. */
  spreadMps: number
  /** Turns a second of a rotor with two blades, where the frame shows its flashes repeat. */
  rotorHz?: number
  /** Only for a frame that has maps. */
  spectrogram?: Spectrogram
}

/** The blades' echo in dB over the noise, without the target's own. Cell (t, v) is element `v * timeS.count + t`. */
export interface Spectrogram {
  /** From the start of the frame. */
  timeS: Axis
  velocityMps: Axis
  powerDb: Float32Array
}

/** Cell i of an axis is centred on `first + i * step`. */
export interface Axis {
  first: number
  step: number
  count: number
}

/**
 * A range-Doppler map at display size, reduced by maximum. Cell (r, v) is element `v * rangeM.count + r`, and both
 * axes rise. Levels are dB over the noise power in a simulation, and over the median of the received map in a
 * capture, so all maps of a frame share one scale.
 */
export interface DisplayMap {
  rangeM: Axis
  velocityMps: Axis
  powerDb: Float32Array
  /** The CFAR threshold for each cell; the mask is where the power exceeds it. Absent on intermediate iterations. */
  thresholdDb?: Float32Array
}

/** A map's highest level at each range and at each velocity: one column of the pictures of a whole capture. */
export interface MapProfiles {
  rangeM: Axis
  velocityMps: Axis
  byRangeDb: Float32Array
  byVelocityDb: Float32Array
}

/** Power ratios against the truth, when it is known. */
export interface Quality {
  sinrDb?: number
  /** The highest sidelobe over the weakest target's peak. */
  pslrDb?: number
  /** The mean sidelobe level over the noise power. */
  floorDb?: number
}

/** The state after some iterations. Entry 0 is the received frame. */
export interface IterationResult extends Quality {
  detections: Detection[]
  /** Power that the fitted echoes leave unexplained, relative to the received power. */
  residualDb: number
  /** Absent on the last entry, whose map is the method's, and where a method has no intermediate maps. */
  map?: DisplayMap
}

/** What a receiver's own front end adds. */
export interface FrontEndFigures {
  /** The I/Q image, below the signal. */
  imageDb?: number
  /** The constant, over the noise. */
  dcDb?: number
}

/** The radio as it was measured. A flaw that the fit did not need is absent. With an array, the worst antenna's. */
export interface Calibration extends FrontEndFigures {
  /** The amplifier's distortion, below the signal. */
  distortionDb?: number
  /** The RMS phase error of the echoes, and the linewidth that explains it. */
  phaseNoiseRad?: number
  linewidthHz?: number
  /** One for transmitter and receiver, or one each. */
  oscillators?: number
  /** How much faster the receiver samples than the transmitter. */
  clockPpm?: number
  /** The largest departure of the gain from its mean, within the band. */
  rippleDb?: number
  antennas?: FrontEndFigures[]
}

export const LIMIT_CAUSES = [
  'noise',
  'prefix',
  'qam',
  'ground',
  'amplifier',
  'ripple',
  'image',
  'dc',
  'phaseNoise',
  'clock',
  'tone',
  'clicks',
  'gainStep',
  'otherCell',
  'unexplained',
] as const

/** The floor that one cause sets, in dB over the noise: in a plain DFT map, and after the fit. */
export interface Limit {
  cause: (typeof LIMIT_CAUSES)[number]
  beforeDb: number
  afterDb: number
  /** Of a tone, from the carrier, and its width if it is modulated. */
  frequencyHz?: number
  widthHz?: number
  /** Of clicks or a gain step, from the start of the frame. */
  timesS?: number[]
  stepDb?: number
}

/** The ground that was fitted and taken off, from range zero to its reach. */
export interface GroundProfile {
  rangeM: Axis
  /** The power of one range cell, on the scale of a detection's `snrDb`. Still echoes that stand out are part of it. */
  powerDb: number[]
  /** The speed from which a target keeps half of its power. It is zero where no ground was taken off. */
  slowestMps: number[]
}

export interface MethodResult extends Quality {
  method: string
  /** Strongest first. */
  detections: Detection[]
  iterations: number
  /** The method alone: no simulation, scoring or start-up. */
  elapsedMs: number
  /** The final map's maximum over its median. */
  dynamicRangeDb: number
  /** Indices of the targets that no detection pairs with, when the truth is known. */
  missed?: number[]
  /** Empty for a method that does not iterate. */
  history: IterationResult[]
  map?: DisplayMap
  /** For a capture of several frames. */
  profiles?: MapProfiles
  /** Why the method did not run on this frame. It then has no detections. */
  declined?: string
  /** From a method that fits the radio too. */
  calibration?: Calibration
  limits?: Limit[]
  /** Where the ground was fitted. */
  ground?: GroundProfile
}

/** What following the strongest path measured. */
export interface Lock {
  carrierOffsetHz: number
  /** How much faster the receiver samples than the transmitter. */
  clockPpm: number
}

export interface FrameResult {
  lock?: Lock
  /** The range of the path from which ranges count, where that is a fraction of a sample from the start. */
  zeroRangeM?: number
  /** For channel estimates, whose velocity bins come from the packets' times and not from the waveform. */
  coverage?: Coverage
  /** Keyed by label, in the scenario's order. */
  methods: Record<string, MethodResult>
  diagnostics: Diagnostic[]
}

/** All that the maps show, by the methods' labels. */
export type MapPreviews = Record<string, Pick<MethodResult, 'map' | 'detections'>>

export interface FrameOptions {
  /** The largest display map to return, or nothing for no maps. Intermediate iterations get 1024 × 128 at most. */
  maps?: {
    rangeCells: number
    velocityCells: number
    /** For a quick look: SIC may stop sooner, maps get no CFAR threshold, and intermediate iterations only their residual. */
    draft?: boolean
  }
  /** Whether a recorded frame's results hold its map's profiles, as they do by default. */
  profiles?: boolean
  /** The echo model that an earlier frame of the recording has shown, which spares this one the choice. */
  settledModel?: EchoModel
  /** Called before each method and each iteration, with the share of the work that is done. */
  onProgress?: (share: number, label: string) => void
}
