import { z } from 'zod'
import { reflectivityDb, type Site, SITE_KEYS } from '../../core/geometry/site'
import type { Scenario } from '../../core/scenario/scenario'
import { choice, type Context, nested, report } from './fields'
import { keysSchema, numberSchema } from './keys'

const LEAST_HEIGHT_M = 0.1

const [named, numbered] = [choice(SITE_KEYS.terrain.words), numberSchema(SITE_KEYS.terrain)]
const terrain = z.transform((input: unknown, context) =>
  nested<unknown>(typeof input === 'string' && !/\d/.test(input) ? named : numbered, input, context),
)

export const siteSchema: z.ZodType<Site> = keysSchema(SITE_KEYS, { terrain })

/** The ground and the leakage each have one source: the site, or a stated level. */
export function checkSite({ site, radio, impairments }: Scenario, context: Context): void {
  if (radio.isolationDb !== undefined && impairments.leakageDb !== undefined)
    report(context, 'sets the leakage, and so does impairments.leakageDb; give only one', [
      'radio',
      'isolationDb',
    ])
  if (reflectivityDb(site) === undefined) return
  if (impairments.clutterDb !== undefined)
    report(context, 'sets the ground, and so does impairments.clutterDb; give only one', ['site', 'terrain'])
  if ((site.heightM ?? 0) < LEAST_HEIGHT_M)
    report(context, `needs antennas at least ${LEAST_HEIGHT_M} m over it; state site.heightM`, [
      'site',
      'terrain',
    ])
}
