import { zlibSync } from 'fflate'
import type { Raster } from './chart'

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]
const EIGHT_BIT_RGBA = [8, 6, 0, 0, 0]

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1
  return crc
})

function bigEndian(value: number): number[] {
  return [value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255]
}

function chunk(type: string, data: Iterable<number>): number[] {
  const body = [...new TextEncoder().encode(type), ...data]
  const crc = body.reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 255] ^ (sum >>> 8), ~0)
  return bigEndian(body.length - type.length).concat(body, bigEndian(~crc))
}

/** Encodes pixels where there is no canvas to do it. */
export function pngDataUrl({ width, height, pixels }: Raster): string {
  const rowBytes = 4 * width
  // Each row starts with its filter type, here zero for none.
  const rows = new Uint8Array((rowBytes + 1) * height)
  for (let row = 0; row < height; row++) {
    rows.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), row * (rowBytes + 1) + 1)
  }
  const file = SIGNATURE.concat(
    chunk('IHDR', [...bigEndian(width), ...bigEndian(height), ...EIGHT_BIT_RGBA]),
    chunk('IDAT', zlibSync(rows)),
    chunk('IEND', []),
  )
  return `data:image/png;base64,${btoa(file.map((byte) => String.fromCharCode(byte)).join(''))}`
}
