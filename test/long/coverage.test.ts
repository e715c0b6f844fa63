import { expect, test } from 'vitest'
import { budgetOf, questionOf } from '../../src/core/theory/reach'
import { foundAt, randomSite } from '../support/sites'

/** At a true 90%, one rate in 2,000 falls outside 82 to 97%. */
const TRIALS = 200

test.each(Array.from({ length: 20 }, (_, index) => index + 1))(
  'on random site %i, trials at each stated reach find 82 to 97 in a hundred',
  (seed) => {
    const scenario = randomSite(seed)
    for (const entry of scenario.methods) {
      const { reach, rangeM, peakToFloor, foundShare, leavesOut } = budgetOf(questionOf(scenario), entry)!
      if (leavesOut.length > 0) {
        console.log(`site ${seed}, ${entry.label}: no figure`)
        continue
      }
      const { reachM, limitedBy } = reach()
      // Where there is no reach, the trials go where theory gives the target its best chance.
      const atM =
        reachM || rangeM.reduce((best, next) => (peakToFloor(next) > peakToFloor(best) ? next : best))
      const found = foundAt(scenario, entry, atM, foundShare(atM) > 0.1 ? TRIALS : TRIALS / 10)
      console.log(`site ${seed}, ${entry.label}: ${reachM.toFixed(0)} m, ${limitedBy}, found ${found}`)
      if (reachM > 0) expect.soft(found).toBeGreaterThanOrEqual(0.82)
      else expect.soft(found).toBeLessThan(foundShare(atM) + 0.15)
      if (limitedBy !== 'search') expect.soft(found).toBeLessThanOrEqual(0.97)
    }
  },
)
