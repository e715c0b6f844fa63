/** Other people's files, which are not part of the project. */
import { copyFileSync, existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { wholeOf } from '../../../src/formats/arrays/array'
import { withRecording } from '../../../src/formats/recording'
import { runJob } from '../../../src/jobs/runner/in-process'
import { analyseFiles, detectionsOf } from '../../support/captures'
import { largestError } from '../../support/numbers'
import { pythonWith, scratchFolder, unlessMissing } from '../../support/programs'

const DATA = '../shared/data'
const hasData = unlessMissing(existsSync(DATA), `the recordings in ${DATA}`)
const python = pythonWith('numpy', 'scipy', 'h5py')
const at = scratchFolder()
const inspect = (file) => runJob('inspectFile', { reads: { file } })

describe.skipIf(!hasData)('sample files', () => {
  test.skipIf(!python)('read as SciPy, h5py and the SigMF specification say', async () => {
    const paths = readdirSync(DATA, { recursive: true, encoding: 'utf8' })
      .filter((path) => /\.(mat|sigmf-meta)$/.test(path) && !path.includes('meta-only'))
      .map((path) => join(DATA, path))
    const expected = JSON.parse(python!('test/reference/captures/read_arrays.py', ...paths))
    let compared = 0
    for (const path of paths) {
      await withRecording(path, {}, ({ arrays }) => {
        expect(arrays.map(({ name }) => name).sort(), path).toEqual(Object.keys(expected[path]).sort())
        for (const { name, shape, read } of arrays) {
          expect(shape, `${path}: ${name}`).toEqual(expected[path][name].shape)
          expect(largestError(read(wholeOf(shape)), expected[path][name].values), `${path}: ${name}`).toBe(0)
          compared++
        }
      })
      for (const { name, head } of (await inspect(path)).arrays) {
        expect(largestError(head.flat(), expected[path][name].values.slice(0, 16)), `${path}: ${name}`).toBe(
          0,
        )
      }
    }
    expect(compared).toBeGreaterThan(300)
  })

  test("SDRangel's old metadata names its missing data, and reads once that is there", async () => {
    const meta = `${DATA}/sigmf/meta-only/30720KSPS_dl_signal.sigmf-meta`
    await expect(inspect(meta)).rejects.toThrow(/"30720KSPS_dl_signal.sigmf-data" is missing/)
    copyFileSync(meta, at('old.sigmf-meta'))
    writeFileSync(at('old.sigmf-data'), Int32Array.of(1, -2, 3, -4))
    expect((await inspect(at('old.sigmf-data'))).arrays).toMatchObject([
      {
        shape: [2],
        sampleRateHz: 30.72e6,
        carrierHz: 763e6,
        head: [
          [1, -2],
          [3, -4],
        ],
      },
    ])
  })
})

describe.skipIf(!hasData)('the USRP recording', () => {
  const FRAME_START = 28817
  const METRES_A_SAMPLE = 0.74948
  const waveform = { carrierHz: 3.2e9, spacingHz: 48828.125, subcarriers: 4096, symbols: 17, cpSamples: 512 }
  const analyse = (methods, settings, { rx = 'rx_samples_raw.fc32.dat', centred = true } = {}) =>
    analyseFiles(
      `${DATA}/usrp-ofdm/${rx}`,
      `${DATA}/usrp-ofdm/tx.txt`,
      { waveform: { ...waveform, centred }, methods },
      { skipSymbols: 1, ...settings },
    )

  test.each([
    [1024, 49],
    [2048, 42],
  ])(
    'with its path at delay %d, DFT has %d dB of dynamic range, SIC-DFT over 62 and joint-ml over 78',
    async (delay, dftDb) => {
      const { methods } = (await analyse(['dft', 'sic-dft', 'joint-ml'], { start: FRAME_START - delay }))
        .results[0]
      expect(methods.dft.dynamicRangeDb).toBeCloseTo(dftDb, 0)
      expect(methods['sic-dft'].dynamicRangeDb).toBeGreaterThan(62)
      expect(methods['joint-ml'].dynamicRangeDb).toBeGreaterThan(78)
      expect(methods['joint-ml'].detections[0].rangeM / METRES_A_SAMPLE).toBeCloseTo(delay, 0)
    },
  )

  test('within the prefix, no SIC method is half a decibel worse than DFT', async () => {
    const { methods } = (await analyse(['dft', 'sic-dft', 'sic-esprit'], { start: FRAME_START - 256 }))
      .results[0]
    for (const { dynamicRangeDb } of Object.values(methods))
      expect(dynamicRangeDb).toBeGreaterThan(methods.dft.dynamicRangeDb - 0.5)
    expect(methods.dft.dynamicRangeDb).toBeCloseTo(84, 0)
  })

  test('names its preamble when that is not skipped', async () => {
    const { warnings } = await analyse(['dft'], { start: FRAME_START, skipSymbols: 0 })
    expect(warnings).toEqual([expect.stringMatching(/tx.txt: its first symbol uses only .* skip one symbol/)])
  })

  test.each([true, false])('has its start found, with centred %s', async (centred) => {
    const analysis = await analyse(['dft'], { start: 'auto' }, { centred })
    expect(Math.abs(analysis.frames[0].startSample! - FRAME_START)).toBeLessThanOrEqual(2)
    expect(Math.abs(detectionsOf(analysis)[0].rangeM)).toBeLessThan(METRES_A_SAMPLE)
    expect(analysis.warnings).toEqual([])
  })

  test.each([true, false])(
    'shows the path at delay 255 in its own grid, with centred %s',
    async (centred) => {
      const analysis = await analyse(['dft'], {}, { rx: 'rx_grid.fc32.dat', centred })
      expect(detectionsOf(analysis)[0].rangeM / METRES_A_SAMPLE).toBeCloseTo(255, 0)
    },
  )
})
