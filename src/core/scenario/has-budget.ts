import type { Scenario } from './scenario'

/** Power, gains and noise figure matter only where the radar equation gives something its strength. */
export function hasBudget({ targets, site, radio }: Scenario): boolean {
  return (
    targets.some(({ snrDb }) => snrDb === undefined) ||
    site.terrain !== undefined ||
    radio.isolationDb !== undefined
  )
}
