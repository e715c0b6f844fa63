/** Where along a sweep each method meets the study's requirements. */
import { REQUIRED_METRICS, type Requirements } from '../../core/study/requirements'
import type { MethodStatistics } from '../../core/study/statistics'
import type { Study } from '../../core/study/study'
import { significant } from '../../core/messages/numbers'
import { METRIC_INFO } from './metrics'
import { valueText } from './parameters'
import { curveFindings, type PointSummary } from './summary'

/** A method that detects nothing has no errors to fail on, but then it fails on its misses. */
export function unmet(requirements: Requirements, statistics: MethodStatistics): (keyof Requirements)[] {
  return REQUIRED_METRICS.filter(
    (metric) => (statistics[metric]?.value ?? 0) > (requirements[metric] ?? Infinity),
  )
}

/** Where along the sweep something holds. `points` rise. */
export function whereText(study: Study, points: PointSummary[], holds: boolean[]): string {
  const [first, last] = [holds.indexOf(true), holds.lastIndexOf(true)]
  const count = holds.filter(Boolean).length
  const [from, to] = [first, last].map((at) => valueText(study, points[at]?.value))
  if (count === 0) return 'at no value'
  if (count === holds.length) return 'at every value'
  if (count < last - first + 1) return `at ${count} of the ${holds.length} values`
  if (count === 1) return `only at ${from}`
  return first === 0 ? `up to ${to}` : last === holds.length - 1 ? `from ${from} up` : `from ${from} to ${to}`
}

/** A sentence for each method, with what fails at the first value past those that it meets. `points` rise. */
export function reachSentences(study: Study, points: PointSummary[]): string[] {
  const { requirements } = study
  if (!requirements) return []
  return study.scenario.methods.map(({ label }, index) => {
    const faults = points.map(({ methods }) => unmet(requirements, methods[index]))
    const holds = faults.map(({ length }) => length === 0)
    const sentence = `${label} meets the requirements ${whereText(study, points, holds)}`
    const past = holds.indexOf(false, Math.max(0, holds.indexOf(true)))
    const failing = past < 0 ? holds.lastIndexOf(false) : past
    if (failing < 0) return `${sentence}.`
    const causes = faults[failing].map((metric) => {
      const { title, unit = '' } = METRIC_INFO[metric]
      return `${title.toLowerCase()} ${significant(points[failing].methods[index][metric]!.value)} ${unit}`.trimEnd()
    })
    return `${sentence}; at ${valueText(study, points[failing].value)} it fails with ${causes.join(', ')}.`
  })
}

export function reachFindings(study: Study, summary: PointSummary[]): string[] {
  return curveFindings(study, summary, (points) => reachSentences(study, points))
}
