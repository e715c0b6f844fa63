import { drawEchoes, match } from '../detection/matched-grid'
import type { Diagnostic } from '../diagnostics/catalogue'
import { gridPower } from '../fitting/fixed-window'
import { isStill, type Method } from '../fitting/method'
import { wavefrontWarnings } from '../fitting/moves/wavefronts'
import { explainRecord } from '../fitting/scene/explain'
import type { Frame } from '../frame/frame'
import { demodulateAll } from '../frame/load-frame'
import { complexes, countOf, withScratch } from '../kernels/heap'
import { copy } from '../kernels/vector'
import { cancellerOf } from '../scenario/detector'
import { LIMITS } from '../scenario/scenario'
import { metresPerSample } from '../waveform/coverage'
import { delayPeriod, frameSamples, recordSamples, symbolSamples } from '../waveform/schedule'
import { addFreeEchoes, latticeOf } from '../waveform/steering'

/** Calibration holds some thirty records at once, each of at most this many samples over all antennas. */
const MOST_CALIBRATED = 2 ** 22

function reasonNotToCalibrate({ waveform, array }: Frame): Diagnostic | undefined {
  if (delayPeriod(waveform) < Infinity) return { code: 'radio-not-fitted', values: { mostSamples: 0 } }
  if (array.antennas * recordSamples(waveform) <= MOST_CALIBRATED) return undefined
  return { code: 'radio-not-fitted', values: { mostSamples: MOST_CALIBRATED } }
}

export const jointMl: Method = {
  name: 'joint-ml',
  title: 'Joint ML',
  summary: 'Fits whole echoes to the record by maximum likelihood, and reports how sure it is of each.',
  needsSamples: false,
  records: { fixed: 1.7, perAntenna: 4.2 },
  rendersEchoes: true,
  fitsGround: true,
  options: {
    maxRangeM: {
      kind: 'number',
      min: 1e-3,
      max: 1e8,
      unit: 'm',
      title: 'Search range',
      help: 'How far to search, up to half the frame. By default, one symbol with its prefix.',
    },
    maxTargets: {
      kind: 'integer',
      min: 1,
      max: 2 * LIMITS.targets,
      default: LIMITS.targets + 16,
      title: 'Echo limit',
      help: 'Stop once this many echoes are fitted, and say so if peaks remain.',
    },
    calibrate: {
      kind: 'boolean',
      whenAbsent: 'auto',
      title: 'Calibrate',
      help: "Fit the radio's flaws together with the echoes. By default, for a capture but not for a simulation. Off leaves interference in too.",
    },
  },

  estimate(frame, context) {
    const { waveform } = frame
    const { maxRangeM, maxTargets, calibrate } = context.options as {
      maxRangeM?: number
      maxTargets: number
      calibrate?: boolean
    }
    const oneSymbol = symbolSamples(waveform)
    const asked = maxRangeM === undefined ? oneSymbol : maxRangeM / metresPerSample(waveform)
    const maxDelaySamples = Math.min(asked, Math.max(oneSymbol, frameSamples(waveform) / 2))
    const isWanted = calibrate ?? (context.isCapture && delayPeriod(waveform) === Infinity)
    const obstacle = isWanted ? reasonNotToCalibrate(frame) : undefined
    const { clutter } = context.detector
    const lacksRoom =
      clutter !== 'off' && !cancellerOf(context.detector) && context.hasRoomForGround === false
    const limits = {
      maxDelaySamples,
      maxEchoes: maxTargets,
      calibrate: isWanted && !obstacle,
      fitsInterference: calibrate !== false && !reasonNotToCalibrate(frame),
      fitsGround: clutter !== 'off' && !lacksRoom,
    }

    // The map is the residual's, with the fitted echoes that lie on it drawn back in.
    const grid = complexes(countOf(frame.grid))
    const explanation = withScratch(() => {
      const { residual, ...rest } = explainRecord(frame, context, limits)
      copy(grid, 0, demodulateAll(frame, residual), 0, countOf(grid))
      return rest
    })
    const {
      fitted,
      copies = [],
      echoes,
      residualPower,
      rounds,
      misfit,
      hasSidebands,
      findings,
      ground,
      diagnostics: notes = [],
    } = explanation
    const drawn = [...fitted, ...copies].filter(
      (echo) => !cancellerOf(context.detector) || !isStill(frame, echo),
    )
    const matched = match(frame, grid)
    drawEchoes(
      matched,
      drawn.filter(({ delaySamples }) => delaySamples < waveform.subcarriers),
    )
    addFreeEchoes(grid, latticeOf(waveform), frame.transmitted, drawn)

    const final = { echoes, residualPower, grid }
    const received = { echoes: [], residualPower: gridPower(frame, frame.grid), grid: frame.grid }
    const diagnostics = [...wavefrontWarnings(frame, fitted), ...notes]
    if (misfit) diagnostics.push({ code: 'not-noise', values: { text: misfit } })
    if (hasSidebands)
      diagnostics.push({
        code: 'sidebands',
        values: { mayCalibrate: !isWanted && !reasonNotToCalibrate(frame) },
      })
    if (ground && !cancellerOf(context.detector)) diagnostics.push({ code: 'ground' })
    if (lacksRoom) diagnostics.push({ code: 'no-room-for-ground' })
    if (obstacle) diagnostics.push(obstacle)
    return {
      ...final,
      matched,
      history: rounds.length > 0 ? [received, ...rounds.slice(0, -1), final] : [final],
      diagnostics,
      findings,
      ground,
    }
  },
}
