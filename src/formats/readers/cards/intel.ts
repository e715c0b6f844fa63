/** The Linux 802.11n CSI Tool's log of an Intel 5300. A record is its length, big-endian, a code and a body. */
import { GROUPED_ROWS } from '../../../core/capture/cards/wifi'
import type { ByteSource } from '../../arrays/bytes'
import { viewOf } from '../../arrays/elements'
import { beginsWithPacket, type Card, type Entry, inBlocks, recordsOf, signedBits } from './log'

const CODES = { estimate: 0xbb, payload: 0xc1 }
const AT = { code: 2, microseconds: 3, antennas: 11, streams: 12, order: 18, bytes: 19, rate: 21, values: 23 }
const ROWS = 30
/** Each row begins with three bits that hold no estimate. */
const ROW_LEAD_BITS = 3
const WIDE_RATE = 0x800

/** The card sorts its chains by their strength in each packet, and two bits for each name its antenna. */
function antennaOrder(order: number, antennas: number): number[] {
  const named = Array.from({ length: antennas }, (_, chain) => 4 * ((order >> (2 * chain)) & 3) + chain)
  return named.map((own) => named.filter((other) => other < own).length)
}

function valuesOf(record: Uint8Array): Int8Array {
  const [antennas, streams] = [record[AT.antennas], record[AT.streams]]
  const order = antennaOrder(record[AT.order], antennas)
  const values = new Int8Array(2 * ROWS * antennas * streams)
  for (let row = 0, bit = 8 * AT.values; row < ROWS; row++) {
    bit += ROW_LEAD_BITS
    for (const antenna of order) {
      for (let part = 0; part < 2 * streams; part++, bit += 8)
        values[2 * (row * antennas + antenna) * streams + part] = signedBits(record, bit, 8)
    }
  }
  return values
}

function recordAt(source: ByteSource, offset: number): [Entry, number] {
  if (offset + AT.values > source.size) return ['cut', 0]
  const head = viewOf(source.read(offset, AT.values))
  const [length, code] = [2 + head.getUint16(0), head.getUint8(AT.code)]
  if (code !== CODES.estimate)
    return [code === CODES.payload && length > AT.code ? 'other' : 'damaged', length]
  const [antennas, streams] = [head.getUint8(AT.antennas), head.getUint8(AT.streams)]
  const bytes = Math.ceil((ROWS * (ROW_LEAD_BITS + 16 * antennas * streams)) / 8)
  const isSound =
    [antennas, streams].every((count) => count >= 1 && count <= 3) &&
    head.getUint16(AT.bytes, true) === bytes &&
    length === AT.values + bytes
  if (!isSound) return ['damaged', length]
  const subcarriers = head.getUint16(AT.rate, true) & WIDE_RATE ? 128 : 64
  const seconds = head.getUint32(AT.microseconds, true) / 1e6
  const read = (): Int8Array => valuesOf(source.read(offset, length))
  return [{ subcarriers, rows: GROUPED_ROWS[subcarriers]!, antennas, streams, seconds, read }, length]
}

const entries: Card['entries'] = (source) => recordsOf(source, 0, (offset) => recordAt(source, offset))

export const intel: Card = {
  format: 'intel-5300',
  type: { kind: 'int', bytes: 1, littleEndian: true },
  isLog: (source) => beginsWithPacket(entries(inBlocks(source))),
  entries,
}
