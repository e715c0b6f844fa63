/** What a frame's detections suggest about the recording. */
import { hasTaper } from '../capture/decide/edges'
import { surveyOf } from '../capture/survey'
import type { Diagnostic } from '../diagnostics/catalogue'
import type { Observation } from '../frame/observation'
import { wrap } from '../numeric/scalar'
import type { FrameResult } from '../results/frame-result'
import { mpsPerBin } from '../waveform/coverage'

/** A copy is this near its mover in velocity. Only so many detections are compared. */
const COPY = { bins: 0.2, compared: 64 }
/** Dividing makes faint copies. A second path's are as strong as that path, which may be nearly as strong as the first. */
const WEAKER_DB = { divided: 10, secondPath: 3 }

/** Most transmitters taper their symbols, and it matters only where a receiver has failed to explain the samples. */
export function taperDoubts({ diagnostics }: FrameResult, read: Observation): Diagnostic[] {
  const { waveform, received, reference, array } = read
  if (reference || 'grid' in received || !diagnostics.some(({ code }) => code === 'not-noise')) return []
  const samples = received.samples.subarray(0, received.samples.length / (array?.antennas ?? 1))
  const recorded = { ...read, received: { samples } }
  const { echo, delay } = surveyOf(recorded)
  if (echo !== 'found' || !hasTaper(recorded, samples, wrap(delay, -2, waveform.subcarriers))) return []
  return [{ code: 'tapered' }]
}

/** Whether some detection moves at one of some multiples of a much stronger one's velocity. */
function hasCopies(
  { methods }: FrameResult,
  { waveform }: Observation,
  multiples: number[],
  weakerDb: number,
): boolean {
  const binMps = mpsPerBin(waveform)
  return Object.values(methods).some(({ detections }) => {
    const movers = detections
      .filter(({ velocityMps }) => Math.abs(velocityMps) > binMps / 2)
      .slice(0, COPY.compared)
    return movers.some((mover) =>
      movers.some(
        ({ snrDb, velocityMps }) =>
          snrDb < mover.snrDb - weakerDb &&
          multiples.some(
            (multiple) => Math.abs(velocityMps - multiple * mover.velocityMps) < COPY.bins * binMps,
          ),
      ),
    )
  })
}

/** A reference that was itself received holds other paths than the direct one, which mix with every echo. */
export function copyDoubts(
  result: FrameResult,
  read: Observation,
  hasReferenceAntenna: boolean,
): Diagnostic[] {
  if (hasReferenceAntenna && hasCopies(result, read, [1, -1, 2], WEAKER_DB.divided))
    return [{ code: 'divisor-copies' }]
  return read.reference && hasCopies(result, read, [1], WEAKER_DB.secondPath)
    ? [{ code: 'reference-copies' }]
    : []
}
