import { writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { simulateRecord } from '../../../src/core/analysis/run-frame'
import { wholeOf } from '../../../src/formats/arrays/array'
import { memorySource } from '../../../src/formats/arrays/bytes'
import { readText } from '../../../src/formats/readers/text'
import { decodeScenario, parseScenario } from '../../../src/shared/schema/scenario'
import { messageOf } from '../../../src/shared/diagnostics/words'
import { analyseFiles, detectionsOf, saveGrid, saveSamples } from '../../support/captures'
import { scratchFolder } from '../../support/programs'

const at = scratchFolder()
const scene = {
  name: 'Straße',
  waveform: { subcarriers: 32, symbols: 16, cpSamples: 4, carrierHz: 28e9 },
  targets: [{ rangeM: 500, velocityMps: 30, snrDb: 10 }],
  methods: ['sic-dft'],
}
const { samples, transmitted } = simulateRecord(parseScenario(scene), 0)
const tx = saveGrid(at('tx.npy'), transmitted, 32)
const pairs = Array.from({ length: samples.length / 2 }, (_, index) => [
  samples[2 * index],
  samples[2 * index + 1],
])

const lines = (line: (re: number, im: number, index: number) => string) =>
  pairs.map(([re, im], index) => `${line(re, im, index)}\n`).join('')
const signed = (value, gap = '') => `${gap}${value < 0 ? '-' : '+'}${gap}${Math.abs(value)}`
const commas = (text) => text.replaceAll('.', ',')
const csv = lines((re, im) => `${re},${im}`)

const utf32 = (text) =>
  Buffer.from(Uint32Array.from(`\ufeff${text}`, (letter) => letter.codePointAt(0)!).buffer)

const ENCODINGS = {
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le'),
  'UTF-32': (text) => utf32(text),
  'big-endian UTF-32': (text) => utf32(text).swap32(),
  'Windows line ends': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'old Mac line ends': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'blank lines': (text) => Buffer.from(`\n${text.replaceAll('\n', '\n  \n')}`),
  'a closing Ctrl-Z': (text) => Buffer.from(`${text}\x1a`),
}

const SPELLINGS = {
  'two columns': csv,
  'aligned columns': lines((re, im) => `  ${re.toExponential().toUpperCase()}    ${im} `),
  tabs: lines((re, im) => `${re}\t${im}`),
  'quoted cells': lines((re, im) => `"${re}", "${im}"`),
  'empty rows and columns': lines((re, im) => `${re},${im},\n,,`),
  'semicolons and decimal commas': `sep=;\nI;Q\n${commas(lines((re, im) => `${re};${im}`))}`,
  'tabs and decimal commas': commas(lines((re, im) => `${re}\t${im}`)),
  'quoted decimal commas': commas(lines((re, im) => `"${re}","${im}"`)),
  'title rows and comments': `Run 7, 2024-05-01\n# rate 3.84e6\n\nI (V),Q (V)\n${csv}# end\n`,
  'a title in a legacy code page': Buffer.from(`Meßreihe in µV\n${csv}`, 'latin1'),
  'a row of units': `I,Q\nV,V\n${csv}`,
  'Q before I': `imag,real\n${lines((re, im) => `${im},${re}`)}`,
  'a time column': `Time (s),I,Q\n${lines((re, im, index) => `${(index / 3.84e6).toExponential(5)},${re},${im}`)}`,
  "a data frame's index": `,re,im\n${lines((re, im, index) => `${index},${re},${im}`)}`,
  'a data frame without names': `,0,1\n${lines((re, im, index) => `${index},${re},${im}`)}`,
  'columns of words': `when,Q,note,I\n${lines((re, im) => `2024-05-01 10:00,${im},"a, b",${re}`)}`,
  'a title that promises a+bi': `# real + imag\n${lines((re, im) => `${re}${signed(im)}j`)}`,
  'a+bi': lines((re, im) => `${re}${signed(im)}i`),
  'a + bi': lines((re, im) => `   ${re}${signed(im, ' ')}i`),
  '(a+bj)': lines((re, im) => ` (${re}+${im}j)`),
  'a+bi with decimal commas': commas(lines((re, im) => `${re}${signed(im)}i`)),
  'a row of a+bi': pairs.map(([re, im]) => `${re}${signed(im)}i`).join(','),
  '(a,b)': lines((re, im) => `(${re},${im})`),
  'alternating I and Q': samples.join('\n'),
  'alternating with decimal commas': commas(samples.join('\n')),
  'alternating in a row': `[${samples.join(', ')}]`,
  'a row of I and a row of Q': [0, 1].map((part) => pairs.map((pair) => pair[part]).join(' ')).join('\n'),
  'typographic minus signs': csv.replaceAll('-', '−'),
  ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, encode]) => [name, encode(`I,Q\n${csv}`)])),
}

