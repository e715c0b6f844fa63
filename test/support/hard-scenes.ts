/** Scenes that have a plausible wrong answer. Each must come out right, or with a warning that names the remedy. */
import { expect } from 'vitest'
import { RandomStream } from '../../src/core/numeric/random'
import { analyseFiles, detectionsOf, expectTargets, saveGrid, saveSamples } from './captures'
import {
  concatenated,
  FRAME,
  M,
  masked,
  METRES_A_SAMPLE,
  MPS_A_HERTZ,
  N,
  qpsk,
  RATE,
  receive,
  saveArray,
  targetOf,
  transmit,
  WAVEFORM,
} from './link'
import { range } from './numbers'

export interface HardScene {
  name: string
  /** Throws if the scene comes out wrong. */
  check(): Promise<void>
  /** Where noise decides the outcome: the share of trials that come out right. */
  share?: number
}

const BIN_HZ = RATE / FRAME
export const LEAKAGE = { snrDb: 25 }

export function repeated(seed) {
  const symbol = qpsk(seed).subarray(0, 2 * N)
  return concatenated(...range(M).map(() => symbol))
}

const warningsOf = ({ warnings, results }) => [...warnings, ...results[0].warnings]

function expectOnly(analysis, paths) {
  expect(detectionsOf(analysis)).toHaveLength(paths.length)
  expectTargets(detectionsOf(analysis), paths.map(targetOf), 4)
}

