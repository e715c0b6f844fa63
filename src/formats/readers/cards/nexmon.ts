/** Nexmon CSI's UDP packets in a pcap file. Each holds one core's estimate of one stream, in FFT order. */
import { channelHz, USED_ROWS } from '../../../core/capture/cards/wifi'
import { InputError } from '../../../core/messages/input-error'
import { headOf, type ByteSource } from '../../arrays/bytes'
import { viewOf } from '../../arrays/elements'
import { addressText, type Card, type Entry, type Packet, recordsOf, storedRows } from './log'

const PCAP = { header: 24, linkAt: 20, record: 16, mostBytes: 2 ** 18 }
/** By the file's first word: the units of a second in which packets are stamped. */
const TICKS: Record<number, number | undefined> = { 0xa1b2c3d4: 1e6, 0xa1b23c4d: 1e9 }
const PCAPNG = 0x0a0d0d0a
/** The bytes before the IP header, for Ethernet and for the two forms of Linux's "any" interface. */
const LINK_BYTES: Record<number, number | undefined> = { 1: 14, 113: 16, 276: 20 }
const UDP = { protocol: 17, protocolAt: 9, lengthAt: 4, header: 8 }
const MAGIC = 0x1111
const AT = { sender: 4, sequence: 10, source: 12, channel: 14, chip: 16, values: 18 }
const MOST_CORES = 4

/** Two 16-bit integers, or two signed mantissas and one exponent with so many bits. */
type Packing = { mantissa: number; exponent: number } | 'integers'
const BCM4358 = { mantissa: 9, exponent: 5 }
const BCM4366 = { mantissa: 12, exponent: 6 }
/** By the chip's number. Builds of the firmware have given some chips two. */
const PACKINGS: Record<number, Packing | undefined> = {
  0x0001: 'integers',
  0x0065: 'integers',
  0xa6dc: 'integers',
  0x0003: BCM4358,
  0xdead: BCM4358,
  0x006a: BCM4366,
  0xe834: BCM4366,
}

const ROWS = new Map(Object.entries(USED_ROWS).map(([size, used]) => [+size, storedRows(+size, 0, used!)]))

interface Datagram extends Pick<Packet, 'subcarriers' | 'rows' | 'sender' | 'carrierHz' | 'seconds'> {
  sequence: number
  core: number
  stream: number
  packing: Packing
  valuesAt: number
}

function unpacked(word: number, packing: Packing): [number, number] {
  if (packing === 'integers') return [(word << 16) >> 16, word >> 16]
  const { mantissa, exponent } = packing
  const size = 2 ** ((word << (32 - exponent)) >> (32 - exponent))
  const partAt = (shift: number): number =>
    ((word >> (shift + mantissa - 1)) & 1 ? -size : size) * ((word >> shift) & (2 ** (mantissa - 1) - 1))
  return [partAt(exponent + mantissa), partAt(exponent)]
}

function datagramOf(frame: Uint8Array, offset: number, seconds: number): Datagram | 'other' {
  const udp = 4 * (frame[0] & 15)
  const start = udp + UDP.header
  if (frame[0] >> 4 !== 4 || frame[UDP.protocolAt] !== UDP.protocol || frame.length < start + AT.values)
    return 'other'
  const view = viewOf(frame.subarray(start))
  const bytes = viewOf(frame).getUint16(udp + UDP.lengthAt) - UDP.header - AT.values
  // Some packets have a few bytes of padding.
  const subcarriers = 64 * Math.floor(bytes / 256)
  const rows = ROWS.get(subcarriers)
  if (view.getUint16(0) !== MAGIC || !rows || view.byteLength < AT.values + 4 * subcarriers) return 'other'
  const chip = view.getUint16(AT.chip, true)
  const packing = PACKINGS[chip]
  if (!packing)
    throw new InputError(
      `its chip, number 0x${chip.toString(16)}, is none of BCM4339, BCM43455c0, BCM4358 and BCM4366c0`,
    )
  // Firmwares differ in which of the two bytes they use.
  const source = view.getUint8(AT.source) | view.getUint8(AT.source + 1)
  return {
    subcarriers,
    rows,
    seconds,
    packing,
    sender: addressText(frame.subarray(start + AT.sender, start + AT.sequence)),
    carrierHz: channelHz(view.getUint8(AT.channel)),
    sequence: view.getUint16(AT.sequence, true),
    core: source % MOST_CORES,
    stream: (source >> 3) % MOST_CORES,
    valuesAt: offset + start + AT.values,
  }
}

