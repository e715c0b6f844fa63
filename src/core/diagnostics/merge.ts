import { CATALOGUE, type Diagnostic, entryOf, levelOf } from './catalogue'

const CODES = Object.keys(CATALOGUE)

function causeOf(diagnostic: Diagnostic): string {
  const { code, file, key, values } = diagnostic
  return JSON.stringify([code, levelOf(diagnostic), file, key, entryOf(diagnostic).isDistinct && values])
}

/** Nothing, if any of them holds for all. */
function unionOf<Item>(lists: (Item[] | undefined)[]): Item[] | undefined {
  return lists.includes(undefined) ? undefined : [...new Set((lists as Item[][]).flat())]
}

function rankOf(diagnostic: Diagnostic): number {
  return CODES.indexOf(diagnostic.code) + (levelOf(diagnostic) === 'note' ? CODES.length : 0)
}

/** Each cause once, with the values that it had first: warnings before notes, and the most important first. */
export function merged(diagnostics: readonly Diagnostic[], frameCount = Infinity): Diagnostic[] {
  const byCause = new Map<string, Diagnostic[]>()
  for (const diagnostic of diagnostics) {
    const cause = causeOf(diagnostic)
    if (!byCause.has(cause)) byCause.set(cause, [])
    byCause.get(cause)!.push(diagnostic)
  }
  return [...byCause.values()]
    .map((alike) => {
      const { methods: _methods, frames: _frames, ...first } = alike[0]
      const methods = unionOf(alike.map((each) => each.methods))
      const frames = unionOf(alike.map((each) => each.frames))
      const varies = alike.some(
        (each) => each.varies || JSON.stringify(each.values) !== JSON.stringify(first.values),
      )
      const where = frames && frames.length < frameCount && { frames, ...(varies && { varies }) }
      return { ...first, ...(methods && { methods }), ...where }
    })
    .sort((a, b) => rankOf(a) - rankOf(b))
}

/** Those of some frames, each with the frames that it is about unless that is all of them. */
export function overFrames(
  frames: readonly { index: number; diagnostics: readonly Diagnostic[] }[],
): Diagnostic[] {
  return merged(
    frames.flatMap(({ index, diagnostics }) => diagnostics.map((each) => ({ ...each, frames: [index] }))),
    frames.length,
  )
}
