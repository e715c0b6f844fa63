/** A room as Wi-Fi cards see it, and their logs, written bit by bit as each tool's own reader takes them. */
import { type Complex, plus, polar, times } from '../../src/core/numeric/complex'
import { RandomStream } from '../../src/core/numeric/random'
import { range } from './numbers'

export const SEED = Number(process.env.FUZZ_SEED ?? 1)
export const CARRIER_HZ = 5.32e9
export const LIGHT_MPS = 299_792_458

/** Range in metres, velocity in metres a second, and SNR in dB. */
export type Path = [number, number, number]
export const DIRECT: Path = [0, 0, 30]
export const WALKER: Path = [45, 1.5, 10]

export const band = (edge: number, hole = 0) =>
  range(2 * edge + 1)
    .map((row) => row - edge)
    .filter((row) => Math.abs(row) > hole)
export const GROUPED_20 = [
  -28, -26, -24, -22, -20, -18, -16, -14, -12, -10, -8, -6, -4, -2, -1, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21,
  23, 25, 27, 28,
]
export const GROUPED_40 = range(30).map((row) => 4 * row - 58)

/** Packets × rows × antennas, with no noise. Each antenna has its own paths. */
export function room(
  random: RandomStream,
  antennas: Path[][],
  rows: number[],
  seconds: number[],
): Complex[][][] {
  const phases = antennas.map((paths) => paths.map(() => random.uniform(0, 7)))
  return seconds.map((time) =>
    rows.map((row) =>
      antennas.map((paths, antenna) =>
        paths
          .map(([rangeM, velocityMps, snrDb], path) =>
            polar(
              10 ** (snrDb / 20),
              phases[antenna][path] +
                (4 * Math.PI * (velocityMps * CARRIER_HZ * time - rangeM * row * 312.5e3)) / LIGHT_MPS,
            ),
          )
          .reduce(plus),
      ),
    ),
  )
}

/** Multiplies each estimate by a factor. */
export function bent(
  values: Complex[][][],
  factorOf: (packet: number, row: number, antenna: number) => Complex,
) {
  return values.map((rows, packet) =>
    rows.map((each, row) => each.map((value, antenna) => times(value, factorOf(packet, row, antenna)))),
  )
}

/** Gives each packet a phase and a delay of up to 50 ns, at all antennas. */
export function unsynchronised(random: RandomStream, values: Complex[][][], rows: number[]) {
  const own = values.map(() => [random.uniform(0, 2 * Math.PI), random.uniform(-0.1, 0.1)])
  return bent(values, (packet, row) => polar(1, own[packet][0] + own[packet][1] * rows[row]))
}

export function noisy(random: RandomStream, values: Complex[][][]) {
  return values.map((rows) =>
    rows.map((each) => {
      const noise = new Float64Array(2 * each.length)
      random.addNoise(noise, 1)
      return each.map(({ re, im }, antenna) => ({
        re: re + noise[2 * antenna],
        im: im + noise[2 * antenna + 1],
      }))
    }),
  )
}

/** One packet of a log. Its values are whole, as rows × antennas × streams. */
export interface Logged {
  microseconds: number
  values: Complex[][][]
  sender?: number
}

function packed(fields: [value: number, bits: number][]) {
  const bits = fields.flatMap(([value, count]) => range(count).map((bit) => (value >> bit) & 1))
  return Buffer.from(
    range(Math.ceil(bits.length / 8)).map((byte) =>
      parseInt(
        bits
          .slice(8 * byte, 8 * byte + 8)
          .reverse()
          .join(''),
        2,
      ),
    ),
  )
}

const address = (sender = 1) => Buffer.from([2, 0, 0, 0, 0, sender])

/** `chains` gives the antenna on each chain. */
export function intelLog(packets: Logged[], { isWide = false, chains = [2, 0, 1] } = {}) {
  return Buffer.concat(
    packets.flatMap(({ microseconds, values }) => {
      const order = chains.filter((antenna) => antenna < values[0].length)
      const body = packed(
        values.flatMap(
          (row) =>
            [
              [5, 3],
              ...order.flatMap((antenna) =>
                row[antenna].flatMap(({ re, im }) => [
                  [re, 8],
                  [im, 8],
                ]),
              ),
            ] as [number, number][],
        ),
      )
      const head = Buffer.alloc(23)
      head.writeUInt16BE(21 + body.length)
      head[2] = 0xbb
      head.writeUInt32LE(microseconds % 2 ** 32, 3)
      head.set([order.length, values[0][0].length], 11)
      head[18] = order.reduce((bits, antenna, chain) => bits | (antenna << (2 * chain)), 0)
      head.writeUInt16LE(body.length, 19)
      head.writeUInt16LE(isWide ? 0x901 : 0x101, 21)
      return [Buffer.from([0, 25, 0xc1, ...range(24)]), head, body]
    }),
  )
}

