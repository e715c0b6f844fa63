/** How much a search may do. Work is counted in multiply-adds, so that a result is the same on every machine. */
import { clamp } from '../../numeric/scalar'
import type { JointFit } from '../likelihood/joint-fit'

/**
 * The work allowed for slow rounds, which is what they are when the model does not fit: about a second, and in
 * proportion for very small or large frames. All rounds get ten times that.
 */
const SLOW_WORK = { usual: 2e9, leastPerSample: 1e4, mostPerSample: 2.5e5 }
/** A round is slow that lowers the residual by less than this, or than this for each allowance that it spends. */
const LEAST_GAIN_DB = { perRound: 1, cutShort: 6, perAllowance: 4 }
/** A round of streamed echoes gets about eight steps. The next round goes on from there, with more echoes. */
const STREAMED_ROUND = { perSampleAndEcho: 160, leastShare: 0.25 }

export class WorkBudget {
  readonly allowance: number
  private slowWork = 0
  private isSlow = false
  private roundStart = 0

  constructor(private readonly fitter: JointFit) {
    const { length } = fitter.record
    this.allowance = clamp(
      SLOW_WORK.usual,
      SLOW_WORK.leastPerSample * length,
      SLOW_WORK.mostPerSample * length,
    )
  }

  get share(): number {
    return this.fitter.work / (this.fitter.work + this.allowance)
  }

  get isSpent(): boolean {
    return this.slowWork > this.allowance || this.fitter.work > 10 * this.allowance
  }

  /** Limits the fitter for a round that fits so many echoes. */
  beginRound(echoes: number): void {
    this.roundStart = this.fitter.work
    this.extendRound(echoes)
  }

  /** Gives the round its limit anew, for what follows its first refit. */
  extendRound(echoes: number): void {
    const { fitter, allowance } = this
    const streamed = STREAMED_ROUND.perSampleAndEcho * fitter.record.count * echoes
    fitter.workLimit = Math.min(
      10 * allowance,
      this.roundStart + (this.isSlow ? allowance - this.slowWork : 3 * allowance),
      fitter.streams(echoes)
        ? fitter.work + Math.max(streamed, STREAMED_ROUND.leastShare * allowance)
        : Infinity,
    )
  }

  /** A round that was cut short must gain more, and counts twice if it does not: more echoes will not make the fit converge sooner. */
  endRound(gainDb: number, isCutShort: boolean): void {
    const work = this.fitter.work - this.roundStart
    const least = isCutShort ? LEAST_GAIN_DB.cutShort : LEAST_GAIN_DB.perRound
    this.isSlow = gainDb < Math.max(least, (LEAST_GAIN_DB.perAllowance * work) / this.allowance)
    if (this.isSlow) this.slowWork += isCutShort ? 2 * work : work
  }

  /** The model has gained what it lacked, so that slow rounds before now say nothing of those to come. */
  forgive(): void {
    ;[this.slowWork, this.isSlow] = [0, false]
  }

  /** Lets the fitter work for the radio, which has a limit of its own. */
  allowRadio(): void {
    this.fitter.workLimit = this.fitter.work + this.allowance
  }
}
