// The training sums of a cell-averaging CFAR, on a real map that wraps on both axes. The sums are direct: a running
// sum would lose the noise beside a peak 150 dB above it.

function reals(count: i32): usize {
  return (count as usize) << 3
}

/** out[i] = Σ_k source_k[i], over a list of addresses. Works sixteen at a time, so it may pass the end by fifteen. */
function sumLines(out: usize, sources: usize, count: i32, width: i32): void {
  const last = sources + 4 * (count as usize)
  for (let i: usize = 0, end = reals(width); i < end; i += 128) {
    let a = f64x2.splat(0)
    let b = a
    let c = a
    let d = a
    let e = a
    let f = a
    let g = a
    let h = a
    for (let entry = sources; entry < last; entry += 4) {
      const at = load<usize>(entry) + i
      a = f64x2.add(a, v128.load(at))
      b = f64x2.add(b, v128.load(at, 16))
      c = f64x2.add(c, v128.load(at, 32))
      d = f64x2.add(d, v128.load(at, 48))
      e = f64x2.add(e, v128.load(at, 64))
      f = f64x2.add(f, v128.load(at, 80))
      g = f64x2.add(g, v128.load(at, 96))
      h = f64x2.add(h, v128.load(at, 112))
    }
    v128.store(out + i, a)
    v128.store(out + i, b, 16)
    v128.store(out + i, c, 32)
    v128.store(out + i, d, 48)
    v128.store(out + i, e, 64)
    v128.store(out + i, f, 80)
    v128.store(out + i, g, 96)
    v128.store(out + i, h, 112)
  }
}

/** Room for the addresses of 256 lines. */
const lines = memory.data(1024, 16)

/**
 * Sums the cells within `reach` steps of each cell but outside its `guard` steps, a step being `stride` cells.
 * `work` holds three lines of width + (3·reachX + 1)·strideX + 16 reals.
 */
export function ringSums(
  out: usize,
  map: usize,
  work: usize,
  width: i32,
  strideX: i32,
  guardX: i32,
  reachX: i32,
  height: i32,
  strideY: i32,
  guardY: i32,
  reachY: i32,
): void {
  const margin = reals(reachX * strideX)
  const far = work + margin
  const line = reals(width + strideX + 16) + 2 * margin
  const whole = far + line
  const runs = whole + line
  for (let y = 0; y < height; y++) {
    // Down the columns: one sum of the lines outside the guard, and one of all.
    for (let inside = 0; inside < 2; inside++) {
      const sum = inside ? whole : far
      let count = 0
      if (inside) store<usize>(lines + 4 * count++, far)
      for (let step = -reachY; step <= reachY; step++) {
        if (abs(step) <= guardY != (inside as bool)) continue
        store<usize>(lines + 4 * count++, map + reals(((y + step * strideY + height) % height) * width))
      }
      sumLines(sum, lines, count, width)
      memory.copy(sum - margin, sum + reals(width) - margin, margin)
      memory.copy(sum + reals(width), sum, margin)
    }
    // The columns to the right of one cell's guard are those to the left of another's.
    let count = 0
    for (let step = -reachX; step < -guardX; step++)
      store<usize>(lines + 4 * count++, whole + reals(step * strideX))
    const across = (reachX + guardX + 1) * strideX
    sumLines(runs, lines, count, width + across)
    store<usize>(lines, runs)
    store<usize>(lines + 4, runs + reals(across))
    count = 2
    for (let step = -guardX; step <= guardX; step++)
      store<usize>(lines + 4 * count++, far + reals(step * strideX))
    sumLines(out + reals(y * width), lines, count, width)
  }
}

/** One of those sums. */
export function ringSum(
  map: usize,
  cell: i32,
  width: i32,
  strideX: i32,
  guardX: i32,
  reachX: i32,
  height: i32,
  strideY: i32,
  guardY: i32,
  reachY: i32,
): f64 {
  let total: f64 = 0
  for (let y = -reachY; y <= reachY; y++) {
    const line = map + reals(((cell / width + y * strideY + height) % height) * width)
    for (let x = -reachX; x <= reachX; x++) {
      if (abs(x) > guardX || abs(y) > guardY)
        total += load<f64>(line + reals((cell + x * strideX + width) % width))
    }
  }
  return total
}
