/** A site's coverage in words. */
import { sharedClauses } from '../../core/messages/lists'
import { fixed, prefixed, significant } from '../../core/messages/numbers'
import { CROSS_SECTIONS } from '../../core/scenario/cross-sections'
import type { Scenario } from '../../core/scenario/scenario'
import { type Limit, WANTED_PD } from '../../core/theory/reach'
import type { MethodCoverage, SiteCoverage } from '../../core/theory/site-coverage'

export const LIMIT_WORDS: Record<Limit, string> = {
  noise: 'noise',
  leakage: "the transmitter's leakage",
  ground: "the ground's echo",
  targets: 'other targets',
  prefix: 'the short prefix',
  search: 'the end of the search',
}

export function subjectText({ subject, rcsM2 }: SiteCoverage): string {
  const kind = subject.class
    ? CROSS_SECTIONS[subject.class].title.toLowerCase()
    : `target of ${significant(rcsM2)} m²`
  return `a ${kind}${subject.heightM === undefined ? '' : ` at a height of ${significant(subject.heightM, 4)} m`}`
}

export function questionText({ waveform, site }: Scenario, coverage: SiteCoverage): string {
  const cell = [prefixed(waveform.carrierHz, 'Hz'), waveform.pattern?.tdd, 'cell'].filter(Boolean).join(' ')
  const mast = site.heightM ? ` on a ${significant(site.heightM, 4)} m mast` : ''
  return `How far does this ${cell}${mast} see ${subjectText(coverage)}?`
}

function answerOf({ reachM, limitedBy, nearestM, hasGaps }: MethodCoverage): string {
  if (reachM === null) return 'no figure from theory'
  const cause = LIMIT_WORDS[limitedBy!]
  if (reachM === 0) return `at no range, because of ${cause}`
  const from = nearestM > 0 ? `from ${fixed(nearestM, 0)} ` : ''
  return `${from}to ${fixed(reachM, reachM < 100 ? 1 : 0)} m${hasGaps ? ' but for gaps' : ''}, limited by ${cause}`
}

/** What is counted as seen, and then a line for the receivers that share each answer, the furthest first. */
export function answerLines({ methods, integrationS }: SiteCoverage): string[] {
  const ranked = Object.entries(methods).sort(([, a], [, b]) => (b.reachM ?? -1) - (a.reachM ?? -1))
  return [
    `Found in ${100 * WANTED_PD}% of frames of ${prefixed(integrationS, 's', 3)}:`,
    ...sharedClauses(ranked.map(([label, own]) => [label, `: ${answerOf(own)}.`])).map((line) =>
      line.replace(/ (: [^:]*)$/, '$1'),
    ),
  ]
}
