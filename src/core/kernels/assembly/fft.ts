// Batched, unscaled FFTs. A plan is a zero-terminated list of radices, followed at byte 128 by e^(−j2πk/n).
import { lastPass8, pass2, pass3, pass4, pass5, passOdd } from './butterflies'
import { bytes } from './complex'
import { copyBlock } from './grid'

const ROOTS: usize = 128

/**
 * Transforms `lanes` interleaved sequences. Passes alternate between the halves of `work`, and the last one
 * writes `to`, which may be `from`.
 */
function transform(
  plan: usize,
  length: i32,
  lanes: i32,
  from: usize,
  to: usize,
  work: usize,
  inverse: bool,
): void {
  const size = bytes(length * lanes)
  const roots = plan + ROOTS
  let run = bytes(lanes)
  let turn = bytes(1)
  for (let pass: usize = 0; run < size; pass++) {
    const radix = load<u32>(plan + 4 * pass) as usize
    const leg = size / radix
    const into = run * radix == size ? to : work + (pass & 1) * (size + 128)
    if (radix == 4) pass4(from, into, run, leg, roots, turn, inverse)
    else if (radix == 8) lastPass8(from, into, run, inverse)
    else if (radix == 2) pass2(from, into, run, leg, roots, turn, inverse)
    else if (radix == 3) pass3(from, into, run, leg, roots, turn, inverse)
    else if (radix == 5) pass5(from, into, run, leg, roots, turn, inverse)
    else passOdd(radix, from, into, run, leg, roots, turn, inverse)
    from = into
    run *= radix
    turn *= radix
  }
}

/** Transforms `count` adjacent sequences in place. `work` holds 2·length + 8 numbers. */
export function fftRows(plan: usize, length: i32, count: i32, data: usize, work: usize, inverse: bool): void {
  for (let row = 0; row < count; row++, data += bytes(length))
    transform(plan, length, 1, data, data, work, inverse)
}

/**
 * Transforms the columns of a length × width array in place, `tile` columns at a time so that they stay in the
 * cache. Rows from `filled` on are taken as zero. `work` holds 3·length·tile + 16 numbers.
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
  for (let column = 0; column < width; column += tile) {
    const lanes = min(tile, width - column)
    copyBlock(work, lanes, data + bytes(column), width, lanes, filled)
    if (filled < length) memory.fill(work + bytes(filled * lanes), 0, bytes((length - filled) * lanes))
    transform(plan, length, lanes, work, work, work + bytes(length * lanes + 8), inverse)
    copyBlock(data + bytes(column), width, work, lanes, lanes, length)
  }
}
