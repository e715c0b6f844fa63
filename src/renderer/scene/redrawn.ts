import { ownLabels } from '../../core/methods/own'
import type { FrameResult } from '../../core/results/frame-result'
import type { Scenario } from '../../core/scenario/scenario'

/**
 * Computes a stored frame again, for its maps, and starts no program. An own receiver's map is the received one, which
 * `dft` draws too, and all else of it is stored.
 */
export async function redrawn(
  stored: FrameResult,
  scenario: Scenario,
  compute: (scenario: Scenario) => Promise<FrameResult>,
): Promise<FrameResult> {
  const labels = ownLabels(scenario)
  const methods = scenario.methods.map((entry) =>
    labels.includes(entry.label) ? { ...entry, method: 'dft' } : entry,
  )
  const fresh = await compute({ ...scenario, methods })
  for (const label of labels.filter((each) => Object.hasOwn(stored.methods, each)))
    fresh.methods[label] = { ...stored.methods[label], map: fresh.methods[label].map }
  return labels.length > 0 ? { ...fresh, diagnostics: stored.diagnostics } : fresh
}
