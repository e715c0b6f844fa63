import type { z } from 'zod'
import { reachesHeight } from '../../core/geometry/paths'
import { pathOf, stateAt } from '../../core/scenario/motion'
import type { Scenario } from '../../core/scenario/scenario'
import { type Target, TARGET_KEYS } from '../../core/scenario/target'
import { type Context, report } from './fields'
import { keysSchema } from './keys'

const STRENGTHS = ['snrDb', 'rcsM2', 'class'] as const

function checkStrength(target: Target, context: Context): void {
  const [first, second] = STRENGTHS.filter((key) => target[key] !== undefined)
  if (!first) report(context, 'a target needs one of snrDb and rcsM2, or a class', ['snrDb'])
  else if (second) report(context, `a target takes ${first} or ${second}, not both`, [second])
  else if (first !== 'snrDb' && target.rangeM === 0)
    report(context, 'the radar equation has no answer at range 0; give snrDb instead', [first])
}

function checkTimes({ waypoints = [] }: Target, context: Context): void {
  const early = waypoints.findIndex(({ timeS }, index) => index > 0 && timeS <= waypoints[index - 1].timeS)
  if (early >= 0) report(context, 'must be later than the waypoint before', ['waypoints', early, 'timeS'])
}

export const targetSchema: z.ZodType<Target> = keysSchema(TARGET_KEYS)
  .superRefine(checkStrength)
  .superRefine(checkTimes)

/** Checks the targets' paths at the site. Waypoints set the velocity, so that whatever reads one frame agrees with the path. */
export function withPaths(scenario: Scenario, context: Context): Scenario {
  const targets = scenario.targets.map((target, index) => {
    const corners = pathOf(target)
    const far = corners.findIndex((corner) => !reachesHeight(corner, scenario.site))
    if (far >= 0) {
      const cause = `no point at a range of ${corners[far].rangeM} m is ${corners[far].heightM} m over the ground`
      return report(context, cause, ['targets', index, ...(far > 0 ? ['waypoints', far - 1] : []), 'heightM'])
    }
    if (corners.length === 1) return target
    const { velocityMps } = stateAt(target, 0, scenario)
    const { max } = TARGET_KEYS.velocityMps
    if (Math.abs(velocityMps) > max)
      return report(context, `takes more than ${max} m/s to reach`, [
        'targets',
        index,
        'waypoints',
        0,
        'timeS',
      ])
    return { ...target, velocityMps }
  })
  return { ...scenario, targets }
}
