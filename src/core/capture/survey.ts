/** A first look at one antenna's frame: its strongest path, and its delay profile in each symbol. */
import { fittedPart } from '../frame/frame'
import type { Observation } from '../frame/observation'
import { fft, fftColumns } from '../kernels/fft'
import { columnEnergy } from '../kernels/grid'
import { complexes, countOf, type HeapArray, part, reals, upload, withScratch } from '../kernels/heap'
import { scaledPower } from '../kernels/map'
import { copy, dot, energy, fillPhasors, largest, multiplyConjugate } from '../kernels/vector'
import { powerOf } from '../numeric/complex'
import { bisect } from '../numeric/scalar'
import { selectRank } from '../numeric/select'
import { demodulate } from '../waveform/ofdm'
import { bandOf } from '../waveform/resource-map'

export type Recorded = Pick<Observation, 'waveform' | 'transmitted' | 'received' | 'skipSymbols'>

/** |Σ_n Y[n]·S*[n]·e^(j2πnl/N)|² / (Σ|S|²)² at each delay l, so that a path has one height in every symbol. */
export interface Profile {
  symbol: number
  power: Float32Array
  /** Where it is highest, and its mean. */
  peakLag: number
  mean: number
}

export interface Survey {
  /** `unsure` is a frame too small for even a perfect match to stand out. */
  echo: 'found' | 'none' | 'unsure'
  /** The strongest cell's share of the received energy. */
  share: number
  /** Its power, on a scale that the antennas of a frame have in common. */
  power: number
  /** The same over what the rest of the frame leaves in a cell. */
  height: number
  /** Its delay in whole samples, from 0 to N − 1, and its Doppler about zero, in whole bins and to a fraction. */
  delay: number
  dopplerBin: number
  dopplerBins: number
  /** Of the fitted symbols in which something known was sent. */
  profiles: Profile[]
}

/** −ln of the chance that an unrelated frame passes for a match. */
export const SURPRISE = 9
/** A symbol with less of the mean symbol's energy counts as empty. */
const EMPTY_SYMBOL = 1e-3

/** A tone is this many times stronger than all but this share of the rows. */
const TONE = 4
const TONE_ROWS = 1 / 32

export function gridOf({ waveform, received }: Recorded): HeapArray {
  return 'grid' in received ? upload(received.grid) : demodulate(waveform, upload(received.samples))
}

/** The grid with each row that a tone fills, such as a DC offset, brought down to the level of the others. */
export function gridWithoutTones(recorded: Recorded): HeapArray {
  const grid = gridOf(recorded)
  const rows = recorded.waveform.subcarriers
  withScratch(() => {
    const powers = columnEnergy(grid, rows)
    const most = TONE * selectRank(powers.slice(), Math.max(0, rows - 1 - Math.ceil(TONE_ROWS * rows)))
    powers.forEach((power, row) => {
      if (!(power > most && most > 0)) return
      for (let index = 2 * row; index < grid.length; index += 2 * rows) {
        grid[index] *= Math.sqrt(most / power)
        grid[index + 1] *= Math.sqrt(most / power)
      }
    })
  })
  return grid
}

export function strongestCell(values: Float64Array): { cell: number; power: number } {
  let cell = 0
  let power = 0
  for (let index = 0; index < values.length; index += 2) {
    const here = values[index] * values[index] + values[index + 1] * values[index + 1]
    if (!(here > power)) continue
    cell = index / 2
    power = here
  }
  return { cell, power }
}

function profilesOf({ waveform, skipSymbols }: Recorded, sent: HeapArray, delays: HeapArray): Profile[] {
  const rows = waveform.subcarriers
  const lines = countOf(sent) / rows
  const least = (EMPTY_SYMBOL * energy(sent)) / lines
  const profiles: Profile[] = []
  const [levels, powers] = [reals(rows), new Float32Array(lines * rows)]
  for (let line = 0; line < lines; line++) {
    const sentEnergy = energy(part(sent, line * rows, rows))
    if (sentEnergy <= least) continue
    const [own, gain] = [part(delays, line * rows, rows), sentEnergy ** -2]
    scaledPower(levels, own, gain, false)
    const power = powers.subarray(line * rows, (line + 1) * rows)
    power.set(levels)
    const [peakLag, mean] = [levels.indexOf(largest(levels)), (gain * energy(own)) / rows]
    profiles.push({ symbol: skipSymbols + line, power, peakLag, mean })
  }
  return profiles
}

/** By how much of a bin a cell's tone lies beside it. */
function fractionAt(map: HeapArray, rows: number, cell: number): number {
  const lines = countOf(map) / rows
  const tone = complexes(lines)
  for (let line = 0; line < lines; line++) copy(tone, line, map, (cell + line * rows) % (lines * rows), 1)
  fft(tone, 'inverse')
  const probe = complexes(lines)
  const powerAt = (bins: number): number =>
    powerOf(dot(fillPhasors(probe, 0, (2 * Math.PI * bins) / lines), tone))
  return lines === 1 ? 0 : bisect((bins) => powerAt(bins + 0.01) - powerAt(bins - 0.01), -0.5, 0.5)
}

export function surveyOf(recorded: Recorded): Survey {
  const rows = recorded.waveform.subcarriers
  return withScratch(() => {
    const sent = fittedPart(recorded, upload(recorded.transmitted))
    const map = fittedPart(recorded, gridWithoutTones(recorded))
    const [cells, receivedEnergy] = [countOf(sent), energy(map)]
    multiplyConjugate(map, map, sent)
    const floor = energy(map)
    fft(map, 'inverse', rows)
    const profiles = profilesOf(recorded, sent, map)
    fftColumns(map, 'forward', rows)
    const { cell, power } = strongestCell(map)
    const needed = Math.log(cells) + SURPRISE
    const known = profiles.length * bandOf(sent, rows).count
    const isSmall = known < 8 * needed
    const [line, lines] = [Math.floor(cell / rows), cells / rows]
    const dopplerBin = line > lines / 2 ? line - lines : line
    return {
      echo: power > needed * floor ? 'found' : isSmall ? 'unsure' : 'none',
      share: power / (energy(sent) * receivedEnergy) || 0,
      power,
      delay: cell % rows,
      dopplerBin,
      dopplerBins: dopplerBin + fractionAt(map, rows, cell),
      height: power / Math.max(floor - power / known, Number.EPSILON * floor),
      profiles,
    }
  })
}