export function atherosLog(packets: Logged[], { isBig = false, isMarked = false } = {}) {
  const records = packets.flatMap(({ microseconds, values, sender }) => {
    const body = packed(
      values.flatMap((row) =>
        range(row[0].length).flatMap((stream) =>
          row.flatMap(
            (each) =>
              [
                [each[stream].im, 10],
                [each[stream].re, 10],
              ] as [number, number][],
          ),
        ),
      ),
    )
    const payload = Buffer.concat([Buffer.alloc(10), address(sender), Buffer.alloc(14)])
    const head = Buffer.alloc(27)
    const view = new DataView(head.buffer, head.byteOffset)
    view.setBigUint64(2, BigInt(microseconds % 2 ** 32), !isBig)
    for (const [at, value] of [
      [0, 25 + body.length + payload.length],
      [10, body.length],
      [12, 5320],
      [25, payload.length],
    ])
      view.setUint16(at, value, !isBig)
    head.set([values.length, values[0].length, values[0][0].length], 18)
    return [head, body, payload]
  })
  return Buffer.concat([Buffer.from(isMarked ? [isBig ? 255 : 0] : []), ...records])
}

const CHIPS = { 43455: [0x65], 4358: [0xdead, 9, 5], 4366: [0x6a, 12, 6] }

/** The rows are a whole FFT's, with DC first. */
export function nexmonLog(
  packets: Logged[],
  { chip = 43455 as keyof typeof CHIPS, isBig = false, padding = 0 } = {},
) {
  const [number, mantissa, exponent] = CHIPS[chip]
  const words = (...values: number[]) => {
    const bytes = Buffer.from(Uint32Array.from(values).buffer)
    return isBig ? bytes.swap32() : bytes
  }
  // Twice the value, with an exponent of −1.
  const float = (value: number): [number, number][] => [
    [2 * Math.abs(value), mantissa - 1],
    [+(value < 0), 1],
  ]
  const word = ({ re, im }: Complex) =>
    packed(
      mantissa
        ? [[-1, exponent], ...float(im), ...float(re), [0, 32 - exponent - 2 * mantissa]]
        : [
            [re, 16],
            [im, 16],
          ],
    )
  const records = packets.flatMap(({ microseconds, values, sender }, sequence) =>
    values[0].flatMap((streams, core) =>
      streams.map((_, stream) => {
        const head = packed([
          [0x1111, 16],
          [0x88c0, 16],
        ])
        const rest = packed([
          [16 * sequence, 16],
          [core | (stream << 3), 16],
          [0xd040, 16],
          [number, 16],
        ])
        const payload = Buffer.concat([
          head,
          address(sender),
          rest,
          ...values.map((row) => word(row[core][stream])),
          Buffer.alloc(padding),
        ])
        const headers = Buffer.alloc(42)
        headers.set([8, 0, 0x45], 12)
        headers[23] = 17
        headers.writeUInt16BE(8 + payload.length, 38)
        const length = 42 + payload.length
        return Buffer.concat([
          words(1.6e9 + Math.floor(microseconds / 1e6), microseconds % 1e6, length, length),
          headers,
          payload,
        ])
      }),
    ),
  )
  return Buffer.concat([words(0xa1b2c3d4, isBig ? 0x20004 : 0x40002, 0, 0, 2 ** 18, 1), ...records])
}

const TITLES =
  'rssi,rate,sig_mode,mcs,bandwidth,smoothing,not_sounding,aggregation,stbc,fec_coding,sgi,noise_floor,ampdu_cnt,channel,secondary_channel,local_timestamp,ant,sig_len,rx_state'

/** The rows are a whole FFT's, as the chip stores them. */
export function esp32Log(packets: Logged[], { isEspressif = false, secondary = 0, isUnsigned = false } = {}) {
  const lines = packets.map(({ microseconds, values, sender = 1 }, index) => {
    const numbers = values
      .flatMap(([[{ re, im }]]) => [im, re])
      .map((value) => (isUnsigned ? value & 255 : value))
    const status = `02:00:00:00:00:0${sender},-54,11,0,0,0,0,0,0,0,0,0,-98,0,6,${secondary},${microseconds | 0},0,38,0`
    return isEspressif
      ? `CSI_DATA,${index},${status},128,1,"[${numbers.join()}]"`
      : `CSI_DATA,PASSIVE,${status},0,0.2,128,[${numbers.join(' ')} ]`
  })
  const titles = isEspressif
    ? `type,id,mac,${TITLES},len,first_word,data`
    : `type,role,mac,${TITLES},real_time_set,real_timestamp,len,CSI_DATA`
  return Buffer.from([titles, ...lines, ''].join('\n'))
}

export const fftRows = (size: number) => range(size).map((row) => (row < size / 2 ? row : row - size))

/** A walker in a room, a packet every millisecond, while the card's counter wraps. */
export function walkerPackets(rows: number[], antennas: number, count = 128): Logged[] {
  const random = new RandomStream(SEED)
  const seconds = range(count).map((packet) => packet / 1e3)
  const paths = range(antennas).map((antenna) => (antenna === 0 ? [DIRECT, WALKER] : [DIRECT]))
  return noisy(random, unsynchronised(random, room(random, paths, rows, seconds), rows)).map(
    (values, packet) => ({
      microseconds: 2 ** 32 - 50_000 + 1000 * packet,
      values: values.map((row) =>
        row.map(({ re, im }) => [{ re: Math.round(2 * re), im: Math.round(2 * im) }]),
      ),
    }),
  )
}
