import { writeFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { InputError } from '../../../src/core/messages/input-error'
import { RandomStream } from '../../../src/core/numeric/random'
import { wholeOf } from '../../../src/formats/arrays/array'
import { withRecording } from '../../../src/formats/recording'
import { runJob } from '../../../src/jobs/runner/in-process'
import { captureSettingsSchema } from '../../../src/shared/capture/settings'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { messageOf } from '../../../src/shared/diagnostics/words'
import {
  atherosLog,
  band,
  esp32Log,
  fftRows,
  GROUPED_20,
  GROUPED_40,
  intelLog,
  type Logged,
  nexmonLog,
  SEED,
} from '../../support/cards'
import { range } from '../../support/numbers'
import { scratchFolder } from '../../support/programs'

const at = scratchFolder()

function randomPackets(rows: number, antennas: number, streams: number, count = 12): Logged[] {
  const random = new RandomStream(SEED)
  const whole = () => Math.round(random.uniform(-127, 127)) + 0
  return range(count).map((packet) => ({
    microseconds: 2 ** 32 - 5000 + 1250 * packet,
    values: range(rows).map(() =>
      range(antennas).map(() => range(streams).map(() => ({ re: whole(), im: whole() }))),
    ),
  }))
}

function read(contents: Uint8Array | string, name = 'log.dat') {
  writeFileSync(at(name), contents)
  return withRecording(at(name), {}, ({ format, arrays, diagnostics }) => ({
    ...arrays[0],
    format,
    warnings: diagnostics.map(messageOf),
    arrays,
    values: Array.from(arrays[0].read(wholeOf(arrays[0].shape)), (value) => value + 0),
  }))
}

const flat = (packets: Logged[]) =>
  packets.flatMap(({ values }) => values.flat(2).flatMap(({ re, im }) => [re, im]))
const only = (rows: number[], used: number[]) => rows.map((row) => (used.includes(row) ? row : undefined))
const RISING = range(64).map((row) => row - 32)
const ESP_ROWS = only(
  fftRows(64),
  band(26).filter((row) => row !== 1),
)

describe('a log gives its values, subcarriers, carrier and times', () => {
  test.each([
    ['intel-5300', 'with its chains out of order', [3, 2], intelLog, {}, GROUPED_20, undefined],
    [
      'intel-5300',
      'at 40 MHz on two antennas',
      [2, 1],
      intelLog,
      { isWide: true, chains: [1, 0] },
      GROUPED_40,
      undefined,
    ],
    ['atheros', 'from a PC', [3, 2], atherosLog, {}, band(28), 5.32e9],
    ['atheros', 'from a router at 40 MHz', [2, 3], atherosLog, { isBig: true }, band(58, 1), 5.32e9],
    [
      'atheros',
      'that names its byte order',
      [1, 1],
      atherosLog,
      { isBig: true, isMarked: true },
      band(28),
      5.32e9,
    ],
    [
      'nexmon',
      'of integers, padded',
      [1, 1],
      nexmonLog,
      { padding: 4 },
      only(fftRows(256), band(122, 1)),
      5.32e9,
    ],
    ['nexmon', 'from a BCM4358', [2, 2], nexmonLog, { chip: 4358 }, only(fftRows(64), band(28)), 5.32e9],
    [
      'nexmon',
      'from a BCM4366',
      [4, 1],
      nexmonLog,
      { chip: 4366, isBig: true },
      only(fftRows(128), band(58, 1)),
      5.32e9,
    ],
    ['esp32', 'from the CSI Tool', [1, 1], esp32Log, {}, ESP_ROWS, 2.437e9],
    ['esp32', 'without signs', [1, 1], esp32Log, { isUnsigned: true }, ESP_ROWS, 2.437e9],
    [
      'esp32',
      'from esp-csi, beside a secondary channel',
      [1, 1],
      esp32Log,
      { isEspressif: true, secondary: 2 },
      only(RISING, band(26)),
      2.437e9,
    ],
  ])('%s %s', async (format, _, [antennas, streams], write: any, options, rows, carrierHz) => {
    const packets = randomPackets(rows.length, antennas, streams)
    const log = await read(write(packets, options))
    expect(log).toMatchObject({
      format,
      carrierHz,
      shape: [12, rows.length, antennas, streams],
      warnings: [],
    })
    expect(log.values).toEqual(flat(packets))
    expect(log.card!.rows).toEqual(rows)
    expect(log.card!.seconds[11] - log.card!.seconds[0]).toBeCloseTo(11 * 1250e-6, 9)
  })
})

const LOGS = {
  intel: { packets: randomPackets(30, 3, 1), write: intelLog },
  atheros: { packets: randomPackets(56, 2, 1), write: atherosLog },
  nexmon: { packets: randomPackets(64, 1, 1), write: nexmonLog },
  esp32: { packets: randomPackets(64, 1, 1), write: esp32Log },
}

test.each(['atheros', 'nexmon', 'esp32'])(
  'each sender in a log of %s is an array, the commonest first',
  async (card) => {
    const packets = LOGS[card].packets.map((packet, index) => ({ ...packet, sender: index % 3 ? 1 : 7 }))
    const { arrays, values } = await read(LOGS[card].write(packets))
    expect(arrays.map(({ shape, card }) => [shape[0], card!.sender])).toEqual([
      [8, '02:00:00:00:00:01'],
      [4, '02:00:00:00:00:07'],
    ])
    expect(values).toEqual(flat(packets.filter(({ sender }) => sender === 1)))
  },
)

test.each(Object.keys(LOGS))(
  'a log of %s is read past junk between its records, and up to a cut',
  async (card) => {
    const { packets, write } = LOGS[card]
    const [whole, border] = [write(packets), write(packets.slice(0, 5)).length]
    const junk = Buffer.from('CSI_DATA,\x07\x07 [1 2 3 4 5 6 7 8 9]\n')
    const log = await read(Buffer.concat([whole.subarray(0, border), junk, whole.subarray(border, -9)]))
    expect(log.values).toEqual(flat(packets.slice(0, -1)))
    expect(log.warnings.join()).toMatch(/cannot be read/)
  },
)

test("an ESP32's lines read the same from a terminal and from a spreadsheet", async () => {
  const { packets } = LOGS.esp32
  const lines = esp32Log(packets).toString().trim().split('\n')
  const terminal = [
    'ets Jun  8 2016 00:22:57',
    'I (31) boot: ESP-IDF',
    ...lines.slice(1).map((line) => `10:15:02 -> ${line}`),
  ].join('\r\n')
  const sheet = lines
    .map((line) =>
      line
        .split(',')
        .reverse()
        .map((cell) => `"${cell}"`)
        .join(';'),
    )
    .join('\r\n')
  for (const text of [terminal, Buffer.from(`\uFEFF${sheet}`, 'utf16le')])
    expect((await read(text, 'log.csv')).values).toEqual(flat(packets))
})

test("an ESP32's line that has lost its beginning is counted", async () => {
  const text = esp32Log(LOGS.esp32.packets).toString().replace('\nCSI_DATA', '\nTA')
  expect((await read(text)).warnings).toEqual([expect.stringMatching(/1 record of 13 cannot be read/)])
})

describe('is refused with the cause', () => {
  const pcap = nexmonLog(LOGS.nexmon.packets)
  const changed = (bytes: Buffer, offset: number, ...values: number[]) =>
    Buffer.concat([bytes.subarray(0, offset), Buffer.from(values), bytes.subarray(offset + values.length)])
  const intel = intelLog(LOGS.intel.packets)
  test.each([
    ['pcapng', changed(pcap, 0, 10, 13, 13, 10), /pcapng; save it as pcap/],
    ['a capture of the air', changed(pcap, 20, 127), /link type is 127/],
    ['an unknown chip', changed(pcap, 98, 0x34, 0x12), /chip, number 0x1234/],
    [
      'a pcap of other traffic',
      changed(nexmonLog(LOGS.nexmon.packets.slice(0, 1)), 82, 0),
      /holds no channel estimate/,
    ],
    [
      'a record of 4 GB',
      changed(pcap.subarray(0, 200), 32, 255, 255, 255, 255, 255, 255, 255, 255),
      /1 record of 1 cannot be read/,
    ],
    [
      'a log of another ESP32',
      'type,id,mac,channel,local_timestamp,data\nCSI_DATA,1,',
      /lack "secondary_channel"/,
    ],
    ['megabytes of junk', Buffer.concat([intel, Buffer.alloc(2 ** 22, 7)]), /damaged: near byte \d+/],
    [
      'millions of empty records',
      Buffer.concat([intel, Buffer.alloc(2 ** 23, '\0\x01\xc1', 'latin1')]),
      /more than the limit of \d+ records/,
    ],
    ['a line without end', `CSI_DATA,[${'1 '.repeat(2 ** 22)}]`, /no channel estimate/],
  ])('%s', async (_, contents, cause) => {
    await expect(read(contents)).rejects.toThrow(cause)
  })
})

const place = fc.oneof(fc.nat(120), fc.nat(2 ** 16))
const bytes = fc.oneof(
  fc.uint8Array({ minLength: 1, maxLength: 4 }),
  fc.constantFrom([255, 255, 255, 255], [0, 0, 0, 0], [57, 57, 57, 57]),
)
const damage = fc.record({
  cutAt: fc.option(place, { freq: 2 }),
  faults: fc.array(fc.record({ place, bytes }), { maxLength: 4 }),
})

test.each(Object.keys(LOGS))(
  'a cut or corrupted log of %s gives finite frames, or is refused by name',
  async (card) => {
    const whole: Buffer = LOGS[card].write(LOGS[card].packets)
    const [reads, settings] = [{ rx: at('damaged.dat') }, captureSettingsSchema.parse({ estimates: true })]
    const { waveform } = parseScenario({
      waveform: { subcarriers: 64, spacingHz: 312.5e3, symbols: 8, centred: true },
    })
    const outcomes = new Set()
    await fc.assert(
      fc.asyncProperty(damage, async ({ cutAt, faults }) => {
        const contents = Buffer.from(whole)
        for (const fault of faults) Buffer.from(fault.bytes).copy(contents, fault.place % whole.length)
        writeFileSync(reads.rx, contents.subarray(0, (cutAt ?? -1) % whole.length))
        const excerpt = await runJob('readCapture', { reads, waveform, settings }).catch((error) => {
          expect(error).toBeInstanceOf(InputError)
          expect(error.message).toContain(reads.rx)
        })
        for (const { received, packetTimesS } of excerpt?.frames ?? [])
          expect([...Object.values(received)[0], ...packetTimesS!].every(Number.isFinite)).toBe(true)
        outcomes.add(Boolean(excerpt))
      }),
      { seed: SEED, numRuns: Number(process.env.FUZZ_RUNS ?? 60), endOnFailure: true },
    )
    expect(outcomes.size).toBe(2)
  },
)
