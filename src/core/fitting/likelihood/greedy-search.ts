/** Greedy maximum likelihood: find peaks in the residual, refit all echoes together, prune, and repeat. */
import type { Frame } from '../../frame/frame'
import { type HeapArray, withScratch } from '../../kernels/heap'
import { energy } from '../../kernels/vector'
import { Calibrator } from '../calibration/calibrator'
import { type Findings, findingsOf } from '../calibration/findings'
import { RadioFit } from '../calibration/radio-fit'
import { applyMask, wholeRecord } from '../masked-record'
import type { Belief, FoundEcho, MethodContext } from '../method'
import { staticPart } from '../static-removal'
import { real } from '../../numeric/complex'
import { ratioDb } from '../../numeric/decibels'
import { sum } from '../../numeric/scalar'
import { echoRenderer } from '../../channel/echo-models'
import type { Position } from '../../waveform/steering'
import { symbolSamples } from '../../waveform/schedule'
import { withoutCancellingPairs } from './cancelling-pairs'
import { independentPeaks } from './candidates'
import { mayBeDopplerAlias, withTrueDoppler } from './aliases'
import { Rivals } from './rivals'
import { JointFit } from './joint-fit'
import { departureFromNoise, repeatingShare } from './residual-check'
import { prune, tryOtherTaps, trySharedTaps, uncertaintyOf } from './revision'
import { separation } from './separation'
import { fitWavefronts } from './wavefronts'
import { WorkBudget } from './work-budget'
import { EchoSearch, type Peak, searchThreshold } from './search'

export interface SearchLimits {
  maxDelaySamples: number
  maxEchoes: number
  /** Whether the radio's flaws are fitted too. */
  calibrate: boolean
}

/** Its `echoes` are those to report: the fitted ones, and lone peaks just over the threshold. */
export interface Explanation extends Findings {
  /** Echoes that were fitted and subtracted. */
  fitted: FoundEcho[]
  residual: HeapArray
  residualPower: number
  /** The fit after each round. */
  rounds: Belief[]
  /** Why the residual is not noise, if it is not. */
  misfit?: string
}

/** Without noise, whatever lies this far below the record's energy is rounding error. */
const ROUNDING_FLOOR = 1e-20
/** A file's own rounding lies this far below its power, and is not like noise. */
const FILE_ROUNDING = 1e-13
/** A lone peak below this many thresholds is located as well by the search as by a fit, and hides nothing. */
const FAINT = 2.5
/** Nor may it be more than this share of the residual. */
const FAINT_SHARE = 0.005
/** Within this many cells of a fitted echo, a peak may be half of an unresolved pair. */
const NEAR_CELLS = 2
/** New echoes in a round, where the cost of a fit grows with their square and where it does not. */
const MOST_PER_ROUND = { held: 12, streamed: 128 }
const MAX_ROUNDS = 64
const MAX_FRUITLESS_ROUNDS = 3
/** The work allowed for steps of the radio's terms, over that for slow rounds. */
const RADIO_WORK = 2
/** Once echoes can explain no more, a flaw is fitted only if it makes this share of the residual. */
const TELLING_FLAW = 0.2
/** At least this share of any residual is taken to be noise. */
const LEAST_NOISE_SHARE = 0.01
/** With fewer, the echoes would fit the noise away. */
const LEAST_SAMPLES_PER_ECHO = 8

