/** Other people's files, which are not part of the project. */
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { wholeOf } from '../../../src/formats/arrays/array'
import { withRecording } from '../../../src/formats/recording'
import { runJob } from '../../../src/jobs/runner/in-process'
import { captureSettingsSchema } from '../../../src/shared/capture/settings'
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

  test('a GSM recording shows no OFDM waveform', async () => {
    const reads = { rx: `${DATA}/rohde-schwarz/edge.iq.tar` }
    expect(await runJob('guessWaveform', { reads, settings: captureSettingsSchema.parse({}) })).toBeNull()
  })

  test("R&S's files are scaled, and their channels are kept apart", async () => {
    const headOf = async (name) => (await inspect(`${DATA}/rohde-schwarz/${name}.iq.tar`)).arrays[0].head
    expect((await headOf('scaled'))[0][0] / -1.995e-5).toBeCloseTo(3.123, 2)
    const channels = (await headOf('two-channels')).flat()
    expect(largestError(channels, [0.2, 0.4, 0.2, 0.4, 0.6, 0.8, 0.6, 0.8])).toBeLessThan(1e-7)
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

  test('with no settings has its path at range zero, 80 dB up', async () => {
    const analysis = await analyse(['dft'], { skipSymbols: undefined })
    expect(analysis.frames[0].startSample).toBe(FRAME_START)
    expect(detectionsOf(analysis).map(({ rangeM }) => Math.abs(rangeM) < METRES_A_SAMPLE)).toEqual([true])
    expect(analysis.results[0].methods.dft.dynamicRangeDb).toBeGreaterThan(80)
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

describe.skipIf(!hasData)('recordings from other labs', () => {
  function analyse(folder, rx, tx, settings, changes = {}) {
    const scenario = {
      ...JSON.parse(readFileSync(`${DATA}/${folder}/radio.json`, 'utf8')),
      methods: ['dft'],
      ...changes,
    }
    return analyseFiles(`${DATA}/${folder}/${rx}`, tx && `${DATA}/${folder}/${tx}`, scenario, settings)
  }

  test('an NR test vector against its own flattened grid is one path at zero', async () => {
    const analysis = await analyse('nr-vector', 'downlink.mat', 'downlink.mat', {
      tx: { variable: 'fd_slot_data' },
    })
    expect(detectionsOf(analysis)).toMatchObject([
      { rangeM: expect.closeTo(0, 2), velocityMps: expect.closeTo(0, 2) },
    ])
  })

  test('an LTE cell is locked from its pilots, and shows only its cluster of paths', async () => {
    const analysis = await analyse('lte', 'rx.ci8', 'pilots.npz', {})
    const [{ startSample, lock }] = analysis.frames
    expect(Math.abs(startSample! - 77640)).toBeLessThan(20)
    expect(Math.abs(lock!.carrierOffsetHz - 14257)).toBeLessThan(80)
    expect(lock!.clockPpm).toBeCloseTo(-7.9, 0)
    expect([...analysis.warnings, ...analysis.results[0].warnings].length).toBeLessThanOrEqual(3)
    const strays = detectionsOf(analysis).filter(
      ({ rangeM, velocityMps }) => Math.abs(rangeM) > 160 || Math.abs(velocityMps) > 11,
    )
    expect(strays.length).toBeLessThanOrEqual(3)
  })

  test("an NR cell's block is found under a DC offset that decays", async () => {
    const { frames } = await analyse('nr-cell', 'rx.cf32', 'ssb.npy', {})
    expect(Math.abs(frames[0].startSample! - 357_802)).toBeLessThan(2)
  })

  test("a DAB broadcast's frames are found past their null symbols, and its paths are still", async () => {
    const analysis = await analyse('dab', 'rx.cf32', 'tx.npz', {})
    expect(analysis.frames.map(({ startSample }) => Math.round(startSample!))).toEqual([
      63_862,
      63_862 + 196_608,
    ])
    for (const { velocityMps } of detectionsOf(analysis).slice(0, 3))
      expect(Math.abs(velocityMps)).toBeLessThan(0.5)
  })

  test("Wi-Fi packets are found, each with its sender's offset", async () => {
    const { frames } = await analyse('wifi-packets', 'rx.ci16', 'training.npy', {})
    expect(frames).toHaveLength(70)
    ;[231, 4385, 5222].forEach((start, index) =>
      expect(Math.abs(frames[index].startSample! - start)).toBeLessThan(1),
    )
    for (const { lock } of frames)
      expect(
        Math.min(...[-35e3, -15e3].map((hertz) => Math.abs(lock!.carrierOffsetHz - hertz))),
      ).toBeLessThan(3e3)
  })

  test.each([
    [4, 82],
    [9, 53],
    [16, -69],
  ])('Wi-Fi channel estimates show the motion of frame %d at %d Hz', async (firstFrame, hertz) => {
    const settings = { estimates: true, times: 'seconds', referenceAntenna: 1, firstFrame, frames: 1 }
    const analysis = await analyse('csi', 'motion.npz', undefined, settings, {
      detector: { pfa: 1e-8, removeStatic: true },
    })
    expect(Math.abs((2 * detectionsOf(analysis)[0].velocityMps * 5.32e9) / 299_792_458 - hertz)).toBeLessThan(
      10,
    )
  })

  test("an array's estimates give their strongest path at 27°", async () => {
    const waveform = {
      carrierHz: 2.512e9,
      spacingHz: 78125,
      subcarriers: 242,
      symbols: 30,
      cpSamples: 0,
      centred: true,
    }
    const settings = { estimates: true, intervalS: 1e-3, referenceAntenna: 0 }
    const analysis = await analyse('csi', 'four-antennas.mat', undefined, settings, {
      waveform,
      array: { antennas: 4 },
    })
    expect(Math.abs(detectionsOf(analysis)[0].azimuthDeg - 27)).toBeLessThan(2)
  })
})
