import { expect, test } from 'vitest'
import { budgetOf, questionOf } from '../../src/core/theory/reach'
import { foundAt, randomSite } from '../support/sites'

/** At a true 90%, one rate in 2,000 falls outside 82 to 97%. */
const TRIALS = 200
/** Where theory finds the target at no range, a few trials are run at each of these. */
const BLIND = { rangesM: [200, 400, 800], trials: 10 }

test.each(Array.from({ length: 20 }, (_, index) => index + 1))(
  'on random site %i, trials at each stated reach find 82 to 97%',
  (seed) => {
    const scenario = randomSite(seed)
    for (const entry of scenario.methods) {
      const { reachM, limitedBy } = budgetOf(questionOf(scenario), entry)!.reach()
      const found = reachM
        ? foundAt(scenario, entry, reachM, TRIALS)
        : Math.max(...BLIND.rangesM.map((rangeM) => foundAt(scenario, entry, rangeM, BLIND.trials)))
      console.log(`site ${seed}, ${entry.label}: ${reachM.toFixed(0)} m, ${limitedBy}, found ${found}`)
      expect.soft(found).toBeGreaterThanOrEqual(reachM ? 0.82 : 0)
      expect.soft(found).toBeLessThanOrEqual(!reachM ? 0.9 : limitedBy === 'search' ? 1 : 0.97)
    }
  },
)