export function explainRecord(frame: Frame, context: MethodContext, limits: SearchLimits): Explanation {
  const { waveform, band } = frame
  // The radio's flaws act on static echoes too, so a calibration takes those out itself, after the strongest echo.
  const whole = limits.calibrate ? context.withStatic : undefined
  const record = wholeRecord(whole ?? frame, Math.ceil(limits.maxDelaySamples / symbolSamples(waveform)))
  const maxEchoes = Math.min(limits.maxEchoes, Math.ceil(record.count / LEAST_SAMPLES_PER_ECHO))
  const threshold = searchThreshold(context.detector.pfa, frame.array.antennas)
  const recordEnergy = energy(record.samples)
  const leastNoise =
    recordEnergy * Math.max(ROUNDING_FLOOR, context.isCapture ? FILE_ROUNDING / record.count : 0)
  const delayCell = waveform.subcarriers / band.count

  const reportProgress = (): void => context.onIteration(budget.share)
  const settings = { delayCell, leastNoise, onStep: reportProgress }
  const fitter: JointFit = new JointFit(
    record,
    echoRenderer(context.echoModel, frame, { pulse: () => context.onIteration(0) }),
    settings,
  )
  const budget: WorkBudget = new WorkBudget(fitter)
  const search = new EchoSearch(fitter, limits.maxDelaySamples)
  const rivals = new Rivals(fitter)
  const radio = new RadioFit(fitter, context.echoModel, whole !== undefined)
  const calibrator = limits.calibrate
    ? new Calibrator(radio, threshold, RADIO_WORK * budget.allowance)
    : undefined
  const price = (): number => threshold * radio.noisePower
  const near = (peak: Peak, others: Position[], cells: number): boolean =>
    others.some((other) => separation(peak, other, delayCell) < cells)

  const rounds: Belief[] = []
  let [tried, refused]: Peak[][] = [[], []]
  for (let fruitless = 0, lowestCost = fitter.fit.cost; ;) {
    reportProgress()
    if (fitter.renderer.errorShare * recordEnergy > 0.1 * radio.residualPower) {
      fitter.renderer = fitter.renderer.with({ exact: true })
      fitter.attempt(fitter.fit.echoes)
    }
    const { noisePower, beamFloor, peaks } = search.run(fitter.residual, threshold, leastNoise)
    const { echoes } = fitter.fit
    const faintLimit = noisePower * Math.min(FAINT * threshold, FAINT_SHARE * record.count)
    const fresh = peaks.filter((peak) => !near(peak, refused, 0.5))
    const suspects = [...echoes, ...tried]
    const candidates = independentPeaks(fitter, fresh, threshold * noisePower)
      .map((candidate) => rivals.admit(candidate, noisePower))
      .map((peak, rank) =>
        rank < MOST_PER_ROUND.streamed && mayBeDopplerAlias(fitter, peak, suspects)
          ? withTrueDoppler(fitter, peak)
          : peak,
      )
    const toFit = candidates.filter((peak) => peak.energy > faintLimit || near(peak, echoes, NEAR_CELLS))

    let misfit: string | undefined
    if (toFit.length > 0) {
      if (echoes.length >= maxEchoes) misfit = `peaks remain at the limit of ${maxEchoes} echoes`
      else if (budget.isSpent || rounds.length >= MAX_ROUNDS) misfit = 'peaks remain at the limit on work'
    }
    const isDone = misfit !== undefined || toFit.length === 0 || fruitless >= MAX_FRUITLESS_ROUNDS
    // Noise that fills only part of the band is denser there than its power says.
    radio.colour =
      echoes.length === 0 && !isDone ? 1 : noisePower / Math.max(leastNoise, fitter.fit.cost / record.count)

    budget.allowRadio()
    const savings = misfit ? [TELLING_FLAW * fitter.fit.cost] : isDone ? [] : toFit.map((peak) => peak.energy)
    const leastPeak = calibrator && (isDone || calibrator.mayBeFlaws(toFit)) ? calibrator.improve(savings) : 0
    if (leastPeak === undefined) {
      if (whole) refitStatic(frame, radio)
      calibrator?.refit()
      ;[fruitless, refused, lowestCost] = [0, [], fitter.fit.cost]
      rounds.push({ echoes: fitter.fit.echoes, residualPower: radio.residualPower })
      continue
    }

    if (rivals.compare(radio.noisePower, isDone)) continue
    if (isDone) {
      if (peaks.some((peak) => peak.energy > FAINT * threshold * noisePower))
        misfit ??= 'it has peaks that no echo fits'
      const faint = misfit ? [] : candidates.filter((peak) => !toFit.includes(peak))
      const unfitted = misfit ? sum(peaks.map((peak) => peak.energy)) / (noisePower * record.count) : 0
      const isComplete = misfit === undefined
      const inverse = calibrator && isComplete ? calibrator.inverse : fitter.fit.inverse
      if (radio.residualPower > leastNoise)
        misfit ??= departureFromNoise(frame, fitter.residual, record.count, radio.absorbed)

      const fitted = fitter.fit.echoes.map((echo, index) => ({
        ...echo,
        alias: rivals.aliasOf(echo),
        uncertainty: uncertaintyOf(
          { ...fitter.fit, inverse },
          index,
          radio.noisePower * beamFloor(echo.phaseStep),
        ),
      }))
      const found = [
        ...(misfit ? withoutCancellingPairs(frame, fitted, isComplete) : fitted),
        ...faint.map((peak) => ({
          ...faintEcho(peak, noisePower * beamFloor(peak.phaseStep), fitter),
          alias: rivals.aliasOf(peak),
        })),
      ]
      const unexplained = (): number =>
        Math.min(
          1 - LEAST_NOISE_SHARE,
          Math.max(unfitted, repeatingShare(frame, fitter.residual, record.count)),
        )
      return {
        ...(calibrator ? findingsOf(calibrator, found, unexplained()) : { echoes: found }),
        fitted,
        residual: fitter.residual,
        residualPower: radio.residualPower,
        rounds,
        misfit,
      }
    }

    const most = MOST_PER_ROUND[fitter.streams(echoes.length + MOST_PER_ROUND.held) ? 'streamed' : 'held']
    const batch = toFit
      .filter((peak) => peak.energy > leastPeak)
      .slice(0, whole && rounds.length === 0 ? 1 : Math.min(most, maxEchoes - echoes.length))
    budget.beginRound(echoes.length + batch.length)
    fitter.extend(batch)
    const isCutShort = fitter.exhausted
    if (!isCutShort) budget.extendRound(echoes.length + batch.length)
    if (context.detector.removeStatic) refitStatic(frame, radio)
    if (fitter.renderer.hardEdges) {
      trySharedTaps(fitter, echoes.length)
      tryOtherTaps(fitter, radio.noisePower)
    }
    fitWavefronts(fitter, threshold)
    prune(fitter, price)
    budget.endRound(ratioDb(lowestCost, fitter.fit.cost), isCutShort)
    budget.allowRadio()
    if (!isCutShort)
      calibrator?.refit(fitter.fit.cost > lowestCost - batch[0].energy / 2 ? batch.slice(0, 1) : [])

    const fruitful = fitter.fit.cost < lowestCost - price() / 2
    lowestCost = Math.min(lowestCost, fitter.fit.cost)
    fruitless = fruitful ? 0 : fruitless + 1
    // A peak that came to nothing may be an alias, so it gets a second try.
    const isRetry = (peak: Peak): boolean => !fitter.renderer.turnsWithinSymbol || near(peak, tried, 0.5)
    refused = fruitful ? [] : [...refused, ...batch.filter(isRetry)]
    tried = batch
    rounds.push({ echoes: fitter.fit.echoes, residualPower: radio.residualPower })
  }
}

