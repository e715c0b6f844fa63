import { fft } from '../../kernels/fft'
import { complexes, countOf, part, upload, withScratch } from '../../kernels/heap'
import { addScaled, clear, copy, fillPhasors, multiply, multiplyRamp, scale } from '../../kernels/vector'
import { ONE, real } from '../../numeric/complex'
import type { SampleReader } from '../sync/frame-start'

/** The filter's half-width, in samples of the lower rate. It passes 90% of that rate's band, and rejects aliases by 90 dB. */
const HALF_WIDTH = 40
const TABLE_STEPS = 1024
const BLOCK_SAMPLES = 2 ** 14

/** Retiming works on blocks of this size, and drops this margin at each end. */
const RETIMED = { size: 4096, margin: 512 }
/** Up to this far from 1, a step is a clock's error and no change of rate. */
const MAX_RETIMED_DRIFT = 3e-4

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

let fade: Float64Array | undefined

/** Fades a block's margins, or its cut ends would ring through the part that is kept. */
function blockTaper(): Float64Array {
  const { size, margin } = RETIMED
  return (fade ??= Float64Array.from({ length: 2 * size }, (_, index) => {
    const fromEnd = Math.min(index / 2, size - index / 2)
    return index % 2 ? 0 : Math.sin((Math.PI / 2) * Math.min(1, fromEnd / (0.75 * margin))) ** 2
  }))
}

/** Multiplies sample i, in place, by e^(j2π·cycles·(first + i)). */
export function shiftFrequency(samples: Float64Array, cyclesPerSample: number, first: number): Float64Array {
  if (cyclesPerSample === 0) return samples
  for (let block = 0; block < countOf(samples); block += BLOCK_SAMPLES) {
    const piece = samples.subarray(2 * block, 2 * (block + BLOCK_SAMPLES))
    withScratch(() => {
      const angle = 2 * Math.PI * ((cyclesPerSample * (first + block)) % 1)
      const turned = fillPhasors(complexes(countOf(piece)), angle, 2 * Math.PI * cyclesPerSample)
      multiply(turned, turned, upload(piece))
      piece.set(turned)
    })
  }
  return samples
}

/**
 * Sinc interpolation at a step near 1, which keeps the whole band. Each block is delayed by its middle's fraction
 * through the FFT, and x(i + δ) = Σ δ^p·x⁽ᵖ⁾(i) / p! takes care of the small δ that builds up from there.
 */
function retime(read: SampleReader, position: number, drift: number, count: number): Float64Array {
  const { size, margin } = RETIMED
  const [hop, half] = [size - 2 * margin, size / 2]
  const reach = (Math.PI * Math.abs(drift) * hop) / 2
  let order = 0
  for (let term = reach; term > 1e-6; term *= reach / (order + 1)) order++
  const out = new Float64Array(2 * count)
  const origin = Math.floor(position) - half
  const input = read(origin, Math.ceil(count * (1 + drift)) + 2 * size)
  for (let first = 0; first < count; first += hop) {
    const middle = position - origin + (first + hop / 2) * (1 + drift)
    const whole = Math.round(middle)
    withScratch(() => {
      const spectrum = upload(input.subarray(2 * (whole - half), 2 * (whole + half)))
      const [work, total] = [complexes(size), complexes(hop)]
      const turn = (2 * Math.PI * (middle - whole)) / size
      fillPhasors(part(work, 0, half), 0, turn)
      fillPhasors(part(work, half), -turn * half, turn)
      multiply(spectrum, spectrum, upload(blockTaper()))
      fft(spectrum, 'forward')
      multiply(spectrum, spectrum, work)
      scale(spectrum, spectrum, real(1 / size))
      clear(total)
      // Term p is (k·δ·j)^p / p!. The ramps bring a j each, and the factor −j takes the second away.
      const powers = fillPhasors(complexes(hop), 0, 0)
      for (let term = 0; term <= order; term++) {
        copy(work, 0, spectrum, 0, size)
        fft(work, 'inverse')
        const kept = part(work, margin, hop)
        multiply(kept, kept, powers)
        addScaled(total, kept, ONE)
        multiplyRamp(part(spectrum, 0, half), part(spectrum, 0, half), 0, (2 * Math.PI) / size)
        multiplyRamp(part(spectrum, half), part(spectrum, half), -Math.PI, (2 * Math.PI) / size)
        multiplyRamp(powers, powers, (-drift * hop) / 2, drift)
        scale(powers, powers, { re: 0, im: -1 / (term + 1) })
      }
      out.set(total.subarray(0, 2 * Math.min(hop, count - first)), 2 * first)
    })
  }
  return out
}

/**
 * The values of a stream at `position`, `position + step` and so on, band-limited around DC to the lower of the
 * two rates. `read` must give zeros outside the stream.
 */
export function resample(read: SampleReader, position: number, step: number, count: number): Float64Array {
  if (Math.abs(step - 1) <= MAX_RETIMED_DRIFT) return retime(read, position, step - 1, count)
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
