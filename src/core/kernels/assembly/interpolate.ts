// Reads a stream between its samples, by a Kaiser-Bessel kernel on two interleaved phases half a sample apart.
// The stream is two arrays in double precision or, where the second is null, one array of pairs.
import { bytes, COMPLEX, imagsAt, realsAt, signBits, swap, times, timesAt } from './complex'
import { doubleSums, filterDoubles } from './double-filters'
import { Field } from './fields'
import {
  addSingles,
  filterSingles,
  rampedSingles,
  singleDot,
  singleSums,
  toSingleFactors,
} from './single-filters'
import { clear, multiply, phasors, polynomials } from './vector'

/** Samples that are filtered at a time, so that every pass stays in the first cache. */
const CHUNK = 256
const MOST_TAPS = 16

/** With room for all that `polynomials` writes. */
const WEIGHTS = memory.data(24 * MOST_TAPS, 16)
const SLOPE_WEIGHTS = memory.data(8 * MOST_TAPS, 16)
const TURNS = memory.data(16 * CHUNK, 16)
const VALUES = memory.data(16 * CHUNK + 64, 16)
const SUMS = memory.data(16 * MOST_TAPS, 16)
const SLOPES = memory.data(16 * CHUNK + 64, 16)

/** Tap k lies `offset − k` half samples before the position. The kernel is a polynomial in 1 − (2·distance / taps)². */
function setWeights(series: usize, terms: i32, taps: i32, offset: f64): void {
  const unit = 2.0 / taps
  for (let k = 0; k < taps; k++) {
    const z = (offset - k) * unit
    store<f64>(WEIGHTS + 8 * k, 1 - z * z)
  }
  polynomials(WEIGHTS, taps, series, terms)
  for (let k = 0; k < taps; k++)
    store<f64>(SLOPE_WEIGHTS + 8 * k, load<f64>(WEIGHTS + 8 * (taps + k)) * (offset - k) * 4 * unit * unit)
}

/** Moves each value along its slope, by a delay that changes from sample to sample. */
function drift(count: i32, first: f64, step: f64): void {
  let delay = f64x2.splat(first)
  const rise = f64x2.splat(step)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    v128.store(VALUES + i, f64x2.add(v128.load(VALUES + i), f64x2.mul(v128.load(SLOPES + i), delay)))
    delay = f64x2.add(delay, rise)
  }
}

function field(description: usize, which: Field): f64 {
  return load<f64>(description + 8 * which)
}

/** Sets the weights for sample `middle`, and returns the half sample on which the first tap of sample 0 lies. */
function prepareRun(description: usize, middle: f64): i32 {
  const taps = field(description, Field.Taps) as i32
  const halves = 2 * (field(description, Field.Position) + field(description, Field.Stretch) * middle)
  const lowest = Math.floor(halves) - (taps >> 1) + 1
  setWeights(
    field(description, Field.Series) as usize,
    field(description, Field.Terms) as i32,
    taps,
    halves - lowest,
  )
  return lowest as i32
}

/** Where a half sample of the stream lies. */
function addressAt(description: usize, halves: i32): usize {
  const whole = field(description, Field.Whole) as usize
  const half = field(description, Field.Half) as usize
  return half ? (halves & 1 ? half : whole) + bytes(halves >> 1) : whole + 8 * halves
}

function filter(out: usize, description: usize, halves: i32, weights: usize, count: i32): void {
  const a = addressAt(description, halves)
  const taps = field(description, Field.Taps) as i32
  if (field(description, Field.Half))
    filterDoubles(out, a, addressAt(description, halves + 1), weights, taps, count)
  else filterSingles(out, a, weights, count)
}

function phasor(angle: f64): v128 {
  return f64x2(Math.cos(angle), Math.sin(angle))
}

function product(a: v128, b: v128): v128 {
  const imag = f64x2.extract_lane(b, 1)
  return times(a, f64x2.splat(f64x2.extract_lane(b, 0)), f64x2(-imag, imag))
}

/**
 * With x the stream, and g[i] = gain · e^(j(phase + i·rate)), adds g[i] · x(position + i·(1 + stretch)) to `out`. If
 * `pitch` is not 0, it writes three vectors that far apart instead: that value v, its slope d by delay, and
 * j(ramp + i·rampStep)·v + (lever + i·leverStep)·d. With `bySlope` it adds d in place of v. The weights
 * are made anew every `run` samples.
 */
