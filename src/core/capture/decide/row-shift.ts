/** Tries a transmitted grid in other rows than its own. */
import { fittedPart } from '../../frame/frame'
import { fft } from '../../kernels/fft'
import { complexes, countOf, type HeapArray, part, upload, withScratch, zeros } from '../../kernels/heap'
import { addScaled, dot, energy, fillPhasors, multiply } from '../../kernels/vector'
import { ONE } from '../../numeric/complex'
import { wrap } from '../../numeric/scalar'
import { rotateLines } from '../../waveform/ofdm'
import { repeatsOf } from '../sync/comb-delay'
import { gridWithoutTones, type Recorded, strongestCell, type Survey, surveyOf } from '../survey'

/** The right rows gather this many times more of the energy in the strongest path. */
export const BETTER = 4

/** Whether most of a grid's energy lies in what all of its symbols share. */
function repeatsSymbols(grid: HeapArray, rows: number): boolean {
  const [symbols, total] = [countOf(grid) / rows, zeros(rows)]
  for (let symbol = 0; symbol < symbols; symbol++) addScaled(total, part(grid, symbol * rows, rows), ONE)
  return symbols > 2 && energy(total) > 0.5 * symbols * energy(grid)
}

/** The shifts under which some path at the survey's delay is much stronger. It costs a fraction of a survey for each. */
function promising(
  recorded: Recorded,
  grid: HeapArray,
  sent: HeapArray,
  survey: Survey,
  shifts: number[],
): number[] {
  const rows = recorded.waveform.subcarriers
  const [received, known] = [grid, sent].map((cells) => fittedPart(recorded, cells))
  const lines = countOf(known) / rows
  const [line, ramp] = [complexes(rows), fillPhasors(complexes(rows), 0, (2 * Math.PI * survey.delay) / rows)]
  const sums = shifts.map(() => complexes(lines))
  for (let symbol = 0; symbol < lines; symbol++) {
    multiply(line, part(received, symbol * rows, rows), ramp)
    shifts.forEach((shift, index) => {
      const count = rows - Math.abs(shift)
      const own = part(known, symbol * rows + Math.max(0, -shift), count)
      const { re, im } = dot(own, part(line, Math.max(0, shift), count))
      sums[index].set([re, im], 2 * symbol)
    })
  }
  return shifts.filter((_, index) => {
    fft(sums[index], 'forward')
    return strongestCell(sums[index]).power > BETTER * survey.power
  })
}

/**
 * Of some shifts upward, the one under which a frame has a much stronger path, if any. Wrong rows may show a path too:
 * by what a late or fast echo leaks into its neighbours, at its own delay or on a comb at an alias,
 * or because a repeated symbol matches any other.
 */
export function betterRowShift(recorded: Recorded, survey: Survey, shifts: number[]): number | undefined {
  const rows = recorded.waveform.subcarriers
  const isFound = survey.echo !== 'none'
  if (isFound && BETTER * survey.share >= 1) return undefined
  return withScratch(() => {
    const [grid, sent] = [gridWithoutTones(recorded), upload(recorded.transmitted)]
    const possible = shifts.filter((shift) => 2 * Math.abs(shift) < rows)
    const isAtDelay = isFound && !repeatsSymbols(sent, rows) && repeatsOf(sent, rows) === 1
    const worthwhile = isAtDelay ? promising(recorded, grid, sent, survey, possible) : possible
    let best: { shift?: number; power: number } = { power: isFound ? BETTER * survey.power : 0 }
    for (const shift of worthwhile) {
      const { echo, power } = withScratch(() =>
        surveyOf({
          ...recorded,
          received: { grid },
          transmitted: rotateLines(sent, rows, wrap(-shift, 0, rows)),
        }),
      )
      if (echo === 'found' && power > best.power) best = { shift, power }
    }
    return best.shift
  })
}
