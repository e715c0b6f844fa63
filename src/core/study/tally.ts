/** What a study keeps of its trials. Its size does not grow with their number, and tallies merge in any order. */
import { addExactly, type ExactSum, mergeSums } from './exact-sum'

/** One trial's numerator and denominator of each statistic. A plain mean has the denominator 1. */
export type Terms = Record<string, [x: number, y: number]>

/** For each statistic: Σx, Σy, Σx², Σxy and Σy². */
export type Sums = Record<string, ExactSum[]>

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

export function mergeTallies(a: Tally, b: Tally): Tally {
  return {
    trials: a.trials + b.trials,
    failed: a.failed + b.failed,
    failures: [...a.failures, ...b.failures].sort((x, y) => x.trial - y.trial).slice(0, LISTED_FAILURES),
    theory: merged(a.theory, b.theory),
    methods: a.methods.map((sums, index) => merged(sums, b.methods[index])),
  }
}