function datagramsOf(source: ByteSource): Iterable<Entry<Datagram>> {
  const header = viewOf(source.read(0, PCAP.header))
  if (header.getUint32(0) === PCAPNG)
    throw new InputError('this is pcapng; save it as pcap, or convert it with editcap -F pcap')
  const isLittle = TICKS[header.getUint32(0, true)] !== undefined
  const ticks = TICKS[header.getUint32(0, isLittle)]!
  const link = header.getUint32(PCAP.linkAt, isLittle)
  const linkBytes = LINK_BYTES[link]
  if (!linkBytes)
    throw new InputError(`its link type is ${link}, and Nexmon's estimates come as UDP packets over Ethernet`)
  let origin: number | undefined
  return recordsOf<Datagram>(source, PCAP.header, (offset) => {
    if (offset + PCAP.record > source.size) return ['cut', 0]
    const head = viewOf(source.read(offset, PCAP.record))
    const [whole, fraction, bytes, sent] = [0, 4, 8, 12].map((at) => head.getUint32(at, isLittle))
    if (bytes <= linkBytes || bytes > Math.min(sent, PCAP.mostBytes) || fraction >= ticks)
      return ['damaged', 0]
    if (offset + PCAP.record + bytes > source.size) return ['cut', 0]
    const at = offset + PCAP.record + linkBytes
    // A double holds the date only to a quarter of a microsecond.
    const seconds = whole - (origin ??= whole) + fraction / ticks
    return [datagramOf(source.read(at, bytes - linkBytes), at, seconds), PCAP.record + bytes]
  })
}

/** The cores and streams that a packet has are numbered from 0, in their order. */
function packetOf(source: ByteSource, datagrams: Datagram[]): Packet {
  const [cores, streams] = (['core', 'stream'] as const).map((key) =>
    [...new Set(datagrams.map((each) => each[key]))].sort(),
  )
  const [{ subcarriers, rows, sender, carrierHz, seconds }] = datagrams
  const read = (): Float64Array => {
    const values = new Float64Array(2 * subcarriers * cores.length * streams.length)
    for (const { core, stream, packing, valuesAt } of datagrams) {
      const words = viewOf(source.read(valuesAt, 4 * subcarriers))
      for (let row = 0; row < subcarriers; row++) {
        const cell = (row * cores.length + cores.indexOf(core)) * streams.length + streams.indexOf(stream)
        values.set(unpacked(words.getInt32(4 * row, true), packing), 2 * cell)
      }
    }
    return values
  }
  return {
    subcarriers,
    rows,
    sender,
    carrierHz,
    seconds,
    antennas: cores.length,
    streams: streams.length,
    read,
  }
}

function* entries(source: ByteSource): Generator<Entry> {
  let group: Datagram[] = []
  for (const datagram of datagramsOf(source)) {
    if (typeof datagram === 'string') {
      yield datagram
      continue
    }
    const isNew = group.some(
      (other) =>
        (['sender', 'sequence', 'subcarriers'] as const).some((key) => other[key] !== datagram[key]) ||
        (other.core === datagram.core && other.stream === datagram.stream),
    )
    if (isNew) yield packetOf(source, group)
    group = isNew ? [datagram] : [...group, datagram]
  }
  if (group.length > 0) yield packetOf(source, group)
}

export const nexmon: Card = {
  format: 'nexmon',
  needs: "of a pcap file, only Nexmon CSI's UDP packets are read",
  type: { kind: 'float', bytes: 4, littleEndian: true },
  isLog(source) {
    if (source.size < PCAP.header) return false
    const head = viewOf(headOf(source, 4))
    return (
      head.getUint32(0) === PCAPNG || [true, false].some((isLittle) => TICKS[head.getUint32(0, isLittle)])
    )
  },
  entries,
}
