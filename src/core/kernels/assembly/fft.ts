// Batched, unscaled FFTs. A plan is a zero-terminated list of radices, followed at byte 128 by e^(−j2πk/n) in the
// precision of the data, 16 bytes apart.
import { lastPass8, pass2, pass3, pass4, pass5, pass7, passOdd } from './butterflies'
import { bytes } from './complex'
import { copyBlock } from './grid'

const ROOTS: usize = 128
/** Where a plan says that it is for pairs. */
const FOR_PAIRS: usize = 124

/**
 * Transforms `lanes` interleaved sequences. Passes alternate between the halves of `work`, and the last one
 * writes `data`.
 */
function passes<T>(plan: usize, length: i32, lanes: i32, data: usize, work: usize, inverse: bool): void {
  const size = bytes(length * lanes)
  const roots = plan + ROOTS
  let from = data
  let run = bytes(lanes)
  let turn = bytes(1)
  for (let pass: usize = 0; run < size; pass++) {
    const radix = load<u32>(plan + 4 * pass) as usize
    const leg = size / radix
    const into = run * radix == size ? data : work + (pass & 1) * (size + 128)
    if (radix == 4) pass4<T>(from, into, run, leg, roots, turn, inverse)
    else if (radix == 8) lastPass8<T>(from, into, run, inverse)
    else if (radix == 2) pass2<T>(from, into, run, leg, roots, turn, inverse)
    else if (radix == 3) pass3<T>(from, into, run, leg, roots, turn, inverse)
    else if (radix == 5) pass5<T>(from, into, run, leg, roots, turn, inverse)
    else if (radix == 7) pass7<T>(from, into, run, leg, roots, turn, inverse)
    else passOdd<T>(radix, from, into, run, leg, roots, turn, inverse)
    from = into
    run *= radix
    turn *= radix
  }
}

function transform(plan: usize, length: i32, lanes: i32, data: usize, work: usize, inverse: bool): void {
  if (load<u32>(plan + FOR_PAIRS)) passes<f32>(plan, length, lanes, data, work, inverse)
  else passes<f64>(plan, length, lanes, data, work, inverse)
}

/** Transforms `count` adjacent sequences in place. `work` holds 2·length + 8 numbers. */
export function fftRows(plan: usize, length: i32, count: i32, data: usize, work: usize, inverse: bool): void {
  for (let row = 0; row < count; row++, data += bytes(length)) transform(plan, length, 1, data, work, inverse)
}

/**
 * Transforms the columns of a length × width array in place, `tile` columns at a time so that they stay in the
 * cache, or all at once. Rows from `filled` on are taken as zero. `work` holds 3·length·tile + 16 numbers.
 */
export function fftColumns(
  plan: usize,
  length: i32,
  filled: i32,
  width: i32,
  tile: i32,
  data: usize,
  work: usize,
  inverse: bool,
): void {
  if (tile == width) {
    memory.fill(data + bytes(filled * width), 0, bytes((length - filled) * width))
    return transform(plan, length, width, data, work, inverse)
  }
  for (let column = 0; column < width; column += tile) {
    const lanes = min(tile, width - column)
    copyBlock(work, lanes, data + bytes(column), width, lanes, filled)
    if (filled < length) memory.fill(work + bytes(filled * lanes), 0, bytes((length - filled) * lanes))
    transform(plan, length, lanes, work, work + bytes(length * lanes + 8), inverse)
    copyBlock(data + bytes(column), width, work, lanes, lanes, length)
  }
}
