/** The user's own receiver, which is a program. A scenario holds only its label, and never its command. */
import { echoesOf } from '../detection/directions'
import type { MatchedGrid } from '../detection/matched-grid'
import { Periodogram } from '../detection/periodogram'
import { estimateOnGrid } from '../fitting/fixed-window'
import type { Method } from '../fitting/method'
import type { Frame } from '../frame/frame'
import { apertureOf } from '../geometry/aperture'
import { directionTo } from '../geometry/direction'
import type { Angles } from '../geometry/vector'
import { withScratch } from '../kernels/heap'
import { InputError } from '../messages/input-error'
import { metresPerSample, mpsPerBin } from '../waveform/coverage'
import type { Echo } from '../waveform/steering'

export interface OwnDetection extends Angles {
  rangeM: number
  velocityMps: number
}

/** The program failed on one frame, and may well manage the next. */
export class ReceiverFailure extends Error {}

/** What a frame's result then says, in place of a reason to decline. */
export const FAILED = 'its program failed'

/** There is no program to ask, so no frame can succeed. */
export class NoReceiverError extends InputError {}

export function noCommandText(label: string): string {
  return `"${label}" is your own receiver, and no file holds its command. Give that with --receiver, or in the window's editor.`
}

/** Hands a frame to the program of a label, and waits for its answer. */
export type Exchange = (label: string, frame: Frame, pfa: number) => OwnDetection[]

let exchange: Exchange = (label) => {
  throw new NoReceiverError(noCommandText(label))
}

/** The core can start no program, so the thread that runs it supplies the way to one. */
export function connectOwnReceivers(connected: Exchange): void {
  exchange = connected
}

export const own: Method = {
  name: 'own',
  title: 'Your own program',
  summary: 'A receiver in Python, MATLAB or any other language, which gets each frame as a file.',
  needsSamples: false,
  options: {},
  onlyDetects: true,
  estimate(frame, { label, detector }) {
    const detections = exchange(label, frame, detector.pfa)
    // Only the strengths are FarEcho's: they are read from the received grid, at the places given.
    const find = (matched: MatchedGrid): Echo[] =>
      withScratch(() => {
        const periodogram = new Periodogram(matched, 'rectangular', detections.length)
        return detections.map(({ rangeM, velocityMps }) => {
          const peak = periodogram.peakAt({
            delaySamples: rangeM / metresPerSample(frame.waveform),
            dopplerBins: velocityMps / mpsPerBin(frame.waveform),
          })
          return echoesOf({ peak, threshold: Infinity }, apertureOf(frame))[0]
        })
      })
    const { echoes, matched, residualPower } = estimateOnGrid(frame, frame.grid, {
      filter: detector.filter,
      find,
    })
    const stated = echoes.map(({ delaySamples, dopplerBins, amplitude }, index) => {
      const found = detections[index]
      const hasAngle = (found.azimuthDeg ?? found.elevationDeg) !== undefined
      return {
        delaySamples,
        dopplerBins,
        amplitude,
        direction: hasAngle ? directionTo(frame, found) : undefined,
      }
    })
    return { echoes: stated, matched, residualPower }
  },
}

export function ownLabels({ methods }: { methods: readonly { method: string; label: string }[] }): string[] {
  return methods.flatMap(({ method, label }) => (method === own.name ? label : []))
}
