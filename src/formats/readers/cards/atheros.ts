/**
 * The Atheros CSI Tool's log. A record is its length, a status, the estimates and the packet itself, in the byte order of
 * the machine that wrote it. Later versions put one byte before the first record, to say which that is.
 */
import { USED_ROWS } from '../../../core/capture/cards/wifi'
import type { ByteSource } from '../../arrays/bytes'
import { viewOf } from '../../arrays/elements'
import { addressText, beginsWithPacket, type Card, type Entry, inBlocks, recordsOf, signedBits } from './log'

const AT = {
  microseconds: 2,
  bytes: 10,
  megahertz: 12,
  rows: 18,
  antennas: 19,
  streams: 20,
  payload: 25,
  values: 27,
}
const BITS = 10
/** Where an 802.11 header names its sender. */
const SENDER = { at: 10, bytes: 6 }
const FORMS = [0, 1].flatMap((start) => [true, false].map((isLittle) => ({ start, isLittle })))

/** Antennas run fastest, then streams, and Q comes before I. */
function valuesOf(bytes: Uint8Array, rows: number, antennas: number, streams: number): Int16Array {
  const values = new Int16Array(2 * rows * antennas * streams)
  for (let row = 0, bit = 0; row < rows; row++) {
    for (let stream = 0; stream < streams; stream++) {
      for (let antenna = 0; antenna < antennas; antenna++, bit += 2 * BITS) {
        const to = 2 * ((row * antennas + antenna) * streams + stream)
        values[to] = signedBits(bytes, bit + BITS, BITS)
        values[to + 1] = signedBits(bytes, bit, BITS)
      }
    }
  }
  return values
}

function recordAt(source: ByteSource, offset: number, isLittle: boolean): [Entry, number] {
  if (offset + AT.values > source.size) return ['cut', 0]
  const head = viewOf(source.read(offset, AT.values))
  const [length, bytes, payload] = [0, AT.bytes, AT.payload].map((at) => head.getUint16(at, isLittle))
  if (2 + length !== AT.values + bytes + payload) return ['damaged', 0]
  const [count, antennas, streams] = [AT.rows, AT.antennas, AT.streams].map((at) => head.getUint8(at))
  if (bytes === 0) return ['other', 2 + length]
  const subcarriers = count > 64 ? 128 : 64
  const rows = USED_ROWS[subcarriers]!
  const isSound =
    count === rows.length &&
    [antennas, streams].every((each) => each >= 1 && each <= 3) &&
    8 * bytes >= 2 * BITS * count * antennas * streams
  if (!isSound) return ['damaged', 0]
  if (offset + 2 + length > source.size) return ['cut', 0]
  const megahertz = head.getUint16(AT.megahertz, isLittle)
  const packet: Entry = {
    subcarriers,
    rows,
    antennas,
    streams,
    carrierHz: megahertz >= 2000 && megahertz < 7200 ? 1e6 * megahertz : undefined,
    seconds: Number(head.getBigUint64(AT.microseconds, isLittle)) / 1e6,
    read: () => valuesOf(source.read(offset + AT.values, bytes), count, antennas, streams),
  }
  if (payload >= SENDER.at + SENDER.bytes)
    packet.sender = addressText(source.read(offset + AT.values + bytes + SENDER.at, SENDER.bytes))
  return [packet, 2 + length]
}

function entriesAs(source: ByteSource, { start, isLittle }: (typeof FORMS)[number]): Iterable<Entry> {
  return recordsOf(source, start, (offset) => recordAt(source, offset, isLittle))
}

const formOf = (source: ByteSource): (typeof FORMS)[number] | undefined =>
  FORMS.find((form) => beginsWithPacket(entriesAs(source, form)))

export const atheros: Card = {
  format: 'atheros',
  type: { kind: 'int', bytes: 2, littleEndian: true },
  isLog: (source) => formOf(inBlocks(source)) !== undefined,
  entries: (source) => entriesAs(source, formOf(source)!),
}
