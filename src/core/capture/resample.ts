import type { SampleReader } from './frame-start'

/** The filter's half-width, in samples of the lower rate. It passes 90% of that rate's band, and rejects aliases by 90 dB. */
const HALF_WIDTH = 40
const TABLE_STEPS = 1024
const BLOCK_SAMPLES = 2 ** 14

let table: Float64Array | undefined

/** A sinc under Nuttall's window, from its centre outwards. */
function filterTable(): Float64Array {
  return (table ??= Float64Array.from({ length: HALF_WIDTH * TABLE_STEPS + 2 }, (_, index) => {
    const phase = (Math.PI * index) / TABLE_STEPS
    const taper = [0.355768, 0.487396, 0.144232, 0.012604].reduce(
      (sum, weight, order) => sum + weight * Math.cos((order * phase) / HALF_WIDTH),
      0,
    )
    return index === 0 ? 1 : (taper * Math.sin(phase)) / phase
  }))
}

/** Multiplies sample i, in place, by e^(j2π·cycles·(first + i)). */
export function shiftFrequency(samples: Float64Array, cyclesPerSample: number, first: number): Float64Array {
  if (cyclesPerSample === 0) return samples
  const firstCycles = (cyclesPerSample * first) % 1
  for (let index = 0; index < samples.length; index += 2) {
    const angle = 2 * Math.PI * (firstCycles + (cyclesPerSample * index) / 2)
    const [cos, sin, re] = [Math.cos(angle), Math.sin(angle), samples[index]]
    samples[index] = re * cos - samples[index + 1] * sin
    samples[index + 1] = re * sin + samples[index + 1] * cos
  }
  return samples
}

/**
 * The values of a stream at `position`, `position + step` and so on, band-limited around DC to the lower of the
 * two rates. `read` must give zeros outside the stream.
 */
export function resample(read: SampleReader, position: number, step: number, count: number): Float64Array {
  const filter = filterTable()
  const stretch = Math.max(1, step)
  const reach = HALF_WIDTH * stretch
  const out = new Float64Array(2 * count)
  for (let block = 0; block < count; block += BLOCK_SAMPLES) {
    const end = Math.min(count, block + BLOCK_SAMPLES)
    const origin = Math.floor(position + block * step - reach)
    const input = read(origin, Math.ceil((end - block) * step + 2 * reach) + 2)
    for (let index = block; index < end; index++) {
      const centre = position - origin + index * step
      let [re, im] = [0, 0]
      for (let tap = Math.max(0, Math.ceil(centre - reach)); tap <= centre + reach; tap++) {
        const place = (Math.abs(tap - centre) * TABLE_STEPS) / stretch
        const cell = Math.floor(place)
        const weight = filter[cell] + (place - cell) * (filter[cell + 1] - filter[cell])
        re += weight * input[2 * tap]
        im += weight * input[2 * tap + 1]
      }
      out[2 * index] = re / stretch
      out[2 * index + 1] = im / stretch
    }
  }
  return out
}
