import { findEchoes, highestPower, isSameEcho, strongestFirst } from '../detection/find-echoes'
import { antennaGrids, drawEchoes, match, type MatchedGrid } from '../detection/matched-grid'
import { byAntenna, type Frame } from '../frame/frame'
import { fft } from '../kernels/fft'
import { copyBlock, multiplyOuter } from '../kernels/grid'
import { countOf, type HeapArray, part, withScratch } from '../kernels/heap'
import { energy, scale } from '../kernels/vector'
import { real } from '../numeric/complex'
import { echoRenderer } from '../channel/echo-models'
import { takeWindows } from '../waveform/ofdm'
import { delayVector, dopplerVector, type Echo } from '../waveform/steering'
import { DFT_OPTIONS } from './dft'
import { removeEchoes } from '../fitting/whole-echoes'
import { gridsOf } from '../fitting/fixed-window'
import type { FilterName } from '../scenario/detector'
import { wholeRecord } from '../fitting/masked-record'
import type { Method } from '../fitting/method'

/** Bounds the time where the prefix is very short. */
const MOST_WINDOWS = 64

function gridShifted(frame: Frame, samples: HeapArray, shift: number): HeapArray {
  const waveform = { ...frame.waveform, windowAdvance: 0 }
  return gridsOf(waveform, byAntenna(frame, samples), (record) => takeWindows(waveform, record, shift))
}

/** H for a window opened `shift` samples late, turned back so that echoes keep their true delays. */
function matchShifted(frame: Frame, samples: HeapArray, shift: number, filter: FilterName): MatchedGrid {
  const matched = match(frame, gridShifted(frame, samples, shift), filter)
  const { lattice } = matched
  for (const values of antennaGrids(matched))
    multiplyOuter(values, values, delayVector(lattice, shift), dopplerVector(lattice, 0))
  return matched
}

export const slidingWindow: Method = {
  name: 'sliding-window',
  title: 'Sliding window',
  summary:
    'Moves the FFT window a prefix at a time, detecting and subtracting the echoes that each position protects.',
  needsSamples: true,
  records: { fixed: 2, perAntenna: 4.2 },
  rendersEchoes: true,
  options: DFT_OPTIONS,

  declines: ({ resources }) =>
    resources.empty === 'unknown' ? 'it cannot subtract the echoes of unknown data' : undefined,

  estimate(frame, { detector, echoModel, options, onIteration }) {
    const { subcarriers: rows, cpSamples } = frame.waveform
    const step = Math.max(cpSamples, Math.ceil(rows / MOST_WINDOWS))
    // Every sample is kept for the windows, though the symbols around a frame may be unknown.
    const record = wholeRecord({ ...frame, neighbours: 'silent' })
    const renderer = echoRenderer(echoModel, frame)
    const matched = match(frame, frame.grid, detector.filter)
    const echoes: Echo[] = []
    for (let shift = 0; shift < rows; shift += step) {
      const onStep = (): void => onIteration(shift / rows)
      // One cell of overlap keeps a peak on a boundary from slipping between two windows.
      const within = (delay: number): boolean => (shift === 0 || delay >= shift - 1) && delay <= shift + step
      const search = { refine: options.refine === true, within, removedPower: highestPower(echoes), onStep }
      const found = withScratch(() =>
        findEchoes(matchShifted(frame, record.samples, shift, detector.filter), detector, search),
      )
      if (found.length === 0) continue
      const fitted = removeEchoes(record, renderer, found, record.samples, onStep)
      const unfitted = found.filter((echo) =>
        fitted.every((other) => other.delaySamples !== echo.delaySamples),
      )
      // What an imperfect subtraction leaves is not a second target.
      echoes.push(
        ...[...fitted, ...unfitted].filter(
          (echo) => !echoes.some((known) => isSameEcho(known, echo, matched)),
        ),
      )
    }

    // The map takes each stretch of range from its own window, with the subtracted echoes drawn back in.
    const symbols = countOf(matched.values) / rows
    for (let shift = 0; shift < rows; shift += step) {
      onIteration(0)
      withScratch(() => {
        const { values } = matchShifted(frame, record.samples, shift, detector.filter)
        fft(values, 'inverse', rows)
        copyBlock(
          part(matched.values, shift),
          rows,
          part(values, shift),
          rows,
          Math.min(step, rows - shift),
          symbols,
        )
      })
    }
    fft(matched.values, 'forward', rows)
    scale(matched.values, matched.values, real(1 / rows))
    drawEchoes(matched, echoes)
    return { echoes: strongestFirst(echoes), matched, residualPower: energy(record.samples) / record.count }
  },
}