export function interpolate(out: usize, count: i32, pitch: i32, bySlope: bool, description: usize): void {
  const length = field(description, Field.Length) as i32
  const taps = field(description, Field.Taps) as i32
  // Within a run, a slope drifts too little to matter.
  const stretch = bySlope ? 0 : field(description, Field.Stretch)
  const weights = bySlope ? SLOPE_WEIGHTS : WEIGHTS
  const run = field(description, Field.Run) as i32
  const rate = field(description, Field.Rate)
  const gain = f64x2(field(description, Field.GainRe), field(description, Field.GainIm))
  const chunkTurn = phasor(rate * CHUNK)
  const inSingles = !pitch && !field(description, Field.Half)
  phasors(TURNS, min(min(run, CHUNK), count), 0, rate)
  if (inSingles) toSingleFactors(TURNS, min(min(run, CHUNK), count))

  for (let start = 0; start < count; start += run) {
    const end = min(count, start + run)
    const middle = 0.5 * (start + end - 1)
    const lowest = prepareRun(description, middle)
    // Outside the stream there is silence.
    const from = min(end, max(start, -(lowest >> 1)))
    const to = max(from, min(end, length - (taps >> 1) - (lowest >> 1)))
    for (let vector = 0; pitch && to - from < end - start && vector < 3; vector++)
      clear(out + bytes(vector * pitch + start), end - start)

    let turn = product(gain, phasor(field(description, Field.Phase) + rate * from))
    for (let first = from; first < to; first += CHUNK, turn = product(turn, chunkTurn)) {
      const size = min(CHUNK, to - first)
      const halves = lowest + 2 * first
      const delay = -stretch * (first - middle)
      if (inSingles) {
        const x = addressAt(description, halves)
        if (stretch) rampedSingles(SLOPES, x, SLOPE_WEIGHTS, size, delay, -stretch)
        addSingles(out + bytes(first), x, weights, stretch ? SLOPES : 0, TURNS, size, turn)
        continue
      }
      filter(VALUES, description, halves, weights, size)
      if (pitch || stretch) filter(SLOPES, description, halves, SLOPE_WEIGHTS, size)
      if (stretch) drift(size, delay, -stretch)
      const re = f64x2.extract_lane(turn, 0)
      const im = f64x2.extract_lane(turn, 1)
      if (pitch) writeTriple(out + bytes(first), pitch, size, re, im, first, description)
      else addValues(out + bytes(first), size, re, im)
    }
  }
}

function addValues(out: usize, count: i32, re: f64, im: f64): void {
  const signs = signBits(false)
  const reals = f64x2.splat(re)
  const imags = f64x2(-im, im)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    const value = times(timesAt(v128.load(VALUES + i), TURNS + i, signs), reals, imags)
    v128.store(out + i, f64x2.add(v128.load(out + i), value))
  }
}

function writeTriple(
  out: usize,
  pitch: i32,
  count: i32,
  re: f64,
  im: f64,
  first: i32,
  description: usize,
): void {
  const signs = signBits(false)
  const reals = f64x2.splat(re)
  const imags = f64x2(-im, im)
  const rampStep = field(description, Field.RampStep)
  const rampStart = field(description, Field.Ramp) + rampStep * first
  const leverStep = field(description, Field.LeverStep)
  let ramp = f64x2(-rampStart, rampStart)
  let lever = f64x2.splat(field(description, Field.Lever) + leverStep * first)
  const rampRise = f64x2(-rampStep, rampStep)
  const leverRise = f64x2.splat(leverStep)
  const byDelay = out + bytes(pitch)
  const byDoppler = byDelay + bytes(pitch)
  for (let i: usize = 0, end = bytes(count); i < end; i += COMPLEX) {
    const turnReals = realsAt(TURNS + i)
    const turnImags = imagsAt(TURNS + i, signs)
    const value = times(times(v128.load(VALUES + i), turnReals, turnImags), reals, imags)
    const slope = times(times(v128.load(SLOPES + i), turnReals, turnImags), reals, imags)
    v128.store(out + i, value)
    v128.store(byDelay + i, slope)
    v128.store(byDoppler + i, f64x2.add(f64x2.mul(swap(value), ramp), f64x2.mul(slope, lever)))
    ramp = f64x2.add(ramp, rampRise)
    lever = f64x2.add(lever, leverRise)
  }
}