/** Every scene, with the symbols and the noise of one trial. `at` gives the path of a scratch file. */
export function hardScenes(at: (name: string) => string, trial: number): HardScene[] {
  const scenes: HardScene[] = []
  let subject = ''
  const scene = (name, check, share?) => scenes.push({ name: subject + name, check, share })
  function group(name, declare) {
    subject = `${name} `
    declare()
    subject = ''
  }

  const seed = (draw) => 1000 * trial + draw
  const drawn: typeof qpsk = (draw, isUsed) => qpsk(seed(draw), isUsed)
  const heard: typeof receive = (grids, paths, options) =>
    receive(grids, paths, { ...options, seed: seed(options?.seed ?? 1) })

  function analyse(samples, grid, method, settings = {}, scenario = {}) {
    return analyseFiles(
      saveSamples(at('rx.npy'), samples),
      saveGrid(at('tx.npy'), grid, N),
      { waveform: WAVEFORM, detector: { pfa: 1e-8 }, methods: [method], ...scenario },
      settings,
    )
  }

  for (const [sent, bins] of [
    [3, 4.3],
    [3, -6.6],
    [5, 4.7],
  ] as const)
    scene(
      `with ${sent} of 14 symbols sent, a mover ${bins} bins from leakage keeps its velocity`,
      async () => {
        const grid = masked(drawn(1), (_, symbol) => symbol % 14 < sent)
        const paths = [LEAKAGE, { delay: 6, hertz: bins * BIN_HZ, snrDb: 5 }]
        expectOnly(await analyse(heard([grid], paths), grid, 'joint-ml'), paths)
      },
    )

  scene('two reference symbols give a target its slowest velocity', async () => {
    const grid = masked(drawn(2), (_, symbol) => symbol % 14 === 2)
    const paths = [LEAKAGE, { delay: 5, hertz: 0.3 * BIN_HZ, snrDb: 18 }]
    expectOnly(await analyse(heard([grid], paths), grid, 'dft'), paths)
  })

  for (const method of ['dft', 'sic-dft', 'sic-esprit'])
    group(`${method}, with one symbol sent over and over,`, () => {
      const grid = repeated(seed(3))

      for (const delay of [58, 76, 113])
        scene(
          `finds an echo ${delay} samples late in its place, not a prefix early`,
          async () => {
            const paths = [LEAKAGE, { delay, hertz: 1.3 * BIN_HZ, snrDb: 10 }]
            const analysed = await analyse(heard([grid], paths), grid, method)
            if (method !== 'dft') return expectOnly(analysed, paths)
            // Uncancelled, the echo's interference moves its peak by 2 m RMS, and makes peaks at other velocities. A prefix is 351 m.
            const [, late, ...others] = detectionsOf(analysed)
            expectTargets(detectionsOf(analysed), paths.map(targetOf), 10)
            if (delay < 113) expect(others).toEqual([])
            for (const { velocityMps } of others)
              expect(Math.abs(velocityMps - late.velocityMps)).toBeGreaterThan(BIN_HZ * MPS_A_HERTZ)
          },
          // The window holds a fifth of that echo, and the subspace now and then lacks it.
          method === 'sic-esprit' && delay === 113 ? 0.97 : undefined,
        )
    })

  group('a reference that was received over the air', () => {
    const grid = drawn(10)
    const mover = { delay: 6, hertz: 2.4 * BIN_HZ, snrDb: 15 }

    async function analyseAgainst(reference, records) {
      return analyseFiles(
        saveArray(at('array.npy'), concatenated(...records), [records.length, records[0].length / 2]),
        saveSamples(at('reference.npy'), heard([grid], reference, { seed: 99, tail: 0 })),
        {
          waveform: WAVEFORM,
          array: { antennas: records.length },
          detector: { pfa: 1e-8 },
          methods: ['joint-ml'],
        },
      )
    }

    scene("does not turn its noise into ghosts in the leakage's direction", async () => {
      const paths = [{ snrDb: 52 }, mover]
      const records = range(4).map((antenna) =>
        heard(
          [grid],
          paths.map((path, index) => ({ ...path, phase: antenna * (0.7 - 2 * index) })),
          { seed: antenna + 1 },
        ),
      )
      expectOnly(await analyseAgainst([{ snrDb: 42 }], records), paths)
    })

    scene('gets a warning where its second path has copied a mover', async () => {
      const copies = async (reference) =>
        warningsOf(await analyseAgainst(reference, [heard([grid], [mover])])).filter((text) =>
          text.includes('may be a copy'),
        )
      expect(await copies([{ snrDb: 50 }, { delay: 20, snrDb: 28 }])).toHaveLength(1)
      expect(await copies([{ snrDb: 50 }, { delay: 20, snrDb: 42 }])).toHaveLength(1)
      expect(await copies([{ snrDb: 50 }])).toEqual([])
    })
  })

  scene(
    'a lock finds twelve pilots a symbol among unknown data, between two of the offsets that it tries',
    async () => {
      const full = drawn(4, (row) => Math.abs(row - 63.5) < 36)
      const pilots = masked(full, (row, symbol) => row % 6 === { 0: 0, 4: 3 }[symbol % 7])
      const samples = heard([full], [{ snrDb: 30 }], { starts: [333], offsetHz: 9000 })
      const [{ startSample, lock }] = (await analyse(samples, pilots, 'dft', { lock: true })).frames
      expect(startSample).toBeCloseTo(333, 0)
      expect(Math.abs(lock!.carrierOffsetHz - 9000)).toBeLessThan(20)
    },
    // The turning within a symbol is noisy among unknown data, and now and then points away from the true offset.
    0.98,
  )

  group('a target in the training ring of leakage', () => {
    const grid = drawn(5)
    const paths = [LEAKAGE, { delay: 6, hertz: 4 * BIN_HZ, snrDb: 5 }]
    const notesOf = ({ results: [{ decisions = [] }] }) =>
      decisions.filter((note) => note.includes('detector.unmask'))

    for (const method of ['dft', 'sic-dft'])
      scene(`is reported by ${method}, with a note`, async () => {
        const analysed = await analyse(heard([grid], paths), grid, method)
        expectOnly(analysed, paths)
        expect([warningsOf(analysed).length, notesOf(analysed).length]).toEqual([0, 1])
      })

    scene("is reported beside that leakage's sidelobes, and not by one of its own", async () => {
      const narrow = drawn(5, (row) => row >= 26 && row < N - 26)
      const close = [
        { delay: 0.1, snrDb: 26 },
        { delay: 6.6, hertz: -2 * BIN_HZ, snrDb: 8 },
      ]
      expectOnly(await analyse(heard([narrow], close), narrow, 'dft'), close)
    })

    scene(
      "is reported on one of that leakage's sidelobes, where those are as high as the threshold",
      async () => {
        const close = [{ snrDb: 7 }, { delay: 8, snrDb: -12.5, phase: Math.PI / 2 }]
        const found = detectionsOf(await analyse(heard([grid], close), grid, 'dft'))
        expect(found).toHaveLength(2)
        // At 22 dB after integration, the bound is 1.5 m and 1.3 m/s.
        expectTargets(found, close.map(targetOf), 8)
      },
      0.94,
    )

    scene('stays masked where the user wants plain cell averaging', async () => {
      const detector = { pfa: 1e-8, unmask: false }
      expectOnly(await analyse(heard([grid], paths), grid, 'dft', {}, { detector }), [LEAKAGE])
    })

    for (const off of [0.25, 0.5])
      scene(`is not made of the sidelobes of an echo ${off} of a cell off the grid`, async () => {
        const alone = [{ delay: 3 + off, hertz: off * BIN_HZ, snrDb: 40 }]
        const analysed = await analyse(heard([grid], alone), grid, 'dft')
        expectOnly(analysed, alone)
        expect(notesOf(analysed)).toEqual([])
      })
  })

  group('a weak, still echo just behind leakage', () => {
    const grid = drawn(5)
    const paths = [{ snrDb: 35 }, { delay: 20.3, hertz: 4 * BIN_HZ, snrDb: 5 }]
    const [early, late] = [-4, 4].map((delay) => ({ delay, snrDb: -3 }))
    const analysed = (more) => analyse(heard([grid], [...paths, ...more]), grid, 'joint-ml', { start: 0 })

    scene('is a target if it stands alone', async () => {
      expectOnly(await analysed([late]), [...paths, late])
    })

    scene("is a filter's ripple if it has a twin before zero range", async () => {
      const found = await analysed([early, late])
      expectOnly(found, paths)
      const depth = 2 * 10 ** (-38 / 20)
      expect(found.results[0].methods['joint-ml'].calibration.rippleDb).toBeCloseTo(
        20 * Math.log10(1 + depth),
        1,
      )
    })
  })

  group('a start that is searched for', () => {
    const grid = drawn(5)
    const paths = [LEAKAGE, { delay: 20.3, hertz: 4 * BIN_HZ, snrDb: 10 }]
    const rangesOf = (analysed) => detectionsOf(analysed).map(({ rangeM }) => rangeM / METRES_A_SAMPLE)

    for (const off of [0.3, -0.45])
      scene(`counts ranges from leakage that lies ${off} of a sample from it`, async () => {
        const samples = heard([grid], paths, { starts: [500 + off] })
        const found = await analyse(samples, grid, 'dft')
        expect(rangesOf(found)).toEqual([expect.closeTo(0, 1), expect.closeTo(20.3, 1)])
        expect(found.results[0].zeroRangeM! / METRES_A_SAMPLE).toBeCloseTo(off, 1)
        expect(found.results[0].decisions).toContainEqual(expect.stringContaining('ranges count from it'))

        for (const settings of [{ start: 500 }, { zeroRangeM: 0.01 }]) {
          const stated = await analyse(samples, grid, 'dft', settings)
          expect(rangesOf(stated)[1]).toBeCloseTo(20.3 + off, 1)
          expect(stated.results[0].zeroRangeM).toBeUndefined()
        }
      })

    scene('is that of the first frame, though later ones are stronger', async () => {
      const samples = heard([grid], paths, { starts: range(4).map((frame) => 500 + frame * FRAME) })
      const louder = samples.map((value, index) => (index < 2 * (500 + 2 * FRAME) ? value : 4 * value))
      const { frames } = await analyse(louder, grid, 'dft', { frames: 'all' })
      expect(frames.map(({ startSample }) => startSample)).toEqual(
        range(4).map((frame) => 500 + frame * FRAME),
      )
    })

    for (const [delay, snrDb] of [
      [5, 35],
      [11.4, 38],
      [40, 26],
      [85.7, 38],
    ])
      scene(`is that of leakage which comes ${delay} samples ahead of a stronger wall`, async () => {
        const samples = heard([grid], [{ snrDb: 20 }, { delay, snrDb }], { starts: [500] })
        const analysed = await analyse(samples, grid, 'dft')
        expect([analysed.frames[0].startSample, warningsOf(analysed)]).toEqual([500, []])
      })

    const strong = [{ snrDb: 35 }]
    function beforeAnotherFrame() {
      const sent = transmit(grid)
      const stream = concatenated(new Float64Array(1000), sent.subarray(0, 2 * FRAME), transmit(drawn(6)))
      // Delayed by 0.6 samples with a windowed sinc, as a radio's filters would.
      const samples = heard([grid], [], { tail: stream.length / 2 - FRAME })
      for (const lag of range(64).map((tap) => tap - 31)) {
        const angle = Math.PI * (lag - 0.6)
        const weight = (10 ** (strong[0].snrDb / 20) * Math.sin(angle) * Math.cos(angle / 64) ** 2) / angle
        samples.forEach((_, index) => (samples[index] += weight * (stream[index - 2 * lag] ?? 0)))
      }
      return analyse(samples, grid, 'joint-ml')
    }

    scene('leaves joint-ml no ghost of the next frame, which that leakage brings early', async () => {
      expectOnly(await beforeAnotherFrame(), strong)
    })

    scene(
      'leaves joint-ml no residual of that frame to warn of',
      async () => {
        expect(warningsOf(await beforeAnotherFrame())).toEqual([])
      },
      // The filter's precursor brings in the next frame's first samples, which some symbols make large.
      0.96,
    )

    scene('moves no range for leakage on a sample, or for a path that moves', async () => {
      for (const path of [LEAKAGE, { ...LEAKAGE, delay: 0.3, hertz: 0.8 * BIN_HZ }]) {
        const { results } = await analyse(heard([grid], [path], { starts: [500] }), grid, 'dft')
        expect(results[0].zeroRangeM).toBeUndefined()
      }
    })
  })

  for (const ppm of [-300, -400, -600, 500])
    scene(`a clock ${ppm} ppm off is not taken for lost samples, or for other long prefixes`, async () => {
      const grid = drawn(5)
      const analysed = await analyse(heard([grid], [LEAKAGE], { starts: [50], ppm }), grid, 'dft', {
        start: 50,
      })
      expect(warningsOf(analysed).join()).not.toContain('samples lost')
    })

  group('a warning', () => {
    const grid = drawn(5)

    for (const ppm of [-200, 250, -400])
      scene(`measures the slide of a sample or so that ${ppm} ppm makes`, async () => {
        const samples = heard([grid], [LEAKAGE, { delay: 9.4, hertz: 900, snrDb: 15 }], { starts: [50], ppm })
        const [warning] = warningsOf(await analyse(samples, grid, 'dft', { start: 50 }))
        const slide = Number(/slide by (\S+) samples/.exec(warning)![1].replace('−', '-'))
        expect(slide).toBeCloseTo(1e-6 * ppm * FRAME, 0.5)
      })

    scene('does not take two close paths that beat for a slide', async () => {
      for (const index of [0, 7, 14].map((step) => (3 * trial + step) % 24)) {
        const other = { delay: 0.4 + 0.37 * (index % 8), hertz: (0.1 + 0.05 * index) * BIN_HZ, phase: index }
        const samples = heard([grid], [LEAKAGE, { ...other, snrDb: 24 - (index % 5) }])
        expect(warningsOf(await analyse(samples, grid, 'dft', { start: 0 })).join()).not.toContain('slide')
      }
    })

    scene('does not take a late path for an early one', async () => {
      const samples = heard([grid], [{ snrDb: 26 }, { delay: 90, snrDb: 20 }], { starts: [500] })
      const analysed = await analyse(samples, grid, 'dft')
      expect([analysed.frames[0].startSample, warningsOf(analysed)]).toEqual([500, []])
    })

    scene('names --lock where the path at range zero moves, and a lock is forbidden', async () => {
      const samples = heard([grid], [LEAKAGE], { offsetHz: 2500 })
      expect(warningsOf(await analyse(samples, grid, 'dft', { lock: false }))).toEqual([
        expect.stringMatching(/in every velocity. Use --lock.$/),
      ])
      expect(warningsOf(await analyse(samples, grid, 'dft'))).toEqual([])
    })

    scene('finds a step in gain of 0.3 dB', async () => {
      const stepped = heard([grid], [LEAKAGE]).map((value, index) => (index > FRAME ? 1.035 * value : value))
      expect(warningsOf(await analyse(stepped, grid, 'dft'))).toEqual([
        expect.stringMatching(/rises by 0\.[23]/),
      ])
    })

    for (const [spacingWavelengths, expected] of [
      [0.9, [expect.stringContaining('beyond ±34°')]],
      [0.5, []],
    ] as const)
      scene(`of grating lobes depends on the spacing, here ${spacingWavelengths} wavelengths`, async () => {
        const step = 2 * Math.PI * spacingWavelengths * Math.sin(0.8)
        const records = range(3).map((antenna) =>
          heard([grid], [{ delay: 4, snrDb: 10, phase: antenna * step }], { seed: antenna + 1 }),
        )
        const analysis = await analyseFiles(
          saveArray(at('array.npy'), concatenated(...records), [3, records[0].length / 2]),
          saveGrid(at('tx.npy'), grid, N),
          {
            waveform: WAVEFORM,
            array: { antennas: 3, spacingWavelengths },
            detector: { pfa: 1e-8 },
            methods: ['dft'],
          },
        )
        expect(warningsOf(analysis)).toEqual(expected)
      })
  })

  group('channel estimates', () => {
    const waveform = {
      carrierHz: 5.5e9,
      spacingHz: 312.5e3,
      subcarriers: 64,
      symbols: 64,
      cpSamples: 16,
      centred: true,
    }
    const target = { rangeM: (5 * 299_792_458) / 40e6, velocityMps: (100 * 299_792_458) / 11e9 }
    /** A path five samples late that turns at 100 Hz, in packets 1 ms apart. Wi-Fi uses subcarriers ±1 to ±26. */
    const estimate = (packet, subcarrier) => {
      const angle = 2 * Math.PI * (0.1 * packet - (5 * subcarrier) / 64)
      return subcarrier !== 0 && Math.abs(subcarrier) <= 26 ? [Math.cos(angle), Math.sin(angle)] : [0, 0]
    }
    const read = (values, shape, more = {}) =>
      analyseFiles(
        saveArray(at('csi.npy'), Float64Array.from(values.flat(2)), shape),
        undefined,
        { waveform: { ...waveform, ...more }, methods: ['dft'] },
        { estimates: true, intervalS: 1e-3 },
      )

    for (const [first, valueAt] of [
      ['packets', (a, b) => estimate(a, b - 32)],
      ['subcarriers', (a, b) => estimate(b, a - 32)],
    ] as const)
      scene(`in a square array are read by their guard band, with ${first} first`, async () => {
        const values = range(64).map((a) => range(64).map((b) => valueAt(a, b)))
        expectTargets(detectionsOf(await read(values, [64, 64])), [target], 0.05)
      })

    scene('of the used subcarriers alone get a warning until the waveform says where DC is', async () => {
      const values = range(64).map((packet) =>
        range(52).map((row) => estimate(packet, row - (row < 26 ? 26 : 25))),
      )
      expect((await read(values, [64, 52], { edgeSubcarriers: 6 })).warnings).toEqual([
        expect.stringContaining('Set waveform.dcNull to true'),
      ])
      const stated = await read(values, [64, 52], { edgeSubcarriers: 6, dcNull: true })
      expect(stated.warnings).toEqual([])
      expectTargets(detectionsOf(stated), [target], 0.05)
    })

    /** Packets × antennas × subcarriers, of a 30 dB path at zero and a 3 dB mover 14 samples late. `ownOf` is a packet's phase and delay. */
    function noisyEstimates(antennas, ownOf, isLost = (_packet) => false) {
      const values = Float64Array.from(
        range(64).flatMap((packet) => {
          const [phase, delay] = ownOf(packet)
          return range(antennas * 64).flatMap((cell) => {
            const [antenna, subcarrier] = [cell >> 6, (cell & 63) - 32]
            const still = phase + 0.6 * antenna - (2 * Math.PI * delay * subcarrier) / 64
            const moving = still - 2 * antenna + 2 * Math.PI * (0.1 * packet - (14 * subcarrier) / 64)
            return [Math.cos, Math.sin].map((wave) => 31.6 * wave(still) + 1.4 * wave(moving))
          })
        }),
      )
      new RandomStream(seed(1)).addNoise(values, 1)
      const shape = antennas > 1 ? [64, antennas, 64] : [64, 64]
      const kept = values.map((value, index) =>
        isLost(Math.floor(index / (128 * antennas))) || Math.abs(((index >> 1) & 63) - 32) > 26 ? 0 : value,
      )
      return saveArray(at('csi.npy'), kept, shape)
    }
    const mover = { ...target, rangeM: (14 * target.rangeM) / 5 }
    const fitting = { waveform, detector: { pfa: 1e-8 }, methods: ['joint-ml'] }

    scene("of an array lose each packet's own phase and delay, and gain no ghosts", async () => {
      const random = new RandomStream(seed(2))
      const file = noisyEstimates(4, () => [7 * random.uniform(), 2 * random.uniform() - 1])
      const settings = { estimates: true, intervalS: 1e-3, referenceAntenna: 0 }
      const analysis = await analyseFiles(file, undefined, { ...fitting, array: { antennas: 4 } }, settings)
      expect(detectionsOf(analysis)).toHaveLength(2)
      expectTargets(detectionsOf(analysis), [{ rangeM: 0, velocityMps: 0 }, mover], 0.2)
    })

    scene('that lack packets leave noise after static removal, and no warning', async () => {
      const file = noisyEstimates(
        1,
        () => [0, 0],
        (packet) => (packet * packet) % 11 === 4 || packet % 7 === 3,
      )
      const scenario = { ...fitting, detector: { pfa: 1e-8, removeStatic: true } }
      const analysis = await analyseFiles(file, undefined, scenario, { estimates: true, intervalS: 1e-3 })
      expect(warningsOf(analysis)).toEqual([])
      expectTargets(detectionsOf(analysis), [mover], 0.2)
    })
  })

  return scenes
}
