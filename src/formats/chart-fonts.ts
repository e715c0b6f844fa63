/** The fonts of charts in files. Two are bundled, and the system's serve for what those lack. */
import { readFile } from 'node:fs/promises'
// The condensed face has the widths that ECharts assumes where it cannot measure text.
import boldFont from 'dejavu-fonts-ttf/ttf/DejaVuSansCondensed-Bold.ttf?inline'
import regularFont from 'dejavu-fonts-ttf/ttf/DejaVuSansCondensed.ttf?inline'
import { coverageOf, fontsFor } from './system-fonts'

export type Warn = (warning: string) => void

export function bytesOf(dataUrl: string): Buffer<ArrayBuffer> {
  return Buffer.from(dataUrl.slice(dataUrl.indexOf(',') + 1), 'base64')
}

export const BUNDLED_FONTS = { regular: bytesOf(regularFont), bold: bytesOf(boldFont) }

/** The system's fonts that have been needed so far, by path, and whether each character that was sought was found. */
const borrowed = new Map<string, Buffer>()
const found = new Map<number, boolean>()

/** Fonts for the characters that the bundled one lacks. It warns of those for which there is none. */
export async function borrowFonts(text: string, warn?: Warn): Promise<Buffer[]> {
  const isBundled = await coverageOf(async (offset, length) =>
    BUNDLED_FONTS.regular.subarray(offset, offset + length),
  )
  const foreign = [...new Set(text.match(/[^\p{ASCII}\p{Default_Ignorable_Code_Point}]/gu))]
    .map((character) => character.codePointAt(0)!)
    .filter((codePoint) => !isBundled(codePoint))
  const wanted = foreign.filter((codePoint) => !found.has(codePoint))
  if (wanted.length > 0) {
    const { paths, lacking } = await fontsFor(wanted)
    for (const path of paths) if (!borrowed.has(path)) borrowed.set(path, await readFile(path))
    for (const codePoint of wanted) found.set(codePoint, !lacking.includes(codePoint))
  }
  const boxes = String.fromCodePoint(...foreign.filter((codePoint) => !found.get(codePoint)))
  if (boxes)
    warn?.(`no installed font has ${boxes}, which PNGs and PDFs show as boxes; Noto Sans has most scripts`)
  return foreign.length > 0 ? [...borrowed.values()] : []
}