/**
 * Stores the inner products of the three vectors of `interpolate`, at unit gain, with `samples`, without making them:
 * each tap is correlated, and the sums are weighted. The ramps are taken as steps of one chunk. Without
 * `slopes`, only the first product is wanted.
 */
export function projectInterpolated(
  out: usize,
  samples: usize,
  count: i32,
  slopes: bool,
  description: usize,
): void {
  const inSingles = !field(description, Field.Half)
  const length = field(description, Field.Length) as i32
  const taps = field(description, Field.Taps) as i32
  const run = field(description, Field.Run) as i32
  const rate = field(description, Field.Rate)
  phasors(TURNS, min(min(run, CHUNK), count), 0, -rate)
  if (inSingles) toSingleFactors(TURNS, min(min(run, CHUNK), count))
  const chunkTurn = phasor(-rate * CHUNK)
  clear(out, 3)

  for (let start = 0; start < count; start += run) {
    const lowest = prepareRun(description, start + 0.5 * (min(run, count - start) - 1))
    const base = lowest >> 1
    const last = min(min(count, start + run), length - (taps >> 1) - base)
    const from = max(start, -base)
    let turn = phasor(-field(description, Field.Phase) - rate * from)
    for (let first = from; first < last; first += CHUNK, turn = product(turn, chunkTurn)) {
      const size = min(CHUNK, last - first)
      const x = addressAt(description, lowest + 2 * first)
      const chunk = samples + bytes(first)
      if (inSingles && !slopes) {
        v128.store(out, f64x2.add(v128.load(out), product(singleDot(x, WEIGHTS, chunk, TURNS, size), turn)))
        continue
      }
      if (inSingles) singleSums(SUMS, x, chunk, TURNS, size, VALUES)
      else {
        multiply(VALUES, chunk, TURNS, size, false)
        doubleSums(SUMS, x, addressAt(description, lowest + 2 * first + 1), VALUES, taps, size)
      }
      let value = f64x2.splat(0)
      let slope = value
      for (let k = 0; k < taps; k++) {
        const sum = v128.load(SUMS + bytes(k))
        value = f64x2.add(value, f64x2.mul(sum, v128.load64_splat(WEIGHTS + 8 * k)))
        slope = f64x2.add(slope, f64x2.mul(sum, v128.load64_splat(SLOPE_WEIGHTS + 8 * k)))
      }
      value = product(value, turn)
      slope = product(slope, turn)
      const middle = first + 0.5 * (size - 1)
      const ramp = field(description, Field.Ramp) + field(description, Field.RampStep) * middle
      const lever = f64x2.splat(
        field(description, Field.Lever) + field(description, Field.LeverStep) * middle,
      )
      const mix = f64x2.add(f64x2.mul(swap(value), f64x2(ramp, -ramp)), f64x2.mul(slope, lever))
      v128.store(out, f64x2.add(v128.load(out), value))
      v128.store(out, f64x2.add(v128.load(out, 16), slope), 16)
      v128.store(out, f64x2.add(v128.load(out, 32), mix), 32)
    }
  }
}

/** Divides x[i] by a series in 1 − (first + i·step)², highest power first. */
export function divideBySeries(x: usize, count: i32, series: usize, terms: i32, first: f64, step: f64): void {
  for (let i = 0; i < count; i += 2, x += 2 * COMPLEX) {
    const z = f64x2(first + step * i, first + step * (i + 1))
    const u = f64x2.sub(f64x2.splat(1), f64x2.mul(z, z))
    let value = f64x2.splat(0)
    for (let term = 0; term < terms; term++)
      value = f64x2.add(f64x2.mul(value, u), v128.load64_splat(series + 8 * term))
    value = f64x2.div(f64x2.splat(1), value)
    v128.store(x, f64x2.mul(v128.load(x), v128.shuffle<f64>(value, value, 0, 0)))
    if (i + 1 < count) v128.store(x, f64x2.mul(v128.load(x, 16), v128.shuffle<f64>(value, value, 1, 1)), 16)
  }
}
