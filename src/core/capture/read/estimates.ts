/** Readies channel estimates for the receivers. Each is a grid of subcarriers × packets. */

/** Where the divisor fades to this share of its mean power, the quotient is held down rather than blown up. */
const FADE = 1e-3

/**
 * What stands for the transmitted symbols: ones on the used rows. A packet or a subcarrier that is zero throughout
 * in some grid was not measured, and is left empty.
 */
export function onesWhere(grids: readonly Float64Array[], usedRows: readonly boolean[]): Float64Array {
  const rows = usedRows.length
  const packets = grids[0].length / (2 * rows)
  const [inRow, inPacket] = [new Uint16Array(rows), new Uint16Array(packets)]
  for (const grid of grids) {
    const [hasRow, hasPacket] = [new Uint8Array(rows), new Uint8Array(packets)]
    for (let cell = 0; cell < rows * packets; cell++)
      if (grid[2 * cell] || grid[2 * cell + 1]) hasRow[cell % rows] = hasPacket[Math.floor(cell / rows)] = 1
    hasRow.forEach((has, row) => (inRow[row] += has))
    hasPacket.forEach((has, packet) => (inPacket[packet] += has))
  }
  const ones = new Float64Array(grids[0].length)
  for (let cell = 0; cell < rows * packets; cell++) {
    const isMeasured =
      inRow[cell % rows] === grids.length && inPacket[Math.floor(cell / rows)] === grids.length
    ones[2 * cell] = +(usedRows[cell % rows] && isMeasured)
  }
  return ones
}

/** The quotient in each cell that `ones` marks, and zero elsewhere. */
export function dividedBy(grid: Float64Array, divisor: Float64Array, ones: Float64Array): Float64Array {
  let [total, cells] = [0, 0]
  for (let index = 0; index < grid.length; index += 2) {
    total += ones[index] * (divisor[index] ** 2 + divisor[index + 1] ** 2)
    cells += ones[index]
  }
  const least = (FADE * total) / cells
  const out = new Float64Array(grid.length)
  for (let index = 0; index < grid.length; index += 2) {
    if (ones[index] === 0) continue
    const [re, im] = [divisor[index], divisor[index + 1]]
    const gain = 1 / Math.max(least, re * re + im * im)
    out[index] = gain * (grid[index] * re + grid[index + 1] * im)
    out[index + 1] = gain * (grid[index + 1] * re - grid[index] * im)
  }
  return out
}
