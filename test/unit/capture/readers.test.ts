import { copyFileSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { wholeOf } from '../../../src/formats/arrays/array'
import { withRecording } from '../../../src/formats/recording'
import { distinctRecordings } from '../../../src/shared/capture/formats'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { decodeText } from '../../../src/shared/text/decode'
import { decodeJson } from '../../../src/shared/text/json'
import { messageOf } from '../../../src/shared/diagnostics/words'
import { farecho, farechoJson, pythonWith, scratchFolder } from '../../support/programs'

const at = scratchFolder()
const fixture = (name) => `test/fixtures/gnuradio/${name}`
const ramp = (count, ...gains) =>
  Array.from({ length: count }, (_, n) => gains.flatMap((gain) => [gain * n, 0 - gain * n])).flat()

function written(name, contents) {
  writeFileSync(at(name), contents)
  return at(name)
}

const read = (path, options = {}) =>
  withRecording(path, options, ({ arrays, diagnostics }) => ({
    ...arrays[0],
    names: arrays.map(({ name }) => name),
    values: [...arrays[0].read(wholeOf(arrays[0].shape))].map((value) => value + 0),
    warnings: diagnostics.map(messageOf),
  }))

describe('what GNU Radio’s own File Meta Sink wrote', () => {
  test.each(['attached.dat', 'detached.dat', 'detached.dat.hdr'])(
    'has its overflows, and no others, in %s',
    async (name) => {
      expect(await read(fixture(name))).toMatchObject({
        values: ramp(40, 1),
        sampleRateHz: 1e6,
        carrierHz: 2.4e9,
        gaps: [
          { atSample: 20, lostSamples: 7 },
          { atSample: 37, lostSamples: 3 },
        ],
        warnings: [],
      })
    },
  )

  test('may be complex shorts, or vectors of channels', async () => {
    expect(await read(fixture('shorts.dat'))).toMatchObject({ values: ramp(40, 1), gaps: [], warnings: [] })
    expect(await read(fixture('pairs.dat'))).toMatchObject({ values: ramp(40, 1, 2), hasChannels: true })
  })

  /** A header as it is until the sink closes its segment. */
  function unfinished() {
    const bytes = readFileSync(fixture('pairs.dat'))
    const size = bytes.indexOf('bytes') + 6
    return written('killed.dat', bytes.fill(0, size, size + 8))
  }

  test('is read to its end if the sink was killed, whatever its size', async () => {
    const path = unfinished()
    expect(await read(path)).toMatchObject({
      values: ramp(40, 1, 2),
      warnings: [expect.stringContaining('did not finish')],
    })
    // Windows would fill the disk, where others leave a hole.
    const rows = process.platform === 'win32' ? 2 ** 20 : 2 ** 29
    truncateSync(path, 150 + 16 * rows)
    const last = await withRecording(path, {}, ({ arrays: [array] }) => [
      array.shape,
      array.read([
        [rows - 1, 1],
        [0, 1],
      ]).length,
    ])
    expect(last).toEqual([[rows, 2], 2])
  })

  /** The header of `pairs.dat`, with a radio's frequency after another tag. */
  function tagged(value: Buffer) {
    const bytes = readFileSync(fixture('pairs.dat'))
    const entry = (key: string) => Buffer.from([9, 7, 2, 0, key.length, ...Buffer.from(key)])
    const hertz = Buffer.alloc(9, 4)
    hertz.writeDoubleBE(2.4e9, 1)
    const tags = Buffer.concat([entry('other'), value, entry('rx_freq'), hertz, Buffer.of(6)])
    bytes.writeBigUInt64BE(BigInt(149 + tags.length), bytes.indexOf('strt') + 5)
    return written('tagged.dat', Buffer.concat([bytes.subarray(0, 149), tags, bytes.subarray(150)]))
  }

  test.each([
    ['a vector of 64 KiB', Buffer.concat([Buffer.of(10, 0, 0, 1, 0, 0, 1, 0), Buffer.alloc(2 ** 16)])],
    ['a dictionary of 200 entries', Buffer.from(`${'\x09\x07\x02\0\x01k\0'.repeat(200)}\x06`)],
  ])('has its carrier after %s', async (_name, value) => {
    expect(await read(tagged(value))).toMatchObject({
      carrierHz: 2.4e9,
      values: ramp(40, 1, 2),
      warnings: [],
    })
  })

  test('says so when damaged tags may hide its carrier', async () => {
    expect((await read(tagged(Buffer.of(99)))).warnings).toEqual([expect.stringContaining('rx_freq')])
  })

  test('warns when a stated type makes samples of its header', async () => {
    expect((await read(fixture('pairs.dat'), { type: 'ci8' })).warnings).toEqual([
      expect.stringContaining('header'),
    ])
  })

  test('names the file of samples that its header lacks', async () => {
    copyFileSync(fixture('detached.dat.hdr'), at('alone.dat.hdr'))
    await expect(read(at('alone.dat.hdr'))).rejects.toThrow('"alone.dat" is missing')
  })
})

function sigmf(name, captures = [], fields = {}) {
  written(`${name}.sigmf-data`, Int8Array.from(ramp(40, 1)))
  return written(
    `${name}.sigmf-meta`,
    JSON.stringify({ global: { 'core:datatype': 'ci8', ...fields }, captures }),
  )
}

test.each([
  [
    'an overflow',
    [
      [0, 0],
      [10, 15],
      [20, 25],
    ],
    {},
    [{ atSample: 10, lostSamples: 5 }],
  ],
  ['a first segment with no index', [[0], [10, 11]], {}, [{ atSample: 10, lostSamples: 1 }]],
  ['a count that began earlier', [[0, 5000], [10, 5010], [20]], {}, []],
  [
    'a count that is set back',
    [
      [0, 5000],
      [10, 0],
    ],
    {},
    [{ atSample: 10 }],
  ],
  [
    'a file that continues another',
    [[100], [110, 113]],
    { 'core:offset': 100 },
    [{ atSample: 10, lostSamples: 3 }],
  ],
])('SigMF’s global index tells of %s', async (_name, segments, fields, gaps) => {
  const captures = segments.map(([start, index]) => ({
    'core:sample_start': start,
    'core:global_index': index,
  }))
  expect((await read(sigmf('gaps', captures, fields))).gaps).toEqual(gaps)
})

test('a SigMF collection opens as its recordings, or names the one that is missing', async () => {
  const collection = (streams) =>
    written('a.sigmf-collection', JSON.stringify({ collection: { 'core:streams': streams } }))
  for (const name of ['rx', 'tx']) sigmf(name)
  expect((await read(collection([{ name: 'rx', hash: '' }, ['tx', '']]))).names).toEqual(['rx', 'tx'])
  await expect(read(collection([{ name: 'lost' }]))).rejects.toThrow('"lost.sigmf-meta" is not beside it')
})

test('only a raw file is split into channels', async () => {
  const path = written('two.ci8', Int8Array.from(ramp(40, 1, 2)))
  expect(await read(path, { channels: 2 })).toMatchObject({
    shape: [40, 2],
    hasChannels: true,
    values: ramp(40, 1, 2),
  })
  await expect(read(sigmf('one'), { channels: 2 })).rejects.toThrow('only a raw file')
})

const iqTarXml = (elements, prologue = '') =>
  `${prologue}<RS_IQ_TAR_FileFormat><Format>complex</Format><DataType>int8</DataType>` +
  `<DataFilename>../../samples</DataFilename>${elements}</RS_IQ_TAR_FileFormat>`

test('a size past the end of the file costs nothing, and is named', async () => {
  written('samples', Int8Array.from(ramp(40, 1)))
  const files = {
    'unpacked.xml': iqTarXml('<Samples>900000000000000</Samples>'),
    'cut.wv': Buffer.concat([
      Buffer.from('{TYPE:SMU-WV}{WAVEFORM-900000000000001:#'),
      Buffer.from(Int16Array.from(ramp(40, 1)).buffer),
    ]),
  }
  for (const [name, contents] of Object.entries(files)) {
    expect(await read(written(name, contents))).toMatchObject({
      values: ramp(40, 1),
      warnings: [expect.stringContaining('cut off')],
    })
  }
})

test.each([
  ['entities.xml', iqTarXml('<Samples>&a;</Samples>', '<!DOCTYPE a [<!ENTITY a "1">]>'), 'DOCTYPE'],
  [
    'channels.xml',
    iqTarXml('<Samples>1</Samples><NumberOfChannels>4000000000</NumberOfChannels>'),
    'channels',
  ],
  ['encrypted.wv', '{TYPE:SMU-WV}{WWAVEFORM-5:#abcd}', 'encrypted'],
  ['short.wv', '{TYPE:SMU-WV}{WAVEFORM-5:#abcdefgh}', 'does not end where'],
  ['tags.wv', `{TYPE:SMU-WV}${'{A:}'.repeat(20_000)}`, 'limit of 10000 tags'],
  ['old.sdriq', '\0'.repeat(64), 'not an SDRangel recording'],
])('%s is refused with its cause', async (name, contents, cause) => {
  await expect(read(written(name, contents))).rejects.toThrow(cause)
})

test('files that were dropped together count once for each recording', () => {
  const paths = [
    'rx.dat',
    'rx.dat.hdr',
    'tx.tmp',
    'tx.det',
    'a.sigmf-collection',
    'a.sigmf-data',
    'a.sigmf-meta',
  ]
  expect(distinctRecordings(paths)).toEqual(['rx.dat.hdr', 'tx.det', 'a.sigmf-meta'])
  expect(distinctRecordings(['a.sigmf-collection'])).toEqual(['a.sigmf-collection'])
})

test('inspect lists the gaps that a recording declares', () => {
  const indices = [0, 15, 3]
  sigmf(
    'lossy',
    indices.map((index, at) => ({ 'core:sample_start': 10 * at, 'core:global_index': index })),
  )
  expect(farecho(at(), 'inspect lossy.sigmf-meta').stdout).toMatch(
    /2 gaps:\n.*sample 10, 5 samples lost\n.*sample 20, a break of unknown length/,
  )
  expect(farechoJson(at(), 'inspect lossy.sigmf-meta').arrays[0].gaps).toEqual([
    { atSample: 10, lostSamples: 5 },
    { atSample: 20 },
  ])
})

describe('an iq-tar recording', () => {
  function iqTar(values: number[], elements: object) {
    written('samples', Float32Array.from(values))
    const all = { Samples: 2, Format: 'complex', DataType: 'float32', DataFilename: 'samples', ...elements }
    const xml = Object.entries(all).map(([key, value]) => `<${key}>${value}</${key}>`)
    return read(written('a.xml', `<RS_IQ_TAR_FileFormat>${xml.join('')}</RS_IQ_TAR_FileFormat>`))
  }

  test('is in volts, and of polar samples only the magnitude is scaled', async () => {
    expect((await iqTar([1, 2, 3, 4], { ScalingFactor: 2.5 })).values).toEqual([2.5, 5, 7.5, 10])
    expect((await iqTar([1, 0, 2, Math.PI / 2], { ScalingFactor: 3, Format: 'polar' })).values).toEqual(
      [3, 0, 0, 6].map((value) => expect.closeTo(value, 5)),
    )
    expect(await iqTar([1, 2, 3, 4], { ScalingFactor: 0 })).toMatchObject({
      values: [1, 2, 3, 4],
      warnings: [expect.stringContaining('ScalingFactor')],
    })
  })

  test('interleaves its channels, unless it is from the Python writer', async () => {
    const [values, elements] = [ramp(6, 1), { Samples: 3, NumberOfChannels: 2 }]
    expect(await iqTar(values, { ...elements, Name: 'FSW' })).toMatchObject({ values, warnings: [] })
    expect(await iqTar(values, { ...elements, Name: 'Python iq.tar Writer' })).toMatchObject({
      shape: [3, 2],
      hasChannels: true,
      values: [0, 0, 3, -3, 1, -1, 4, -4, 2, -2, 5, -5],
      warnings: [expect.stringContaining('one after another')],
    })
  })
})

describe('a compressed file', () => {
  const python = pythonWith('lzma', 'bz2')
  function archive(compression: string) {
    sigmf('packed')
    const path = at(`packed.sigmf.${compression}`)
    const script = `import sys, tarfile
with tarfile.open(sys.argv[1], "w:${compression}") as archive:
    for part in ("meta", "data"): archive.add(sys.argv[2] + part, "packed/packed.sigmf-" + part)`
    python!('-c', script, path, at('packed.sigmf-'))
    return path
  }

  test.skipIf(!python)('is read from xz, and refused if that is cut off, damaged or joined', async () => {
    const bytes = readFileSync(archive('xz'))
    await expect(read(written('cut.sigmf.xz', bytes.subarray(0, -20)))).rejects.toThrow('cut off or damaged')
    const flipped = bytes.map((byte, index) => (index === 100 ? byte ^ 1 : byte))
    await expect(read(written('bad.sigmf.xz', flipped))).rejects.toThrow('cut off or damaged')
    await expect(read(written('two.cf32.xz', Buffer.concat([bytes, bytes])))).rejects.toThrow('joined')
    python!(
      '-c',
      'import lzma, sys; lzma.open(sys.argv[1], "w", check=lzma.CHECK_SHA256).close()',
      at('sha.xz'),
    )
    await expect(read(at('sha.xz'))).rejects.toThrow('SHA-256')
    expect(await read(archive('xz'))).toMatchObject({ values: ramp(40, 1), warnings: [] })
  })

  test.skipIf(!python)('that cannot be unpacked is never taken for raw samples', async () => {
    for (const options of [{}, { type: 'ci16' }])
      await expect(read(archive('bz2'), options)).rejects.toThrow('compressed with bzip2; unpack it')
    await expect(read(written('a.bin', gzipSync('1,2\n')))).rejects.toThrow('add .gz to its name')
    expect((await read(archive('xz'), { type: 'ci16' })).warnings).toEqual([
      expect.stringContaining('header'),
    ])
  })
})

test('Windows-1252 keeps its dash, its euro and its quotes', async () => {
  const legacy = (text) => Buffer.from(text, 'latin1')
  const json = legacy(
    '{"name": "5 \x80 \x93radar\x94", "targets": [{"rangeM": 9, "snrDb": 0, "velocityMps": "\x9630 m/s"}]}',
  )
  expect(parseScenario(decodeJson(json, 'a.json'))).toMatchObject({
    name: '5 € “radar”',
    targets: [{ velocityMps: -30 }],
  })
  expect((await read(written('a.csv', legacy('I;Q\n1,5;\x962,5\n\x963,5;4,5\n')))).values).toEqual([
    1.5, -2.5, -3.5, 4.5,
  ])
  expect(decodeText(Uint8Array.of(0x85, 0x8c, 0x99, 0x9f, 0xe9))).toBe('…Œ™Ÿé')
})

test('a text file may hold a recorder’s NaN filler', async () => {
  const { values } = await read(written('filler.csv', 'nan,nan\nNaN,NaN\n1.5,2.5\n'))
  expect(values).toEqual([NaN, NaN, NaN, NaN, 1.5, 2.5])
})

test('a scenario in another code page runs, with a warning about its letters', () => {
  written('cyrillic.json', Buffer.from('{"name": "\xc3\xee\xf0\xe0", "targets": []}', 'latin1'))
  expect(farecho(at(), 'theory cyrillic.json')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('cyrillic.json: it is not UTF-8'),
  })
})
