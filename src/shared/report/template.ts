/** The report as one page that needs no other file. The preview, the HTML file and the PDF are all this. */
import greekFont from '@fontsource-variable/inter/files/inter-greek-wght-normal.woff2?inline'
import latinFont from '@fontsource-variable/inter/files/inter-latin-wght-normal.woff2?inline'
import type { ChartContext } from '../charts/chart'
import { APP_VERSION } from '../version'
import { blockMarkup } from './blocks'
import {
  APPENDIX_SECTIONS,
  frontOf,
  SECTIONS,
  timeText,
  type Block,
  type Chapter,
  type SectionName,
} from './chapter'
import type { Report } from './contents'
import { Markup, markup } from './markup'
import style from './report.css?raw'

export interface Rendering {
  drawing?: Partial<ChartContext>
  /** Awaited before each block, to keep a window alive. It may throw to stop the work. */
  pause?: () => Promise<void>
  onProgress?: (progress: { share: number; label: string }) => void
}

export const REPORT_STYLE = style

/** A longer list would push the finding off the first page, and closes the report instead. */
const CONTENTS_ON_COVER = 12
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"
const FONTS = [
  [latinFont, 'U+0-FF, U+2000-206F, U+2191, U+2193, U+2212'],
  [greekFont, 'U+370-3FF'],
].map(
  ([url, range]) =>
    `@font-face { font-family: 'Inter Variable'; font-weight: 100 900; src: url(${url}); unicode-range: ${range} }`,
)

function staleMark({ isStale }: Chapter): Markup | false {
  return isStale && markup` <span class="stale">Stale</span>`
}

function contentsMarkup(chapters: Chapter[]): Markup {
  const entries = chapters.map(
    (chapter, index) =>
      markup`<li><a href="#item-${index + 1}"><span class="place">${index + 1}</span> ${chapter.name}</a>${staleMark(chapter)}</li>`,
  )
  return markup`<nav aria-label="Contents"><ol>${entries}</ol></nav>`
}

export function coverMarkup({ title, notes, chapters, isFull }: Report): Markup {
  return markup`<header><h1>${title}</h1>
<p class="about">FarEcho ${APP_VERSION} · ${timeText(new Date().toISOString())}${!isFull && markup`<span class="printed"> · A summary. Its HTML form also holds the settings and files that reproduce it.</span>`}</p>
${notes.trim() !== '' && blockMarkup({ kind: 'note', text: notes })}
${chapters.length > 1 && chapters.length <= CONTENTS_ON_COVER && contentsMarkup(chapters)}
${chapters.length === 0 && markup`<p>There is nothing in this report.</p>`}</header>`
}

async function blocksMarkup(blocks: Block[], { pause, drawing }: Rendering): Promise<Markup> {
  const parts: Markup[] = []
  for (const block of blocks) {
    await pause?.()
    parts.push(blockMarkup(block, drawing))
  }
  return markup`${parts}`
}

/** Sections that have been drawn, which a change of title or of choices does not draw again. */
const drawn = new WeakMap<() => Block[], Markup>()

async function partMarkup(blocks: () => Block[], rendering: Rendering): Promise<Markup> {
  if (!drawn.has(blocks)) drawn.set(blocks, await blocksMarkup(blocks(), rendering))
  return drawn.get(blocks)!
}

async function sectionsMarkup(
  chapter: Chapter,
  names: readonly SectionName[],
  rendering: Rendering,
): Promise<Markup[]> {
  const parts: Markup[] = []
  for (const name of names) {
    const body = chapter.sections[name] && (await partMarkup(chapter.sections[name], rendering))
    if (!body?.html) continue
    const section: { title: string; heading?: string } = SECTIONS[name]
    const heading = name !== 'notes' && markup`<h3>${section.heading ?? section.title}</h3>`
    parts.push(markup`<section class="${name}-section">${heading}${body}</section>\n`)
  }
  return parts
}

/** A chapter's summary and warnings. What reproduces it is folded away, and is not printed. */
async function summaryMarkup(chapter: Chapter, rendering: Rendering): Promise<Markup> {
  const front = [await partMarkup(chapter.opening, rendering), await partMarkup(chapter.summary, rendering)]
  const remarks = chapter.remarks()
  const remarked = (kind: Block['kind']): Markup[] =>
    remarks.filter((block) => block.kind === kind).map((block) => blockMarkup(block))
  const folded = [...remarked('decisions'), ...(await sectionsMarkup(chapter, APPENDIX_SECTIONS, rendering))]
  return markup`${front}${remarked('warnings')}
${folded.length > 0 && markup`<details><summary>Settings, and how to reproduce this</summary>${folded}</details>`}`
}

async function fullMarkup(chapter: Chapter, sections: SectionName[], rendering: Rendering): Promise<Markup> {
  const parts: Markup[] = []
  for (const blocks of frontOf(chapter, sections)) parts.push(await partMarkup(blocks, rendering))
  const details = sections.filter((name) => !APPENDIX_SECTIONS.includes(name))
  return markup`${parts}${await sectionsMarkup(chapter, details, rendering)}`
}

async function chapterMarkup(
  chapter: Chapter,
  number: number,
  { isFull, sections }: Report,
  rendering: Rendering,
): Promise<Markup> {
  const body = await (isFull ? fullMarkup(chapter, sections, rendering) : summaryMarkup(chapter, rendering))
  return markup`<article id="item-${number}" class="${isFull ? 'full' : 'summary'}">
<div class="heading"><h2><span class="place">${number}</span> ${chapter.name}${staleMark(chapter)}</h2>
<p class="about">${chapter.kind} · ${chapter.state}</p></div>
${body}</article>\n`
}

/** All that follows the cover, a piece at a time: each chapter, then in a full report each chapter's appendix. */
export async function* bodyMarkup(report: Report, rendering: Rendering): AsyncGenerator<Markup> {
  const { chapters, sections, isFull } = report
  for (const [index, chapter] of chapters.entries()) {
    rendering.onProgress?.({ share: index / chapters.length, label: chapter.name })
    yield chapterMarkup(chapter, index + 1, report, rendering)
  }
  const appended = sections.filter((name) => isFull && APPENDIX_SECTIONS.includes(name))
  for (const [index, chapter] of chapters.entries()) {
    const parts = await sectionsMarkup(chapter, appended, rendering)
    if (parts.length === 0) continue
    yield markup`<article class="appendix"><div class="heading">
<h2><span class="place">Appendix ${index + 1}</span> ${chapter.name}</h2></div>${parts}</article>\n`
  }
  if (chapters.length > CONTENTS_ON_COVER)
    yield markup`<article><div class="heading"><h2>Contents</h2></div>${contentsMarkup(chapters)}</article>`
}

export async function reportHtml(report: Report, rendering: Rendering = {}): Promise<string> {
  const body: Markup[] = []
  for await (const piece of bodyMarkup(report, rendering)) body.push(piece)
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(POLICY)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${report.title}</title>
<style>${new Markup([style, ...FONTS].join('\n'))}</style>
</head>
<body><main class="report">${coverMarkup(report)}${body}</main></body>
</html>
`.html
}
