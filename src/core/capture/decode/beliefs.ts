/** What is believed of each cell's symbol, from one round of decoding to the next. */
import { countOf, type HeapArray, zeros } from '../../kernels/heap'
import { duplicate } from '../../kernels/vector'
import { clamp } from '../../numeric/scalar'
import { type Demapper, type Equalised, type Shares, UNINFORMED } from './demapper'

const SURE = 0.99
/**
 * Half the gap between two levels, squared, in variances: past this, 99% of decisions are right. A cell is kept for
 * its channel's strength and not for where its own noise fell, which would bias fades upward and make ghosts.
 */
const CLEAR_MARGIN = 3.6
/** In variances. Nearer to a point than this, a cell of another form does no more harm than noise. */
const FARTHEST = 16
/** Cells are silent, or of another form, in runs: resource blocks are this wide. */
const BLOCK_ROWS = 12
/** A lone cell that stands out of silence is more likely a neighbour's spill than a symbol. */
const MOSTLY_SILENT = 0.8
/** No kind of cell is ever ruled out. */
const LEAST_SHARE = 1e-4

/** The mean chances of the kinds of cell, over groups of cells. */
class GroupShares {
  private readonly totals: Float64Array

  constructor(groups: number) {
    this.totals = new Float64Array(3 * groups)
  }

  add(group: number, { silent, other }: Shares): void {
    this.totals[3 * group]++
    this.totals[3 * group + 1] += silent
    this.totals[3 * group + 2] += other
  }

  share(group: number, kind: keyof Shares): number {
    const count = this.totals[3 * group]
    return count === 0 ? UNINFORMED[kind] : this.totals[3 * group + (kind === 'silent' ? 1 : 2)] / count
  }
}

/** Its arrays are allocated in the caller's scratch scope. */
export class Beliefs {
  /** E[S] and E|S|², with nothing for cells of another form: what the channel is fitted to. */
  readonly means: HeapArray
  readonly powers: HeapArray
  /** The best estimate of all that was sent, which is what interferes. */
  readonly estimates: HeapArray
  /** The known symbols, and the points that are sure. */
  readonly decided: HeapArray
  points = 0
  unsure: number[] = []
  private groups: { rows: GroupShares; blocks: GroupShares }

  /** `cells` are the unknown ones. */
  constructor(
    known: HeapArray,
    private readonly rows: number,
    private readonly cells: Int32Array,
  ) {
    ;[this.means, this.estimates, this.decided] = [known, known, known].map(duplicate)
    this.powers = zeros(countOf(known))
    for (let index = 0; index < known.length; index += 2)
      this.powers[index] = known[index] ** 2 + known[index + 1] ** 2
    this.groups = this.newGroups()
  }

  /** Reads the unknown cells, and returns how many decisions changed. */
  update({ values, variances }: Equalised, demapper: Demapper): number {
    const { cells, rows, means, estimates, decided, groups: before } = this
    const { inPhase, quadrature } = demapper
    const after = (this.groups = this.newGroups())
    const shares = { ...UNINFORMED }
    let changed = 0
    this.points = 0
    this.unsure = []
    cells.forEach((cell, index) => {
      const [row, block] = [cell % rows, Math.floor(cell / BLOCK_ROWS)]
      shares.other = clamp(before.blocks.share(block, 'other'), LEAST_SHARE, 0.9)
      const silent = Math.max(before.rows.share(row, 'silent'), before.blocks.share(block, 'silent'))
      shares.silent = clamp(silent, LEAST_SHARE, 1 - shares.other - LEAST_SHARE)
      demapper.read(values[2 * index], values[2 * index + 1], variances[index], shares)
      after.rows.add(row, demapper)
      after.blocks.add(block, demapper)

      const { point, other, gain } = demapper
      const miss =
        (values[2 * index] - inPhase.nearest) ** 2 + (values[2 * index + 1] - quadrature.nearest) ** 2
      const isUsual = shares.other < 0.5
      // Zero is nearer to the inner points than they are to each other.
      const margin = CLEAR_MARGIN * (shares.silent > 1 - SURE ? 2 : 1)
      const isSure =
        isUsual &&
        demapper.unit ** 2 > margin * variances[index] &&
        point > demapper.silent &&
        before.blocks.share(block, 'silent') < MOSTLY_SILENT &&
        (point >= SURE || (shares.silent < MOSTLY_SILENT && miss < FARTHEST * variances[index]))
      const isSilent = isUsual && demapper.silent >= SURE * (1 - other) && demapper.silent > other
      const linear = (other * gain * gain) / (gain * gain + variances[index])
      const wasAt = [Math.sign(decided[2 * cell]), Math.sign(decided[2 * cell + 1])]
      for (let axis = 0; axis < 2; axis++) {
        const { mean, nearest } = axis === 0 ? inPhase : quadrature
        means[2 * cell + axis] = point * mean
        // In a deep fade the equalised value is mostly the channel's error, which would grow from round to round.
        estimates[2 * cell + axis] =
          point * mean + clamp(linear * values[2 * index + axis], -2 * gain, 2 * gain)
        decided[2 * cell + axis] = isSure ? nearest : 0
      }
      this.powers[2 * cell] = point * (inPhase.square + quadrature.square)
      if (wasAt[0] !== Math.sign(decided[2 * cell]) || wasAt[1] !== Math.sign(decided[2 * cell + 1]))
        changed++
      if (isSure) this.points++
      else if (!isSilent) this.unsure.push(cell)
    })
    return changed
  }

  private newGroups(): Beliefs['groups'] {
    return {
      rows: new GroupShares(this.rows),
      blocks: new GroupShares(Math.ceil(countOf(this.means) / BLOCK_ROWS)),
    }
  }
}
