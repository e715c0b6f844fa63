/**
 * Splits an antenna's changes from packet to packet between the card and what moves. A mover at the range of the still
 * paths changes gain and phase alike, as tones. The card makes steps, quarter turns, and scatter that no tone explains.
 */
import { type HeapArray, withScratch, uploadValues } from '../../kernels/heap'
import { addScaled, dot, energy, scale } from '../../kernels/vector'
import { type Complex, MINUS_ONE, minus, ONE, plus, polar, powerOf, real, ZERO } from '../../numeric/complex'
import { sum, wrap } from '../../numeric/scalar'
import { maximum, median, quantile } from '../../numeric/select'
import { type Factor, type Fit } from './factors'
import { changesOf, meanValue, valuesOf } from './series'
import { type Axis, type Hidden, periodogram, takeTones } from './tones'

const QUARTER = Math.PI / 2
/** A change of so many deviations is a step. */
const STEP = 5
/** The lower quartile of a normal variable's size, in deviations. */
const QUARTILE = 0.319
/** In nepers. Less than this is rounding. */
const LEAST_STEP = 1e-4
/** The length of the mean of unit phasors, from which on a still path leads them. */
const STEADY = 0.8
/** The power of a delay's changes over that of the tilt's. */
const OWN_DELAYS = 10
const FALSE_ALARMS = 1e-4

export interface Split {
  /** For each packet, the part of its factor that is not the card's. */
  kept: Factor[]
  /** Whether the card made steps or turns. */
  hasSteps: boolean
}

function medianValue(values: readonly Complex[]): Complex {
  const of = (key: keyof Complex): number => median(Float64Array.from(values, (value) => value[key]))
  return { re: of('re'), im: of('im') }
}

function running(changes: readonly number[], from = 0): number[] {
  return changes.map((change) => (from += change))
}

function commonest(quarters: readonly number[]): { value: number; share: number } {
  const counts = [0, 1, 2, 3].map((value) => quarters.filter((each) => wrap(each, 0, 4) === value).length)
  return { value: counts.indexOf(Math.max(...counts)), share: Math.max(...counts) / quarters.length }
}

export function isSteady(angles: readonly number[]): boolean {
  return powerOf(meanValue(angles.map((angle) => polar(1, angle)))) > STEADY ** 2
}

/** Whether what changes in some values holds a tone, or follows from the value before, more than by chance. */
export function isOrderly(values: readonly Complex[], axis: Axis): boolean {
  return withScratch(() => {
    const mean = meanValue(values)
    const changes = values.map((value) => minus(value, mean))
    const line = uploadValues(changes)
    const shares = [
      maximum(periodogram([line], axis)) / (values.length * energy(line)),
      powerOf(dot(line, uploadValues([ZERO, ...changes.slice(0, -1)]))) / energy(line) ** 2,
    ]
    return 2 * axis.cycles * Math.max(0, 1 - Math.max(...shares)) ** (values.length - 2) < FALSE_ALARMS
  })
}

/** Levels with their phases unwrapped, and without any quarter turns. */
function unturned(levels: readonly Complex[]): { levels: Complex[]; isTurned: boolean } {
  const changes = changesOf(levels).map(({ im }) => wrap(im, -Math.PI, 2 * Math.PI))
  const quarters = changes.map((change) => Math.round(change / QUARTER))
  const rest = changes.map((change, index) => change - QUARTER * quarters[index])
  const usual = commonest(quarters)
  const isTurned =
    sum(changes.map((change) => Math.cos(4 * change))) > 0.3 * changes.length &&
    4 * sum(rest.map((change) => change ** 2)) < sum(changes.map((change) => change ** 2)) &&
    // The same turn each time is a Doppler.
    (usual.value === 0 || usual.share < 0.75)
  const angles = isTurned
    ? running(rest, levels[0].im + QUARTER * commonest(running(quarters)).value)
    : running(changes, levels[0].im)
  return { levels: levels.map(({ re }, index) => ({ re, im: angles[index] })), isTurned }
}

/** The least change that is a step. The calmer of the two parts shows how much a mover changes both. */
function leastStep(values: readonly Complex[], noise: number): number {
  const changes = changesOf(values).slice(1)
  const sizesOf = (key: keyof Complex): Float64Array =>
    Float64Array.from(changes, (change) => Math.abs(change[key]))
  const calmer = Math.min(quantile(sizesOf('re'), 0.25), quantile(sizesOf('im'), 0.25)) / QUARTILE
  return Math.max(LEAST_STEP, STEP * Math.sqrt(noise), STEP * calmer)
}

/** Whether each value is a step from the one before. */
function stepsIn(values: readonly Complex[], least: number): boolean[] {
  return changesOf(values).map((change) => powerOf(change) > least ** 2)
}

const areRare = (steps: readonly boolean[]): boolean => steps.filter(Boolean).length < steps.length / 4

/**
 * Numbers the card's state in each packet. A step leads to a new one, but a gain control that steps all the time has
 * only a few, which lie apart and have no step within them.
 */