test.each(Object.entries(SPELLINGS))(
  'a record as text with %s gives the same detections',
  async (_, contents) => {
    writeFileSync(at('rx.CSV'), contents)
    const expected = detectionsOf(await analyseFiles(saveSamples(at('rx.npy'), samples), tx, scene))
    expect(expected[0].target).toBe(0)
    expect(detectionsOf(await analyseFiles(at('rx.CSV'), tx, scene))).toEqual(expected)
  },
)

describe('text', () => {
  const read = (text) => {
    const {
      arrays: [{ shape, read }],
      diagnostics,
    } = readText('a', memorySource(Buffer.from(text)))
    return { values: [...read(wholeOf(shape))], warnings: diagnostics.map(messageOf) }
  }

  test.each([
    ['1,2\n3,NaN\n', /line 2, column 2: "NaN"/],
    ['I,Q\n\n1,2\n3,#N/A\n', /line 4/],
    ['1,2\n3,4x\n', /line 2, column 2: "4x" is not a number/],
    ['1.5,2\n3.5\n', /line 2 has 1 number, and line 1 has 2/],
    ['1.5,\n2.5,3.5\n', /line 1, column 2: the cell is empty/],
    [';1,5\n2,5;3,5\n', /line 1, column 1: the cell is empty/],
    ['1.5\t\n2.5\t3.5\n', /line 1, column 2: the cell is empty/],
    ['1.5,2.5\n\n"",3.5\n', /line 3, column 1: the cell is empty/],
    ['1.5,,2.5\n,3.5,4.5\n', /line 1, column 2: the cell is empty/],
    ['1.5,\n,2.5\n', /line 1, column 2: the cell is empty/],
    ['Run 7\nt,Q,I\n0,1.5,\n1,2.5,3.5\n', /line 3, column 3: the cell is empty/],
    [',re,im\n0,1.5,2.5\n1,,\n2,3.5,4.5\n', /line 3, column 2: the cell is empty/],
    ['1\n2\n3\n', /an odd count/],
    ['1,234;-567\n12;2,000\n', /"1,234" may mark decimals or thousands/],
    ['1.234,5;2\n', /mixes points and commas/],
    ['magnitude,phase\n1.5,2\n', /not magnitude and phase/],
    ['1.234;-567\n12;2.000\n', /"1.234" may mark decimals or thousands/],
    ['997,"1,234"\n12,34\n', /"1,234" may mark decimals or thousands/],
    ['0.5,(0.25)\n1.5,2.5\n', /line 1: "\(0.25\)" is not a number/],
    ['n/a,0.25\n1.5,2.5\n', /line 1: "n\/a" is not a number/],
    ['0.5,0.25\n#DIV/0!,2.5\n', /line 2, column 1: "#DIV\/0!"/],
    ['I,Q\nabout 1.5,2.5\n1.5,2.5\n', /line 2, column 1: "about"/],
    ['I,Q\n1.5,\n2.5,\n', /line 2, column 2: the cell is empty/],
    ['I Q\n1.5\n2.5\n', /only one holds numbers/],
    ['only words\n', /no rows of numbers/],
  ])('%j is refused with its cause', (text, cause) => {
    expect(() => read(text)).toThrow(cause)
  })

  test('a column that is empty throughout, and tabs that align, hide no value', () => {
    for (const text of [',1.5,,2.5\n,3.5,,4.5\n', '1.5\t\t2.5\n3.5000000\t4.5\n', '1.5,2.5,\n3.5,4.5\n'])
      expect(read(text).values, text).toEqual([1.5, 2.5, 3.5, 4.5])
  })

  test('tells whole numbers in two columns from one column with decimal commas, or says that it cannot', () => {
    expect(read('12,5\n-3,-7\n')).toEqual({ values: [12, 5, -3, -7], warnings: [] })
    expect(read('12,5\n-0,07\n')).toEqual({ values: [12.5, -0.07], warnings: [] })
    expect(read('127,130\n90,128\n')).toEqual({
      values: [127, 130, 90, 128],
      warnings: [expect.stringMatching(/comma/)],
    })
  })
})

describe('a scenario file reads the same with', () => {
  const json = JSON.stringify(scene, null, 2)
  test.each([
    ...Object.entries(ENCODINGS).map(([name, encode]) => [name, encode(json)]),
    ['comments and trailing commas', Buffer.from(`// a\n${json.replace(/([\d"])\n/g, '$1, /* b */\n')}`)],
    ['Windows-1252 throughout', Buffer.from(json, 'latin1')],
    ['a comment in a legacy code page', Buffer.from(`// Größe\n${json.replace('ß', '\\u00df')}`, 'latin1')],
    ['no-break spaces as indentation', Buffer.from(json.replaceAll('  ', '\u00a0\u00a0'))],
    [
      'numbers as quantities',
      Buffer.from(
        json
          .replace('28000000000', '"28 GHz"')
          .replace(': 30', ': "108 km/h"')
          .replace(': 32', ': "2^5"')
          .replace(': 16', ': 16.0'),
      ),
    ],
  ])('%s', (_, bytes) => {
    expect(decodeScenario(bytes as Buffer, 'a.json')).toEqual(parseScenario(scene))
  })
})
