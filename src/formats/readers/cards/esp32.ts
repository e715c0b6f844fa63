/** The lines that the ESP32 CSI Tool and Espressif's esp-csi print, one for each packet, among whatever else the chip says. */
import Papa from 'papaparse'
import { channelHz, LEGACY_ROWS } from '../../../core/capture/cards/wifi'
import { InputError } from '../../../core/messages/input-error'
import { decodeText } from '../../../shared/text/decode'
import { headOf, type ByteSource } from '../../arrays/bytes'
import { wholeText } from '../text'
import { linesOf } from '../text-titles'
import { type Card, type Entry, storedRows } from './log'

/** Each packet's line has it, with the delimiter on one side. */
const MARK = /\bCSI_DATA["']? {0,9}([,;\t|])|([,;\t|]) {0,9}["']?CSI_DATA\b/i
const LIST = /\[([^[\]]*)\]/
/** A terminal that opens within the line of titles lacks the first. */
const TITLES = [/\btype\b/i, /local_timestamp/i]
const LOST_MARK = /([\s,]{1,2}-?\d{1,3}){8}\s?\]/
const HEAD_BYTES = 2 ** 14
const MAX_LINE_CHARACTERS = 2 ** 14
/** Only the legacy training field is read. It comes first, and every packet has one. */
const ROWS = 64
/** The numbers in a packet's list, by the fields that it has. A serial line loses characters. */
const LENGTHS = [128, 256, 376, 380, 384, 612]
/** Where both tools put them, from the mark on. A line of titles overrides it. */
const COLUMNS = { mac: 2, channel: 16, secondary_channel: 17, local_timestamp: 18 }
type Columns = typeof COLUMNS

/** The first four bytes may be no estimates. Beside a secondary channel the rows rise, and otherwise DC comes first. */
const [ALONE, PAIRED] = [0, ROWS / 2].map((dc) => storedRows(ROWS, dc, LEGACY_ROWS).fill(undefined, 0, 2))

function cellsOf(line: string, delimiter: string): string[] {
  return (Papa.parse<string[]>(line, { delimiter }).data[0] ?? []).map((cell) => cell.trim().toLowerCase())
}

function columnsOf(line: string): Columns {
  const titles = cellsOf(line, /[,;\t|]/.exec(line)?.[0] ?? ',')
  const missing = Object.keys(COLUMNS).find((title) => !titles.includes(title))
  if (missing)
    throw new InputError(
      `its titles lack "${missing}". Logs of the ESP32, S2, S3 and C3 are read, with all their columns`,
    )
  return Object.fromEntries(Object.keys(COLUMNS).map((title) => [title, titles.indexOf(title)])) as Columns
}

/** Q comes before I. Early versions printed the bytes without their signs. */
function valuesOf(list: string): Int16Array | undefined {
  const numbers = list
    .trim()
    .split(/[\s,;]+/)
    .map(Number)
  if (!LENGTHS.includes(numbers.length) || !numbers.every((value) => value === (value << 16) >> 16))
    return undefined
  const areBytes = numbers.every((value) => value >= 0 && value < 256)
  return new Int16Array(2 * ROWS).map((_, index) =>
    areBytes ? (numbers[index ^ 1] << 24) >> 24 : numbers[index ^ 1],
  )
}

function packetOf(line: string, delimiter: string, titled: Columns | undefined): Entry {
  const list = LIST.exec(line.slice(line.lastIndexOf('[')))?.[1]
  const values = list && valuesOf(list)
  if (!values) return 'damaged'
  const cells = cellsOf(line.replace(list, ''), delimiter)
  const mark = cells.findIndex((cell) => cell.endsWith('csi_data'))
  const cellOf = (title: keyof Columns): string => cells[titled ? titled[title] : mark + COLUMNS[title]] ?? ''
  const [sender, stamp, secondary] = [cellOf('mac'), cellOf('local_timestamp'), cellOf('secondary_channel')]
  const carrierHz = channelHz(parseInt(cellOf('channel')))
  if (
    !/^([\da-f]{2}:){5}[\da-f]{2}$/.test(sender) ||
    !/^-?\d{1,10}([.,]0*)?$/.test(stamp) ||
    !/^[012]([.,]0*)?$/.test(secondary) ||
    !carrierHz
  )
    return 'damaged'
  return {
    subcarriers: ROWS,
    rows: secondary[0] === '0' ? ALONE : PAIRED,
    antennas: 1,
    streams: 1,
    sender,
    carrierHz,
    // The counter is printed with a sign.
    seconds: (parseInt(stamp) >>> 0) / 1e6,
    read: () => values,
  }
}

function* entries(source: ByteSource): Generator<Entry> {
  let titled: Columns | undefined
  for (const line of linesOf(wholeText(source))) {
    const [, after, delimiter = after] = MARK.exec(line) ?? []
    if (line.length > MAX_LINE_CHARACTERS) yield 'damaged'
    else if (TITLES.every((title) => title.test(line))) {
      titled = columnsOf(line)
      yield 'other'
    } else if (delimiter) yield packetOf(line, delimiter, titled)
    else yield LOST_MARK.test(line) ? 'damaged' : 'other'
  }
}

export const esp32: Card = {
  format: 'esp32',
  needs:
    'a line needs the mark CSI_DATA, an address, a channel, a time in plain digits, and 128 or more whole numbers in brackets',
  type: { kind: 'int', bytes: 2, littleEndian: true },
  isLog(source) {
    const head = decodeText(headOf(source, HEAD_BYTES))
    return MARK.test(head) && /\[|local_timestamp/i.test(head)
  },
  entries,
}
