/** Greedy maximum likelihood: find peaks in the residual, let the families revise the scene, and repeat. */
import type { Frame } from '../../frame/frame'
import { apertureOf } from '../../geometry/aperture'
import { ratioDb } from '../../numeric/decibels'
import { cancellerOf } from '../../scenario/detector'
import { symbolSamples } from '../../waveform/schedule'
import type { Position } from '../../waveform/steering'
import { CLEAR_OF_GROUND } from '../ground/ground'
import { EchoSearch, type Peak, searchThreshold } from '../likelihood/search'
import { LONE_CELLS } from '../likelihood/separation'
import { leastNoiseOf, wholeRecord } from '../masked-record'
import type { Belief, MethodContext } from '../method'
import { Aliases, withTrueDoppler } from '../moves/aliases'
import { independentPeaks } from '../moves/births'
import { deaths } from '../moves/deaths'
import { FlawMoves } from '../moves/flaws'
import { GroundMoves } from '../moves/ground'
import { ObjectMoves } from '../moves/objects'
import { otherTaps, sharedTaps } from '../moves/taps'
import { wavefronts } from '../moves/wavefronts'
import { type Explanation, explanationOf } from './explanation'
import { type Family, Scene } from './scene'
import { WorkBudget } from './work-budget'

export interface SearchLimits {
  maxDelaySamples: number
  maxEchoes: number
  /** Whether the radio's flaws are fitted too, and whether interference is. */
  calibrate: boolean
  fitsInterference: boolean
  fitsGround: boolean
}

/** They follow each round of births, in this order. */
const REVISIONS: Family[] = [otherTaps, wavefronts, deaths]

/** A lone peak below this many thresholds is located as well by the search as by a fit, and hides nothing. */
const FAINT = 2.5
/** Nor may it be more than this share of the residual. */
const FAINT_SHARE = 0.005
/** New echoes in a round, where the cost of a fit grows with their square and where it does not. */
const MOST_PER_ROUND = { held: 12, streamed: 128 }
const MAX_ROUNDS = 64
const MAX_FRUITLESS_ROUNDS = 3
/** The work allowed for steps of the radio's terms, over that for slow rounds. */
const RADIO_WORK = 2
/** Once echoes can explain no more, a flaw is fitted only if it makes this share of the residual. */
const TELLING_FLAW = 0.2
/** With fewer, the echoes would fit the noise away. */
const LEAST_SAMPLES_PER_ECHO = 8

