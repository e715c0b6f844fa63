import type { Diagnostic } from '../../src/core/diagnostics/catalogue'
import { worded } from '../../src/shared/diagnostics/words'

/** Something that has diagnostics, with them as the command line's `warnings` and `decisions` too. */
export function inWords<Said extends { diagnostics?: Diagnostic[] }>(said: Said) {
  const { warnings, decisions } = worded(said.diagnostics ?? [])
  return { ...said, warnings, decisions }
}

export const warningsIn = (diagnostics: Diagnostic[]) => worded(diagnostics).warnings

export const codesOf = ({ diagnostics = [] }: { diagnostics?: Diagnostic[] }) =>
  diagnostics.map(({ code }) => code)
