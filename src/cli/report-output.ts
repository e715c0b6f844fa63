/** A report ends in a comment that lists what it covers, so that a later one can tell whether it may replace it. */
import { createHash } from 'node:crypto'
import { SECTION_NAMES } from '../shared/report/chapter'
import type { Report } from '../shared/report/contents'
import { checkNothingLost, type Destination, savedAt } from './destination'

const MARK = /<!-- FarEcho report: ([\w -]*) -->\s*$/

/** An item's id is any text, so it is hashed. Only all the sections together hold all that a summary does. */
function contentsOf({ chapters, sections, isFull }: Report): string[] {
  return [
    ...chapters.map(({ id }) => createHash('sha256').update(id).digest('hex').slice(0, 12)),
    ...(isFull ? sections : []),
    ...(sections.length === SECTION_NAMES.length ? ['summary'] : []),
  ]
}

export function reportMark(report: Report): string {
  return `<!-- FarEcho report: ${contentsOf(report).join(' ')} -->\n`
}

export function checkReportFits(to: Destination, report: Report): Promise<void> {
  return checkNothingLost(to, async () => {
    const saved = await savedAt(to.path, (bytes) => MARK.exec(Buffer.from(bytes).toString('latin1'))?.[1])
    if (saved === undefined) return 'it is not known to be a report of this project'
    const contents = contentsOf(report)
    return saved.split(' ').every((part) => contents.includes(part))
      ? undefined
      : 'it has items or sections that this report lacks'
  })
}