export function explainRecord(
  frame: Frame,
  { detector, echoModel, isCapture, onIteration }: MethodContext,
  limits: SearchLimits,
): Explanation & { rounds: Belief[] } {
  const record = wholeRecord(frame, Math.ceil(limits.maxDelaySamples / symbolSamples(frame.waveform)))
  const maxEchoes = Math.min(limits.maxEchoes, Math.ceil(record.count / LEAST_SAMPLES_PER_ECHO))
  const leastNoise = leastNoiseOf(record, isCapture)
  let progress = (): number => 0
  const threshold = searchThreshold(detector.pfa, apertureOf(frame))
  const scene = new Scene(record, { echoModel, threshold, leastNoise, pulse: () => onIteration(progress()) })
  const { points, radio } = scene
  const budget = new WorkBudget(points)
  progress = () => budget.share

  const search = new EchoSearch(points, limits.maxDelaySamples)
  const aliases = new Aliases(scene)
  const flaws = limits.fitsInterference
    ? new FlawMoves(scene, RADIO_WORK * budget.allowance, limits.calibrate)
    : undefined
  const objects = new ObjectMoves(scene)
  const ground = limits.fitsGround ? new GroundMoves(scene, cancellerOf(detector) !== 'static') : undefined
  const isNear = (peak: Peak, others: Position[], cells: number): boolean =>
    others.some((other) => scene.apart(peak, other) < cells)

  const rounds: Belief[] = []
  let [refused, fruitless, lowestCost]: [Peak[], number, number] = [[], 0, points.fit.cost]
  /** Ends a round, in which some peaks may have been tried. Those that came to nothing are not tried again. */
  const endRound = (tried: Peak[] = []): void => {
    const isFruitful = tried.length === 0 || points.fit.cost < lowestCost - (threshold * scene.noisePower) / 2
    lowestCost = tried.length === 0 ? points.fit.cost : Math.min(lowestCost, points.fit.cost)
    ;[fruitless, refused] = isFruitful ? [0, []] : [fruitless + 1, [...refused, ...tried]]
    rounds.push({ echoes: scene.echoes, residualPower: radio.residualPower })
  }
  if (cancellerOf(detector)) {
    ground?.begin()
    flaws?.lookUnderSway()
    endRound()
  }

  for (;;) {
    points.settings.onStep()
    const searched = scene.search(search)
    const { noisePower, peaks } = searched
    const fresh = peaks.filter((peak) => !isNear(peak, refused, 0.5))
    const clear = independentPeaks(frame, fresh, noisePower, threshold * noisePower).filter(({ start }) =>
      scene.isClear(start),
    )
    const found = ground?.withoutMirrors(clear) ?? clear
    if (ground?.consider(found.map(({ start }) => start))) {
      flaws?.lookUnderSway()
      endRound()
      continue
    }
    budget.allowRadio()
    if (objects.revise(searched, found.at(0)?.start)) {
      budget.forgive()
      endRound()
      continue
    }
    for (const candidate of found) aliases.note(candidate)
    const candidates = found.map(({ start }, rank) =>
      rank < MOST_PER_ROUND.streamed ? withTrueDoppler(scene, start) : start,
    )
    const faintLimit = noisePower * Math.min(FAINT * threshold, FAINT_SHARE * record.count)
    const isAlone = (peak: Peak): boolean =>
      !isNear(peak, scene.echoes, LONE_CELLS) && (scene.ground?.visibleShare(peak) ?? 1) > CLEAR_OF_GROUND
    const toFit = candidates.filter((peak) => peak.energy > faintLimit || !isAlone(peak))

    let misfit: string | undefined
    if (toFit.length > 0) {
      if (scene.echoes.length >= maxEchoes) misfit = `peaks remain at the limit of ${maxEchoes} echoes`
      else if (budget.isSpent || rounds.length >= MAX_ROUNDS)
        misfit = 'the search ran out of time with echoes still unfitted'
    }
    const isDone = misfit !== undefined || toFit.length === 0 || fruitless >= MAX_FRUITLESS_ROUNDS
    // Noise that fills only part of the band is denser there than its power says.
    radio.colour =
      scene.isEmpty && !isDone
        ? 1
        : noisePower / Math.max(points.settings.leastNoise, points.fit.cost / record.count)

    budget.allowRadio()
    const savings = misfit ? [TELLING_FLAW * points.fit.cost] : isDone ? [] : toFit.map((peak) => peak.energy)
    const leastPeak = flaws && (isDone || flaws.mayHaveMade(toFit)) ? flaws.births(savings) : 0
    if (leastPeak === undefined) {
      endRound()
      continue
    }

    if (scene.revise(() => aliases.moves())) {
      scene.settle()
      continue
    }
    if (isDone) {
      if (peaks.some((peak) => scene.isClear(peak, FAINT))) misfit ??= 'it has peaks that no echo fits'
      const faint = candidates.filter((peak) => !toFit.includes(peak))
      const left = { peaks, noisePower, faint, standOuts: ground?.standingOut() ?? [], misfit }
      return { ...explanationOf(scene, left, aliases, limits.calibrate), rounds }
    }

    const known = scene.echoes.length
    const most =
      MOST_PER_ROUND[
        points.streams(known + Math.max(MOST_PER_ROUND.held, toFit.length)) ? 'streamed' : 'held'
      ]
    const batch = toFit.filter((peak) => peak.energy > leastPeak).slice(0, Math.min(most, maxEchoes - known))
    budget.beginRound(known + batch.length)
    scene.add(batch)
    const isCutShort = points.exhausted
    if (!isCutShort) budget.extendRound(known + batch.length)
    if ([sharedTaps(known), ...REVISIONS].filter((family) => scene.revise(family)).length > 0) scene.settle()
    budget.endRound(ratioDb(lowestCost, points.fit.cost), isCutShort)
    budget.allowRadio()
    if (!isCutShort)
      flaws?.revise(points.fit.cost > lowestCost - batch[0].energy / 2 ? batch.slice(0, 1) : [])
    endRound(batch)
  }
}
