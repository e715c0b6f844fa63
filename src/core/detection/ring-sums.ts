/** The training sums of a cell-averaging CFAR. On a large map only a few are needed, so they are made on demand. */
import { ringSum, ringSums } from '../kernels/grid'
import { type HeapArray, reals, withScratch } from '../kernels/heap'
import { BLOCK_CELLS, blockSums, cellsAbove } from '../kernels/map'
import type { CfarDesign } from './cfar-design'
import { isPeak, type RangeDopplerMap } from './range-doppler'

const LEAST_SCREENED_CELLS = 2 ** 16
/** A screen is worth its while if noise passes it in under e^−this of the cells. */
const LEAST_SCREEN_LEVEL = 7
/** Once this share of the sums has been asked for, making all is quicker. */
const MOST_ALONE = 1e-3

export class RingSums {
  private readonly all: HeapArray
  private hasAll = false
  private asked = 0

  constructor(
    private readonly map: RangeDopplerMap,
    private readonly design: CfarDesign,
  ) {
    this.all = reals(map.power.length)
  }

  at(cell: number): number {
    const { map } = this
    if (this.hasAll || ++this.asked > MOST_ALONE * map.power.length) return this.everywhere()[cell]
    return ringSum(map.power, this.design.across, this.design.down, cell)
  }

  /** The local maxima above the design's factor times their sums. */
  peaks(): number[] {
    const { map } = this
    const { factor } = this.design
    return (this.screened() ?? cellsAbove(map.power, factor, this.everywhere())).filter(
      (cell) => isPeak(map, cell) && map.power[cell] > factor * this.at(cell),
    )
  }

  /**
   * The cells that pass a lower threshold, which neighbours share: on the lines outside the guard, the ring of each cell
   * of a block holds that block and the two beside it.
   */
  private screened(): number[] | undefined {
    const { power } = this.map
    const { across, down, factor } = this.design
    const shared = 3 * BLOCK_CELLS * 2 * (down.reach - down.guard)
    const fits =
      across.stride === 1 && across.cells % BLOCK_CELLS === 0 && across.reach >= 2 * BLOCK_CELLS - 1
    if (!fits || power.length < LEAST_SCREENED_CELLS || factor * shared < LEAST_SCREEN_LEVEL) return undefined
    return withScratch(() => {
      const blocks = { cells: across.cells / BLOCK_CELLS, stride: 1, guard: 1, reach: 1 }
      return cellsAbove(power, factor, ringSums(blockSums(power), blocks, down))
    })
  }

  private everywhere(): HeapArray {
    if (!this.hasAll) ringSums(this.map.power, this.design.across, this.design.down, this.all)
    this.hasAll = true
    return this.all
  }
}
