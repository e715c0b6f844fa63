/**
 * Finds tones e^(j2π f x) in data of which a part is hidden, because a card may have made it. Across subcarriers a tone
 * is a path, and across packets a Doppler. What shows of a tone tells the part of it that is hidden.
 */
import { fastLength, fft } from '../../kernels/fft'
import { countOf, type HeapArray, withScratch, zeros } from '../../kernels/heap'
import { addScaled, clear, dot, duplicate, energy, scale } from '../../kernels/vector'
import { powerOf, real, scaled } from '../../numeric/complex'
import { gammaTail } from '../../numeric/gamma'
import { sum, wrap } from '../../numeric/scalar'
import { maximum, median } from '../../numeric/select'

const FALSE_ALARMS = 1e-5
const MOST_TONES = 12
/** A tone that shows less of its energy than this is not restored, since the noise would grow by as much. */
const LEAST_SHOWN = 0.08
/** A peak is placed by so many trials on each side of it, over so many cells. */
const SCAN = { steps: 12, cells: 1.5 }

/** Where values were taken, and the tones that can be told apart there. */
export interface Axis {
  /** Rising from 0 to under 1. NaN where nothing was measured. */
  places: Float64Array
  /** Tones are sought within half of this on each side of zero. */
  cycles: number
  /** The search rounds places to so many steps. */
  steps: number
}

/** Packets' times. Bursts would ask for any number of Dopplers, and get four for each packet. */
export function timeAxis(times: Float64Array): Axis {
  const count = times.length
  const length = ((times[count - 1] - times[0]) * count) / (count - 1) || 1
  const places = times.map((time) => (time - times[0]) / length)
  const gap = median(places.subarray(1).map((place, index) => place - places[index]))
  const cycles = Math.max(count, Math.min(4 * count, 1 / gap || 0))
  return { places, cycles, steps: fastLength(Math.ceil(4 * cycles)) }
}

function toneOn({ places }: Axis, cycles: number): HeapArray {
  const tone = zeros(places.length)
  places.forEach((place, index) => {
    if (Number.isNaN(place)) return
    tone[2 * index] = Math.cos(2 * Math.PI * cycles * place)
    tone[2 * index + 1] = Math.sin(2 * Math.PI * cycles * place)
  })
  return tone
}

/** The lines' power at every half cycle, from zero and wrapping round. */
export function periodogram(lines: readonly Float64Array[], { places, cycles, steps }: Axis): Float64Array {
  const powers = new Float64Array(2 * Math.ceil(cycles))
  withScratch(() => {
    const spectrum = zeros(2 * steps)
    for (const line of lines) {
      clear(spectrum)
      for (let index = 0; index < places.length; index++) {
        if (Number.isNaN(places[index])) continue
        const to = 2 * Math.round(places[index] * steps)
        spectrum[to] += line[2 * index]
        spectrum[to + 1] += line[2 * index + 1]
      }
      fft(spectrum, 'forward')
      for (let bin = 0; bin < powers.length; bin++) {
        const from = 2 * (2 * bin < powers.length ? bin : bin + 2 * steps - powers.length)
        powers[bin] += spectrum[from] ** 2 + spectrum[from + 1] ** 2
      }
    }
  })
  return powers
}

/** A tone, or a mix of them, and what shows of it, which has unit energy. */
interface Found {
  whole: HeapArray
  shown: HeapArray
}

/** What is hidden of each line. */
export interface Hidden {
  /** Takes it off a line, in place. */
  remove(line: HeapArray): void
  /** The complex numbers that are left. */
  freedom: number
}

/** Hides any mix of some shapes, in lines with so many measured values. */
export function spanOf(shapes: readonly HeapArray[], values: number): Hidden {
  const basis: HeapArray[] = []
  const remove = (line: HeapArray): void => {
    for (const each of basis) addScaled(line, each, scaled(dot(each, line), -1 / energy(each)))
  }
  for (const shape of shapes) {
    const rest = duplicate(shape)
    remove(rest)
    if (energy(rest) > 1e-12 * energy(shape)) basis.push(rest)
  }
  return { remove, freedom: values - basis.length }
}

/** The same tone, less what those found before explain of it. */
function beside(found: Found[], whole: HeapArray, hidden: Hidden): Found | undefined {
  const shown = duplicate(whole)
  hidden.remove(shown)
  for (const other of found) {
    const weight = scaled(dot(other.shown, shown), -1)
    addScaled(shown, other.shown, weight)
    addScaled(whole, other.whole, weight)
  }
  if (!(energy(shown) > Math.max(1e-9, LEAST_SHOWN * energy(whole)))) return undefined
  const unit = real(energy(shown) ** -0.5)
  for (const each of [whole, shown]) scale(each, each, unit)
  return { whole, shown }
}

/** Between whole trials, by a parabola. */
function bestTrial(savingAt: (trial: number) => number): number {
  const savings = Array.from({ length: 2 * SCAN.steps + 1 }, (_, trial) => savingAt(trial))
  const best = savings.indexOf(Math.max(...savings))
  const [below, here, above] = [savings[best - 1], savings[best], savings[best + 1]]
  return below && above ? best + ((above - below) / (2 * (2 * here - above - below)) || 0) : best
}

/**
 * Takes what is hidden off the lines, and then the tones that they share, each line with its own amplitudes. Returns
 * each line's tones, whole. A tone that is placed a little off gets a neighbour, which mends it.
 */
export function takeTones(lines: HeapArray[], axis: Axis, hidden: Hidden, most = MOST_TONES): HeapArray[] {
  const tones = lines.map((line) => zeros(countOf(line)))
  const measured = axis.places.filter((place) => !Number.isNaN(place))
  const step = SCAN.cells / SCAN.steps / (measured[measured.length - 1] - measured[0])
  const found: Found[] = []
  lines.forEach(hidden.remove)
  for (let left = hidden.freedom - 1; found.length < most && left > 1; left--) {
    const powers = periodogram(lines, axis)
    const peak = wrap(powers.indexOf(maximum(powers)) / 2, -powers.length / 4, powers.length / 2)
    const savingAt = (trial: number): number =>
      withScratch(() => {
        const tone = beside(found, toneOn(axis, peak + step * (trial - SCAN.steps)), hidden)
        return tone ? sum(lines.map((line) => powerOf(dot(tone.shown, line)))) : 0
      })
    const best = bestTrial(savingAt)
    const saving = savingAt(best)
    // Other tones are no noise, and show as a mean over the median.
    const noiseShare = Math.min(1, (3 * median(powers) * powers.length) / sum(powers))
    const rest = noiseShare * Math.max(1e-12 * saving, sum(lines.map(energy)) - saving)
    const evidence = lines.length * left * Math.log1p(saving / rest)
    if (!(saving > 0 && powers.length * gammaTail(lines.length, evidence) < FALSE_ALARMS)) break
    const tone = beside(found, toneOn(axis, peak + step * (best - SCAN.steps)), hidden)!
    found.push(tone)
    lines.forEach((line, index) => {
      const amplitude = dot(tone.shown, line)
      addScaled(tones[index], tone.whole, amplitude)
      addScaled(line, tone.shown, scaled(amplitude, -1))
    })
  }
  return tones
}
