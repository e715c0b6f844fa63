import { NoReceiverError } from '../methods/own'
import { runTrial } from './run-trial'
import type { Span } from './spans'
import { type Study, trialsAt } from './study'
import { addErrors, addFailure, addTerms, emptyTally, type Tally, type Terms } from './tally'
import { methodTerms, theoryTerms } from './terms'

function checkFinite(terms: Terms, owner: string): Terms {
  for (const [name, [x, y]] of Object.entries(terms)) {
    if (!Number.isFinite(x * x + y * y)) throw new Error(`${owner} gave no finite value for ${name}`)
  }
  return terms
}

/**
 * Runs the trials from `first` up to `end` at one value of the sweep. A trial in which any method fails is left out
 * for all of them, so that they always see the same trials. `beforeTrial` may throw, to cancel.
 */
export function runTrials(
  study: Study,
  value: number,
  [first, end]: Span,
  beforeTrial?: (trial: number) => void,
): Tally {
  const scenarioOf = trialsAt(study, value)
  const tally = emptyTally(study.scenario.methods.length)
  let theory: Terms | undefined
  for (let trial = first; trial < end; trial++) {
    beforeTrial?.(trial)
    try {
      const scenario = scenarioOf(trial)
      if (!theory || study.randomTargets) theory = checkFinite(theoryTerms(scenario), 'the theory')
      const methods = runTrial(scenario, 0).map((outcome, index) => {
        const entry = scenario.methods[index]
        const { terms, errors } = methodTerms(scenario, entry, outcome, study)
        return { terms: checkFinite(terms, entry.label), errors }
      })
      addTerms(tally.theory, theory)
      methods.forEach(({ terms, errors }, index) => {
        addTerms(tally.methods[index], terms)
        addErrors(tally, index, errors)
      })
      tally.trials++
    } catch (error) {
      if (error instanceof NoReceiverError) throw error
      addFailure(tally, { trial, message: error instanceof Error ? error.message : String(error) })
    }
  }
  return tally
}