function statesOf(values: readonly Complex[], noise: number): number[] {
  const least = leastStep(values, noise)
  const steps = stepsIn(values, least)
  const runs = running(steps.map(Number))
  if (areRare(steps)) return runs
  const gains = Float64Array.from(values, ({ re }) => re).sort()
  const borders = gains.filter((gain, index) => gain - gains[index - 1] > least)
  const ranks = values.map(({ re }) => borders.filter((border) => border <= re).length)
  const mixed = new Set(ranks.filter((rank, packet) => steps[packet] && rank === ranks[packet - 1]))
  return ranks.map((rank, packet) => (mixed.has(rank) ? runs[packet] : -1 - rank))
}

/** A quick look, which errs towards yes. */
export function mayHaveSteps(factors: readonly Factor[]): boolean {
  return (['level', 'slope'] as const).some((key) => {
    const values = factors.map((factor) => factor[key])
    return stepsIn(values, leastStep(values, 0)).includes(true)
  })
}

/** Whether the delay changes from packet to packet by far more than the tilt, as no mover makes it. */
export function hasOwnDelays(factors: readonly Factor[]): boolean {
  const changes = changesOf(factors.map(({ slope }) => slope)).slice(1)
  const usual = meanValue(changes)
  const powerIn = (key: keyof Complex): number =>
    sum(changes.map((change) => (change[key] - usual[key]) ** 2)) / changes.length
  return powerIn('im') > OWN_DELAYS * Math.max(powerIn('re'), LEAST_STEP ** 2)
}

/** Each state has a level of its own. */
function levelsOf(states: readonly string[]): Hidden {
  const groups = new Map(states.map((state): [string, number[]] => [state, []]))
  states.forEach((state, packet) => groups.get(state)!.push(packet))
  return {
    freedom: states.length - groups.size,
    remove(line) {
      for (const group of groups.values()) {
        for (let part = 0; part < 2; part++) {
          let total = 0
          for (const packet of group) total += line[2 * packet + part]
          for (const packet of group) line[2 * packet + part] -= total / group.length
        }
      }
    },
  }
}

/** The tones, about the usual level, and as much of the scatter as noise would make. Some states may be known. */
function withoutSteps(
  values: Complex[],
  axis: Axis,
  noise: { own: number; all: number },
  known: readonly string[],
): { kept: Complex[]; states: string[] } {
  return withScratch(() => {
    const fit = (untoned: Complex[]): { states: string[]; kept: HeapArray; untoned: Complex[] } => {
      const states = statesOf(untoned, noise.all).map((state, packet) => `${known[packet]} ${state}`)
      const [whole, kept, hidden] = [uploadValues(values), uploadValues(values), levelsOf(states)]
      const [tones] = takeTones([kept], axis, hidden)
      scale(kept, kept, real(Math.min(1, Math.sqrt((noise.own * hidden.freedom) / energy(kept)) || 0)))
      addScaled(kept, tones, ONE)
      addScaled(whole, tones, MINUS_ONE)
      return { states, kept, untoned: valuesOf(whole) }
    }
    // Once the tones are off, smaller steps show.
    const { states, kept, untoned } = fit(fit(values).untoned)
    const level = medianValue(untoned)
    return { states, kept: valuesOf(kept).map((value) => plus(value, level)) }
  })
}

/** Splits an antenna's factors over those of a reference, or else over one. */
export function splitFactors({ factors, noise }: Fit, reference: Fit | undefined, axis: Axis): Split {
  const valuesFor = (key: keyof Factor): Complex[] =>
    factors.map((factor, packet) => minus(factor[key], reference?.factors[packet][key] ?? ZERO))
  const noiseFor = (key: keyof Factor): { own: number; all: number } => ({
    own: noise[key],
    all: noise[key] + (reference?.noise[key] ?? 0),
  })
  const { levels, isTurned } = unturned(valuesFor('level'))
  const slopes = valuesFor('slope')
  const steps = stepsIn(levels, leastStep(levels, noiseFor('level').all))
  const passed = areRare(steps) ? steps : []
  const isLed = isSteady(running(changesOf(levels).map(({ im }, packet) => (passed[packet] ? 0 : im))))
  const phasors = levels.map(({ im }) => polar(1, im))
  // A mover that is as strong as the still paths is no small change of them.
  if (!isLed && isOrderly(phasors, axis))
    return { kept: levels.map((level, packet) => ({ level, slope: slopes[packet] })), hasSteps: isTurned }
  const known = levels.map((_, packet) => (isLed ? '' : `${packet}`))
  const level = withoutSteps(levels, axis, noiseFor('level'), known)
  const slope = withoutSteps(slopes, axis, noiseFor('slope'), level.states)
  return {
    kept: level.kept.map((value, packet) => ({ level: value, slope: slope.kept[packet] })),
    hasSteps: isTurned || new Set(slope.states).size > 1,
  }
}
