/** What the logs of all Wi-Fi cards come to: an array of packets × subcarriers × antennas × streams for each kind of packet. */
import { unwrapCounter } from '../../../core/capture/cards/packet-times'
import type { Diagnostic } from '../../../core/diagnostics/catalogue'
import { InputError } from '../../../core/messages/input-error'
import { counted } from '../../../core/messages/numbers'
import { wrap } from '../../../core/numeric/scalar'
import type { RecordingFormat } from '../../../shared/capture/formats'
import type { CardAxes, Contents, NumericArray } from '../../arrays/array'
import type { ByteSource } from '../../arrays/bytes'
import { type NumberType, product } from '../../arrays/elements'

const MAX_RECORDS = 2 ** 21
/** Rarer kinds of packet than so many are only counted. */
const MAX_KINDS = 16
const MAX_SEARCHED_BYTES = 2 ** 20
const BLOCK_BYTES = 2 ** 18

/** What packets must have in common to be one array. */
export interface Kind extends Pick<CardAxes, 'subcarriers' | 'rows'> {
  sender?: string
  carrierHz?: number
  antennas: number
  streams: number
}

export interface Packet extends Kind {
  seconds: number
  /** Rows × antennas × streams, last index fastest, as pairs of real and imaginary parts. */
  read(): ArrayLike<number>
}

/** What a log holds in turn. `other` is a sound record without an estimate, and `cut` one that the file ends in. */
export type Entry<Found = Packet> = Found | 'other' | 'damaged' | 'cut'

export interface Card {
  format: RecordingFormat
  type: NumberType
  /** What to say of a file that looks like such a log, but has no packet. */
  needs?: string
  isLog(source: ByteSource): boolean
  entries(source: ByteSource): Iterable<Entry>
}

export function addressText(bytes: Uint8Array): string {
  return Buffer.from(bytes)
    .toString('hex')
    .replace(/..(?!$)/g, '$&:')
}

/** The rows of a whole FFT that is stored with DC at this place. */
export function storedRows(size: number, dc: number, used: readonly number[]): CardAxes['rows'][number][] {
  return Array.from({ length: size }, (_, row) => wrap(row - dc, -size / 2, size)).map((row) =>
    used.includes(row) ? row : undefined,
  )
}

/** A signed number from bits that are packed lowest first. */
export function signedBits(bytes: Uint8Array, first: number, count: number): number {
  const at = first >> 3
  const word = (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16)) >> (first & 7)
  return (word << (32 - count)) >> (32 - count)
}

/**
 * Records that follow one another, each with its length in bytes. After a damaged one no length can be trusted, so the
 * next packet is searched for.
 */
export function* recordsOf<Found extends object>(
  { size }: ByteSource,
  start: number,
  recordAt: (offset: number) => [Entry<Found>, number],
): Generator<Entry<Found>> {
  let searched = 0
  for (let offset = start; offset < size;) {
    const [entry, length] = recordAt(offset)
    if (entry === 'cut' || (entry !== 'damaged' && offset + length > size)) return yield 'cut'
    yield entry
    if (entry !== 'damaged') offset += length
    else {
      while (++offset < size && typeof recordAt(offset)[0] === 'string') {
        if (++searched > MAX_SEARCHED_BYTES)
          throw new InputError(
            `the log is damaged: near byte ${offset}, over ${MAX_SEARCHED_BYTES} bytes have held no record`,
          )
      }
    }
  }
}

/** For a format with no signature: whether sound records lead to an estimate. */
export function beginsWithPacket(entries: Iterable<Entry>): boolean {
  let others = 0
  for (const entry of entries) if (entry !== 'other' || ++others > 1000) return typeof entry === 'object'
  return false
}

/** Records are small and many, so they are fetched a block at a time. */
export function inBlocks(source: ByteSource): ByteSource {
  let [start, block]: [number, Uint8Array] = [0, new Uint8Array()]
  return {
    size: source.size,
    read(offset, length) {
      if (offset < start || offset + length > start + block.length) {
        block = source.read(offset, Math.max(length, Math.min(BLOCK_BYTES, source.size - offset)))
        start = offset
      }
      return block.subarray(offset - start, offset - start + length)
    },
  }
}

function arrayOf(packets: Packet[], name: string, type: NumberType): NumericArray {
  const [{ subcarriers, rows, antennas, streams, sender, carrierHz }] = packets
  const seconds = Float64Array.from(packets, (packet) => packet.seconds)
  unwrapCounter(seconds)
  return {
    name,
    shape: [packets.length, rows.length, antennas, streams],
    complex: true,
    type,
    carrierHz,
    card: { subcarriers, rows, sender, seconds },
    read(box) {
      const values = new Float64Array(2 * product(box.map(([, count]) => count)))
      const [ofPackets, ofRows, ofAntennas, ofStreams] = box.map(([first, count]) =>
        Array.from({ length: count }, (_, index) => first + index),
      )
      const cells = ofRows.flatMap((row) =>
        ofAntennas.flatMap((antenna) =>
          ofStreams.map((stream) => (row * antennas + antenna) * streams + stream),
        ),
      )
      let to = 0
      for (const packet of ofPackets) {
        const stored = packets[packet].read()
        for (const cell of cells) {
          values[to++] = stored[2 * cell]
          values[to++] = stored[2 * cell + 1]
        }
      }
      return values
    },
  }
}

/** The commonest kind of packet comes first. */
export function readLog({ format, type, needs, entries }: Card, source: ByteSource): Contents {
  const kinds = new Map<string, Packet[]>()
  const counts = { all: 0, other: 0, damaged: 0, cut: 0 }
  for (const entry of entries(inBlocks(source))) {
    if (++counts.all > MAX_RECORDS)
      throw new InputError(`the log holds more than the limit of ${MAX_RECORDS} records; split it`)
    if (typeof entry === 'string') counts[entry]++
    else {
      const { sender, carrierHz, subcarriers, rows, antennas, streams } = entry
      const key = [sender, carrierHz, subcarriers, rows.length, rows.indexOf(2), antennas, streams].join()
      if (!kinds.has(key)) kinds.set(key, [])
      kinds.get(key)!.push(entry)
    }
  }
  const damaged = `${counted(counts.damaged, 'record')} of ${counts.all} cannot be read`
  if (kinds.size === 0)
    throw new InputError(
      `the log holds no channel estimate${counts.damaged ? `: ${damaged}` : counts.cut ? ': it is cut off' : ''}${needs ? `; ${needs}` : ''}`,
    )
  const sorted = [...kinds.values()].sort((a, b) => b.length - a.length)
  const rare = sorted.splice(MAX_KINDS).flat().length
  const diagnostics: Diagnostic[] = []
  if (counts.damaged)
    diagnostics.push({ code: 'damaged-records', values: { count: counts.damaged, records: counts.all } })
  if (counts.cut) diagnostics.push({ code: 'part-of-a-record' })
  if (rare) diagnostics.push({ code: 'rare-packets', values: { packets: rare, kinds: MAX_KINDS } })
  const arrays = sorted.map((packets, rank) => arrayOf(packets, rank === 0 ? 'csi' : `csi${rank + 1}`, type))
  return { format, arrays, diagnostics }
}