/** A lone echo's bound is √(3 / (2π² SNR)) cells on each axis. */
function faintEcho(
  { energy: found, unitEnergy, ...shape }: Peak,
  noisePower: number,
  { record, settings }: JointFit,
): FoundEcho {
  const { antennas } = record.frame.array
  const std = Math.sqrt((3 * noisePower) / (2 * Math.PI ** 2 * found))
  return {
    ...shape,
    amplitude: real(Math.sqrt(found / unitEnergy)),
    uncertainty: {
      delayStd: std * settings.delayCell,
      dopplerStd: std,
      correlation: 0,
      ...(antennas > 1 && { phaseStepStd: (2 * Math.PI * std) / Math.sqrt(antennas ** 2 - 1) }),
    },
  }
}

/** Static removal also took a part of each moving echo. Fitting the two in turn gives that part back. */
function refitStatic(frame: Frame, radio: RadioFit): void {
  const { fitter } = radio
  const { record } = fitter
  for (let turn = 0; turn < 8; turn++) {
    const before = fitter.fit.cost
    withScratch(() => {
      const correction = staticPart(frame, { ...record, samples: fitter.residual })
      applyMask(record, correction)
      radio.removeClutter(correction)
    })
    fitter.attempt(fitter.fit.echoes)
    if (before - fitter.fit.cost < fitter.fit.cost / record.count) return
  }
}
