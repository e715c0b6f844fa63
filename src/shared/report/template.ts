/** The report as one page that needs no other file. The preview, the HTML file and the PDF are all this. */
import greekFont from '@fontsource-variable/inter/files/inter-greek-wght-normal.woff2?inline'
import latinFont from '@fontsource-variable/inter/files/inter-latin-wght-normal.woff2?inline'
import type { ChartContext } from '../charts/chart'
import { APP_VERSION } from '../version'
import { blockMarkup } from './blocks'
import { SECTIONS, timeText, type Block, type Chapter, type SectionName } from './chapter'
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

export function coverMarkup({ title, notes, chapters }: Report): Markup {
  const rows = chapters.map(
    (chapter, index) => markup`<tr><td class="place">${index + 1}</td>
<td class="text"><a href="#item-${index + 1}">${chapter.name}</a></td><td class="text">${chapter.kind}</td>
<td class="text">${chapter.state}${staleMark(chapter)}</td></tr>`,
  )
  return markup`<header><h1>${title}</h1>
<p class="about">FarEcho ${APP_VERSION} · ${timeText(new Date().toISOString())}</p>
${notes.trim() !== '' && blockMarkup({ kind: 'note', text: notes })}
${rows.length > 1 && markup`<table><caption>Contents</caption><tbody>${rows}</tbody></table>`}
${rows.length === 0 && markup`<p>There is nothing in this report.</p>`}</header>`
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

export async function chapterMarkup(
  chapter: Chapter,
  number: number,
  sections: SectionName[],
  rendering: Rendering,
): Promise<Markup> {
  const parts = [await blocksMarkup(chapter.opening(), rendering)]
  for (const name of sections) {
    const blocks = chapter.sections[name]
    if (!blocks) continue
    if (!drawn.has(blocks)) drawn.set(blocks, await blocksMarkup(blocks(), rendering))
    const heading = name !== 'notes' && markup`<h3>${SECTIONS[name].title}</h3>`
    parts.push(markup`<section class="${name}-section">${heading}${drawn.get(blocks)}</section>\n`)
  }
  return markup`<article id="item-${number}" class="${chapter.kind === 'Note' ? 'brief' : 'full'}">
<div class="heading"><h2><span class="place">${number}</span> ${chapter.name}${staleMark(chapter)}</h2>
<p class="about">${chapter.kind} · ${chapter.state}</p></div>
${parts}</article>\n`
}

export async function reportHtml(report: Report, rendering: Rendering = {}): Promise<string> {
  const chapters: Markup[] = []
  for (const [index, chapter] of report.chapters.entries()) {
    rendering.onProgress?.({ share: index / report.chapters.length, label: chapter.name })
    chapters.push(await chapterMarkup(chapter, index + 1, report.sections, rendering))
  }
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(POLICY)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${report.title}</title>
<style>${new Markup([style, ...FONTS].join('\n'))}</style>
</head>
<body><main class="report">${coverMarkup(report)}${chapters}</main></body>
</html>
`.html
}
