// Dense symmetric positive definite matrices, stored a row at a time. Their size is a multiple of four.
import { laneSum } from './complex'

/** The inner products of four rows with two others. */
const tile = memory.data(64, 16)

function entry(matrix: usize, size: i32, row: i32, column: i32): usize {
  return matrix + 8 * (row * size + column)
}

function known(row: i32, other: i32): f64 {
  return load<f64>(tile + 16 * row + 8 * other)
}

/** Fills the tile from the rows at `a` and at `b`, over an even count of columns. */
function fillTile(a: usize, b: usize, size: i32, count: i32): void {
  const pitch = (8 * size) as usize
  let s00 = f64x2.splat(0)
  let s01 = s00
  let s10 = s00
  let s11 = s00
  let s20 = s00
  let s21 = s00
  let s30 = s00
  let s31 = s00
  for (const end = a + 8 * count; a < end; a += 16, b += 16) {
    const first = v128.load(b)
    const second = v128.load(b + pitch)
    let own = v128.load(a)
    s00 = f64x2.add(s00, f64x2.mul(own, first))
    s01 = f64x2.add(s01, f64x2.mul(own, second))
    own = v128.load(a + pitch)
    s10 = f64x2.add(s10, f64x2.mul(own, first))
    s11 = f64x2.add(s11, f64x2.mul(own, second))
    own = v128.load(a + 2 * pitch)
    s20 = f64x2.add(s20, f64x2.mul(own, first))
    s21 = f64x2.add(s21, f64x2.mul(own, second))
    own = v128.load(a + 3 * pitch)
    s30 = f64x2.add(s30, f64x2.mul(own, first))
    s31 = f64x2.add(s31, f64x2.mul(own, second))
  }
  v128.store(tile, f64x2(laneSum(s00), laneSum(s01)))
  v128.store(tile, f64x2(laneSum(s10), laneSum(s11)), 16)
  v128.store(tile, f64x2(laneSum(s20), laneSum(s21)), 32)
  v128.store(tile, f64x2(laneSum(s30), laneSum(s31)), 48)
}

/** What is left of `value` for the entry at `at`, in a tile's second column too, whose row of L ends at `diagonal`. */
function rest(value: f64, at: usize, diagonal: usize, row: i32, other: i32): f64 {
  return value - known(row, other) - (other ? load<f64>(at - 8) * load<f64>(diagonal - 8) : 0)
}

/** Replaces the lower triangle of A by the L of A = LLᵀ. Returns false where A is not positive definite. */
export function factorDense(lower: usize, size: i32): bool {
  for (let top = 0; top < size; top += 4) {
    for (let left = 0; left < top + 4; left += 2) {
      fillTile(entry(lower, size, top, 0), entry(lower, size, left, 0), size, left)
      for (let column = left; column < left + 2; column++) {
        const diagonal = entry(lower, size, column, column)
        for (let row = max(top, column); row < top + 4; row++) {
          const at = entry(lower, size, row, column)
          const value = rest(load<f64>(at), at, diagonal, row - top, column - left)
          if (row == column && !(value > 0)) return false
          store<f64>(at, row == column ? Math.sqrt(value) : value / load<f64>(diagonal))
        }
      }
    }
  }
  return true
}

/** Replaces L by the whole of A⁻¹. Row c of `work` comes to hold column c of L⁻¹. */
export function invertDense(lower: usize, work: usize, size: i32): void {
  for (let top = 0; top < size; top += 4) {
    for (let left = top; left < size; left += 2) {
      fillTile(entry(work, size, top, top), entry(lower, size, left, top), size, left - top)
      for (let column = left; column < left + 2; column++) {
        const diagonal = entry(lower, size, column, column)
        for (let row = top; row < top + 4; row++) {
          const at = entry(work, size, row, column)
          store<f64>(
            at,
            rest(row == column ? 1 : 0, at, diagonal, row - top, column - left) / load<f64>(diagonal),
          )
        }
      }
    }
  }
  for (let top = 0; top < size; top += 4) {
    for (let left = 0; left < top + 4; left += 2) {
      fillTile(entry(work, size, top, top), entry(work, size, left, top), size, size - top)
      for (let index = 0; index < 8; index++) {
        const value = known(index >> 1, index & 1)
        store<f64>(entry(lower, size, top + (index >> 1), left + (index & 1)), value)
        store<f64>(entry(lower, size, left + (index & 1), top + (index >> 1)), value)
      }
    }
  }
}
