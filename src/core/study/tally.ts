/** What a study keeps of its trials. Its size does not grow with their number, and tallies merge in any order. */
import { addExactly, type ExactSum, mergeSums } from './exact-sum'
import { addToHistogram, emptyHistogram, type Histogram } from './histogram'

/** One trial's numerator and denominator of each statistic. A plain mean has the denominator 1. */
export type Terms = Record<string, [x: number, y: number]>

/** For each statistic: Σx, Σy, Σx², Σxy and Σy². */
export type Sums = Record<string, ExactSum[]>

/** The errors of the targets that one trial found, or the histograms of many trials' errors. */
export interface Errors {
  positionM: number[]
  velocityMps: number[]
  /** With an array that measures elevation. */
  heightM?: number[]
}

export interface Failure {
  trial: number
  message: string
}

export interface Tally {
  /** Those that went into the sums. */
  trials: number
  failed: number
  /** The first few of the failed trials. */
  failures: Failure[]
  theory: Sums
  /** In the scenario's order. */
  methods: Sums[]
  /** Likewise. Absent until there is a trial, and from results that were saved without them. */
  histograms?: Errors[]
}

export const LISTED_FAILURES = 5

export function emptyTally(methodCount: number): Tally {
  const methods = Array.from({ length: methodCount }, () => ({}))
  return { trials: 0, failed: 0, failures: [], theory: {}, methods }
}

export function addTerms(sums: Sums, terms: Terms): void {
  for (const [name, [x, y]] of Object.entries(terms)) {
    const totals = (sums[name] ??= [[], [], [], [], []])
    ;[x, y, x * x, x * y, y * y].forEach((term, index) => addExactly(totals[index], term))
  }
}

export function addErrors(tally: Tally, method: number, errors: Errors): void {
  tally.histograms ??= tally.methods.map(() => ({
    positionM: emptyHistogram(),
    velocityMps: emptyHistogram(),
  }))
  for (const name of ['positionM', 'velocityMps', 'heightM'] as const)
    errors[name]?.forEach((error) =>
      addToHistogram((tally.histograms![method][name] ??= emptyHistogram()), error),
    )
}

export function addFailure(tally: Tally, failure: Failure): void {
  if (tally.failed++ < LISTED_FAILURES) tally.failures.push(failure)
}

function merged(a: Sums, b: Sums): Sums {
  const entries = Object.entries(b).map(([name, totals]) => [
    name,
    a[name]?.map((total, index) => mergeSums(total, totals[index])) ?? totals,
  ])
  return { ...a, ...Object.fromEntries(entries) }
}

function mergedHistograms(a?: Errors[], b?: Errors[]): Errors[] | undefined {
  if (!a || !b) return a ?? b
  const added = (x: Histogram, y = emptyHistogram()): Histogram => x.map((count, bin) => count + y[bin])
  return a.map(({ positionM, velocityMps, heightM }, method) => ({
    positionM: added(positionM, b[method].positionM),
    velocityMps: added(velocityMps, b[method].velocityMps),
    ...((heightM ?? b[method].heightM) && { heightM: added(heightM ?? emptyHistogram(), b[method].heightM) }),
  }))
}

export function mergeTallies(a: Tally, b: Tally): Tally {
  const histograms = mergedHistograms(a.histograms, b.histograms)
  return {
    trials: a.trials + b.trials,
    failed: a.failed + b.failed,
    failures: [...a.failures, ...b.failures].sort((x, y) => x.trial - y.trial).slice(0, LISTED_FAILURES),
    theory: merged(a.theory, b.theory),
    methods: a.methods.map((sums, index) => merged(sums, b.methods[index])),
    ...(histograms && { histograms }),
  }
}
