/** A figure as a PDF or SVG file, with the glyphs of its text inside. */
import { buffer } from 'node:stream/consumers'
import { createFont } from 'fonteditor-core'
import { create, type Font } from 'fontkit'
import PDFDocument from 'pdfkit'
import drawSvg from 'svg-to-pdfkit'
import type { Figure, FigureFormat } from '../shared/charts/figure'
import { FIGURE_FONT } from '../shared/charts/theme'
import { borrowFonts, BUNDLED_FONTS, type Warn } from './chart-fonts'

/** The tag and the content of each piece of text, in which ECharts has escaped any angle bracket. */
const TEXT = /(<text [^>]*>)([^<]*)/g
const BOLD = 'font-weight:600'

function withFontFaces(svg: string): string {
  const pieces = [...svg.matchAll(TEXT)]
  const faces = Object.entries(BUNDLED_FONTS).map(([face, bytes]) => {
    const own = pieces.filter(([, tag]) => tag.includes(BOLD) === (face === 'bold'))
    if (own.length === 0) return ''
    const characters = new Set(`<>"'${own.map(([, , content]) => content).join('')}`)
    const subset = [...characters].map((character) => character.codePointAt(0)!)
    const data = createFont(bytes, { type: 'ttf', subset })
      .write({ type: 'ttf', toBuffer: true })
      .toString('base64')
    const weight = face === 'bold' ? BOLD : ''
    return `@font-face{font-family:'${FIGURE_FONT}';src:url(data:font/ttf;base64,${data});${weight}}`
  })
  return svg.replace('>', `>\n<style>${faces.join('')}</style>`)
}

/** Of a collection, its first font. */
function openFont(bytes: Buffer): Font {
  const opened = create(bytes)
  return 'fonts' in opened ? opened.fonts[0] : opened
}

/** A PDF has no fallback, so each character that the first font lacks names the font that has it by its index. */
function withLenders(content: string, fonts: Font[]): string {
  return content.replace(/\P{ASCII}/gu, (character) => {
    const index = fonts.findIndex((font) => font.hasGlyphForCodePoint(character.codePointAt(0)!))
    return index > 0 ? `<tspan font-family="${index}">${character}</tspan>` : character
  })
}

async function toPdf({ title, svg, widthPt, heightPt }: Figure, warn: Warn): Promise<Uint8Array> {
  const fonts = [BUNDLED_FONTS.regular, ...(await borrowFonts(svg, warn))].map(openFont)
  const pdf = new PDFDocument({
    size: [widthPt, heightPt],
    font: '',
    info: { Title: title, Creator: 'FarEcho' },
  })
  pdf.registerFont('bold', BUNDLED_FONTS.bold)
  fonts.forEach((font, index) => pdf.registerFont(String(index), font as never))
  const drawn = svg.replace(TEXT, (_, tag: string, content: string) => {
    // A halo would be drawn over its letters.
    const plain = tag.replace(/ stroke="[^"]*"/, '').replace(BOLD, 'font-weight:bold')
    return plain + withLenders(content, fonts)
  })
  drawSvg(pdf, drawn, 0, 0, {
    width: widthPt,
    height: heightPt,
    fontCallback: (family, isBold) => (/^\d+$/.test(family) ? family : isBold ? 'bold' : '0'),
    // By default a link could name a file to read.
    imageCallback: (link) => (link.startsWith('data:') ? link : ''),
    warningCallback: warn,
  })
  pdf.end()
  return buffer(pdf)
}

export async function figureFile(
  figure: Figure,
  format: FigureFormat,
  warn: Warn,
): Promise<Uint8Array | string> {
  return format === 'pdf' ? toPdf(figure, warn) : withFontFaces(figure.svg)
}
