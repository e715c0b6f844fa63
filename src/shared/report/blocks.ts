/** Each kind of block as HTML. */
import type { Chart, ChartContext, Size } from '../charts/chart'
import { chartToSvg } from '../charts/svg'
import type { Parameter } from '../tables/parameters'
import { cellText, type Column, type Table } from '../tables/table'
import { counted } from '../../core/messages/numbers'
import type { Block } from './chapter'
import { Markup, markup } from './markup'

/** The width of the text on an A4 page, in CSS pixels. */
const PAGE_WIDTH = 680
/** A table or a list of up to this many rows stays on one page. */
const UNBROKEN_ROWS = 10
const JSON_LINE = 122

const isHalf = (block: Block): boolean => 'isHalf' in block && block.isHalf === true

const mapsHeight = (count: number): number => (count > 3 ? 400 : count > 1 ? 320 : 350)

function figureSize(block: Extract<Block, { chart: Chart }>): Size {
  const height = block.kind === 'chart' ? (block.height ?? 230) : mapsHeight(block.panels.length)
  return { width: isHalf(block) ? PAGE_WIDTH / 2 : PAGE_WIDTH, height }
}

function tableMarkup({ title, columns, rows, note }: Table, maxRows = Infinity): Markup {
  const side = ({ isText }: Column): string => (isText ? 'text' : 'number')
  const headings = columns.map(
    (column) =>
      markup`<th scope="col" class="${side(column)}">${column.title} <span class="unit">${column.unit && `(${column.unit})`}</span></th>`,
  )
  const body = rows
    .slice(0, maxRows)
    .map(
      (row) =>
        markup`<tr>${columns.map((column, at) => markup`<td class="${side(column)}">${cellText(row[at], column)}</td>`)}</tr>\n`,
    )
  const rest = rows.length - body.length
  return markup`<table class="${body.length <= UNBROKEN_ROWS ? 'whole' : 'long'}"><caption>${title}</caption>
<thead><tr>${headings}</tr></thead><tbody>${body}</tbody></table>
${note !== undefined && markup`<p class="about">${note}</p>`}
${rows.length === 0 && markup`<p>None.</p>`}
${rest > 0 && markup`<p>Not listed: ${counted(rest, 'more row')}. <code>farecho export</code> writes them all.</p>`}`
}

function parametersMarkup(parameters: Parameter[]): Markup {
  const groups = [...new Set(parameters.map(({ group }) => group))].map((name) => {
    const rows = parameters
      .filter(({ group }) => group === name)
      .map(({ title, value }) => markup`<div><dt>${title}</dt><dd>${value}</dd></div>`)
    return markup`<div class="${rows.length <= 2 * UNBROKEN_ROWS ? 'whole' : 'long'}"><h4>${name}</h4><dl>${rows}</dl></div>\n`
  })
  return markup`<div class="parameters">${groups}</div>`
}

/** JSON whose lines are filled, so that it takes a few and not a page. None breaks in a string, so it can be copied. */
function compactJson(value: object): string {
  const lines = ['']
  for (const piece of JSON.stringify(value, null, 1).split(/\n */)) {
    const line = lines[lines.length - 1]
    if (line.length + piece.length >= JSON_LINE) lines.push(piece)
    else lines[lines.length - 1] += line.endsWith(',') ? ` ${piece}` : piece
  }
  return lines.join('\n')
}

export function blockMarkup(block: Block, drawing: Partial<ChartContext> = {}): Markup {
  switch (block.kind) {
    case 'text':
      return markup`<p>${block.text}</p>`
    case 'about':
    case 'note':
    case 'question':
      return markup`<p class="${block.kind}">${block.text}</p>`
    case 'finding':
    case 'warnings':
    case 'decisions':
      return markup`${block.kind === 'decisions' && markup`<h4>Chosen by FarEcho</h4>`}<ul class="${block.kind}">${block.lines.map((line) => markup`<li>${line}</li>`)}</ul>`
    case 'parameters':
      return markup`${parametersMarkup(block.parameters.filter((parameter) => !block.unlisted?.includes(parameter)))}
${Boolean(block.unlisted?.length) && markup`<p class="about">Settings that are not listed are at their defaults.</p>`}`
    case 'table': {
      const table = tableMarkup(block.table, block.maxRows)
      return isHalf(block) ? markup`<div class="half">${table}</div>` : table
    }
    case 'commands':
      return markup`<pre class="commands">${block.lines.join('\n')}</pre>`
    case 'json': {
      const url = `data:application/json,${encodeURIComponent(JSON.stringify(block.value, null, 2))}`
      return markup`<p class="download"><a download="${block.name}.json" href="${url}">Download ${block.name}.json</a></p>
<pre class="json">${compactJson(block.value)}</pre>`
    }
    case 'chart':
    case 'maps': {
      if ('inWords' in block && block.inWords) return markup`<p>${block.inWords}</p>`
      // ECharts escapes the text that it draws.
      const svg = new Markup(chartToSvg(block.chart, figureSize(block), drawing))
      return markup`<div class="figure${isHalf(block) && ' half'}" role="img" aria-label="${block.chart.title}">${svg}</div>`
    }
  }
}
