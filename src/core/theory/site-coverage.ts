/** How far each of a scenario's receivers sees its weakest target, and how that changes with height, time and cells. */
import type { Diagnostic } from '../diagnostics/catalogue'
import { placeOf } from '../geometry/paths'
import { reflectivityDb } from '../geometry/site'
import { RADIANS_PER_DEGREE } from '../geometry/vector'
import { toDb } from '../numeric/decibels'
import { sum } from '../numeric/scalar'
import type { MethodEntry, Scenario, Target } from '../scenario/scenario'
import { groundPowers, impairmentsOf } from '../simulation/site-echoes'
import { coverage } from '../waveform/coverage'
import { LIMITS } from '../waveform/limits'
import { frameLayout, knownShare } from '../waveform/pattern'
import { frameSeconds } from '../waveform/schedule'
import { type Budget, budgetOf, type Limit, type Question, questionOf, type Reach } from './reach'

/** Of the scenario's own integration time, and of its known cells. */
const TIMES = [1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8]
const SHARES = [1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1]
/** The contour's rays are closest at the horizon, where it changes fastest. */
const RAYS = { below: 20, above: 80 }
const RATE_POINTS = 60
/** The curve of the share found runs to this many times the reach. */
const PAST_REACH = 2

export interface MethodCoverage extends Pick<Reach, 'nearestM' | 'hasGaps'> {
  /** 0 where the target is found at no range, and null where theory cannot tell. */
  reachM: number | null
  limitedBy: Limit | null
  /** The edge of where the target is found, by slant range. */
  contour: { rangeM: number; heightM: number }[]
  byRange: { rangeM: number; found: number }[]
  byTime: { seconds: number; reachM: number }[]
  /** By the share of all the band's cells that are used for sensing. */
  byShare: { share: number; reachM: number }[]
}

export interface SiteCoverage {
  /** The index of the weakest target, unless the scene is empty; and that target, by its class or RCS. */
  target?: number
  subject: Target
  rcsM2: number
  protectedRangeM: number
  integrationS: number
  /** Over the noise, in each cell. */
  leakageDb?: number
  groundDb?: number
  methods: Record<string, MethodCoverage>
  diagnostics: Diagnostic[]
}

const NO_FIGURE = {
  reachM: null,
  limitedBy: null,
  nearestM: 0,
  hasGaps: false,
  contour: [],
  byRange: [],
  byTime: [],
  byShare: [],
}

function contourOf({ subject, rest: { site } }: Question, budget: Budget): MethodCoverage['contour'] {
  const sines = Array.from({ length: RAYS.below + RAYS.above + 1 }, (_, ray) => {
    const place = (ray - RAYS.below) / RAYS.above
    return place * Math.abs(place)
  })
  return sines.flatMap((sine) => {
    const elevationDeg = Math.asin(sine) / RADIANS_PER_DEGREE
    const rangeM = budget.furthestM(elevationDeg)
    const { heightM } = placeOf({ rangeM, elevationDeg, azimuthDeg: subject.azimuthDeg }, site)
    return rangeM > 0 ? { rangeM, heightM } : []
  })
}

/** Leaves out the times that no frame can have, or at which the budget cannot count something. */
function byTimeOf(question: Question, entry: MethodEntry): MethodCoverage['byTime'] {
  const { waveform: stated } = question.rest
  const most = Math.min(LIMITS.symbols, LIMITS.cells / stated.subcarriers)
  const counts = new Set(TIMES.map((times) => Math.ceil(times * stated.symbols)))
  return [...counts].flatMap((symbols) => {
    const waveform = { ...stated, symbols }
    if (symbols > most || frameLayout(waveform).known === 0) return []
    const budget = budgetOf({ ...question, rest: { ...question.rest, waveform } }, entry)!
    return budget.leavesOut.length > 0 ? [] : { seconds: frameSeconds(waveform), reachM: budget.furthestM() }
  })
}

function methodCoverage(question: Question, entry: MethodEntry, budget: Budget): MethodCoverage {
  const reach = budget.reach()
  const lastM = Math.min(budget.rangeM.at(-1)!, PAST_REACH * reach.reachM || Infinity)
  return {
    ...reach,
    contour: contourOf(question, budget),
    byRange: Array.from({ length: RATE_POINTS }, (_, index) => {
      const rangeM = (lastM * (index + 1)) / RATE_POINTS
      return { rangeM, found: budget.foundShare(rangeM) }
    }),
    byTime: byTimeOf(question, entry),
    byShare: SHARES.map((share) => ({
      share: share * knownShare(question.rest.waveform),
      reachM: budgetOf(question, entry, share)!.furthestM(),
    })),
  }
}

export function siteCoverage(scenario: Scenario): SiteCoverage {
  const { waveform, site } = scenario
  const question = questionOf(scenario)
  const { rest: _, ...asked } = question
  const diagnostics: Diagnostic[] = []
  const methods = scenario.methods.map((entry): [string, MethodCoverage] => {
    const [budget, about] = [budgetOf(question, entry), { methods: [entry.label] }]
    if (budget?.leavesOut.length === 0) return [entry.label, methodCoverage(question, entry, budget)]
    diagnostics.push(
      budget
        ? { code: 'reach-unknown', values: { leavesOut: budget.leavesOut }, ...about }
        : { code: 'no-reach-theory', ...about },
    )
    return [entry.label, NO_FIGURE]
  })
  if (typeof site.terrain === 'string' && reflectivityDb(site) !== undefined)
    diagnostics.push({
      code: 'terrain-assumed',
      values: { terrain: site.terrain, gammaDb: reflectivityDb(site)! },
    })
  const ground = sum(groundPowers(scenario))
  return {
    ...asked,
    protectedRangeM: coverage(waveform).protectedRangeM,
    integrationS: frameSeconds(waveform),
    leakageDb: impairmentsOf(scenario).leakageDb,
    groundDb: ground > 0 ? toDb(ground) : undefined,
    methods: Object.fromEntries(methods),
    diagnostics,
  }
}
