/** Recordings from NumPy that a plain reading gets wrong are read right or named, and sound ones are left alone. */
import { beforeAll, describe, expect, test } from 'vitest'
import { analyseFiles, detectionsOf, expectTargets } from '../../support/captures'
import { targetOf, WAVEFORM } from '../../support/link'
import { pythonWith, scratchFolder } from '../../support/programs'

const python = pythonWith('numpy')
const at = scratchFolder()
const SCENE = [{}, { delay: 7.3, hertz: 5000 }].map((path) => targetOf({ ...path, snrDb: 0 }))
const FAR = [targetOf({ delay: 30.4, hertz: -1400, snrDb: 0 })]
const [NR, NONE] = ['nr', 'none'].map((phaseCompensation) => ({ phaseCompensation }))

const analyse = (rx, { tx = 'tx', keys = {}, settings = {}, ...scenario }: Record<string, any> = {}) =>
  analyseFiles(
    at(`${rx}.npy`),
    at(`${tx}.npy`),
    { waveform: { ...WAVEFORM, symbols: 56, edgeSubcarriers: 10, ...keys }, methods: ['dft'], ...scenario },
    settings,
  )

/** With no warning, and with a note for each pattern. */
async function expectRead(analysis, targets, ...notes: RegExp[]) {
  expectTargets(detectionsOf(await analysis), targets, 5)
  await expectWarnings(analysis)
  for (const note of notes) expect((await analysis).decisions).toContainEqual(expect.stringMatching(note))
}

async function expectWarnings(analysis, ...warnings: RegExp[]) {
  const { results, warnings: ofFiles } = await analysis
  expect([...ofFiles, ...results[0].warnings]).toEqual(
    warnings.map((warning) => expect.stringMatching(warning)),
  )
}

describe.skipIf(!python)("NumPy's recordings", () => {
  beforeAll(() => void python!('test/reference/captures/misread_signals.py', at()))

  test.each([
    ['at the start', 'plain', SCENE, {}],
    ['later', 'late', SCENE, {}],
    ['under a lock', 'late', SCENE, { lock: true }],
    ['with an echo that leaks into the next rows', 'far', FAR, {}],
    ['as a grid', 'grid', FAR, {}],
  ])('a grid in the wrong rows is moved: %s', async (_name, rx, targets, settings) => {
    await expectRead(analyse(rx, { tx: 'tx-high', keys: NONE, settings }), targets, /lie 1 subcarrier lower/)
    await expectRead(analyse(rx, { tx: 'tx-low', keys: NONE, settings }), targets, /lie 3 subcarriers higher/)
    await expectRead(analyse(rx, { keys: NONE, settings }), targets)
  })

  test('so is one symbol that is sent over and over', async () => {
    await expectRead(analyse('same', { tx: 'tx-same' }), SCENE)
    const analysis = await analyse('same', { tx: 'tx-same-high' })
    expectTargets(detectionsOf(analysis), SCENE, 5)
    expect(analysis.decisions.join()).toMatch(/lie 1 subcarrier lower/)
  })

  test('and a comb, which in the wrong rows matches at a false start', async () => {
    for (const tx of ['tx-comb', 'tx-comb-high']) {
      const { frames, warnings, decisions } = await analyse('comb', { tx })
      expect(frames[0].startSample).toBe(1500)
      expect([warnings, decisions.join().includes('lie 1 subcarrier lower')]).toEqual([[], tx !== 'tx-comb'])
    }
  })

  test('but a carrier that is one subcarrier off is not taken for that', async () => {
    await expectRead(analyse('offset'), SCENE, /(30|29\.99\d)(\.00\d)? kHz off the carrier/)
    await expectRead(analyse('offset', { settings: { lock: true } }), SCENE)
  })

  test.each([3.5e9, 3.6192e9])("a half shift is not taken for NR's phase at %d Hz", async (carrierHz) => {
    const targets = SCENE.map((target) => ({
      ...target,
      velocityMps: (target.velocityMps * 3.5e9) / carrierHz,
    }))
    for (const lock of [false, true])
      await expectRead(
        analyse('half', { keys: { carrierHz }, settings: { lock } }),
        targets,
        /halfSubcarrierShift is taken as true/,
      )
  })

  test('a half shift that is stated but absent is named', async () => {
    const keys = { halfSubcarrierShift: true }
    await expectWarnings(analyse('plain', { keys }), /Set waveform.halfSubcarrierShift to false\.$/)
    await expectRead(analyse('half', { keys }), SCENE)
  })

  test.each([
    ['carrier-5k', 3_500_005_000],
    ['carrier-55k', 3_500_055_000],
    ['carrier-420k', 3_499_580_000],
  ])('the true carrier of %s is named', async (rx, carrierHz) => {
    const advice = new RegExp(`waveform.carrierHz to ${carrierHz}\\.$`)
    for (const keys of [NR, {}]) expect((await analyse(rx, { keys })).warnings[0]).toMatch(advice)
    await expectRead(analyse(rx, { keys: { ...NR, carrierHz } }), SCENE)
  })

  test('a fast target, and ones that beat, are not doubted', async () => {
    await expectRead(analyse('fast'), [targetOf({ delay: 3, hertz: 13e3, snrDb: 0 })])
    for (const keys of [NR, {}]) {
      await expectRead(analyse('turned', { keys }), SCENE)
      await expectWarnings(analyse('beating', { keys }))
    }
  })

  test.each([{}, { start: 'auto' }, { lock: true }])(
    'a dead first antenna is passed over with %j',
    async (settings) => {
      const options = { settings, array: { antennas: 3 } }
      const analysis = await analyse('dead', options)
      expect(analysis.frames[0].startSample).toBeCloseTo(1500, 1)
      expect(analysis.decisions).toContainEqual(expect.stringMatching(/found on antenna [12]/))
      await expectWarnings(analysis, /antenna 0 has next to none/)
      await expectWarnings(analyse('alive', options))
    },
  )

  test('a loss of several symbols near the end is measured', async () => {
    await expect(analyse('lost-700', { settings: { start: 0 } })).rejects.toThrow(
      /samples lost .* 700 samples early/,
    )
  })

  test("NR's phase is judged on a sound frame, when the first is damaged", async () => {
    const analysis = await analyse('damaged-first', { settings: { frames: 2 } })
    expect(analysis.decisions).toContainEqual(expect.stringMatching(/phaseCompensation is taken as nr/))
    expectTargets(detectionsOf(analysis), SCENE, 5)
  })

  test("NR's phase is taken off a received grid that still holds it", async () => {
    for (const keys of [NR, {}]) await expectRead(analyse('grid-turned', { keys }), SCENE)
    await expectRead(analyse('grid-standard', { keys: NR }), SCENE)
  })

  test('a step in gain is named', async () => {
    await expectWarnings(analyse('gain-step'), /falls by 3(\.\d)? dB at once, near symbol 2[12]\b/)
  })

  test('an early window is taken, and a wrong one is named', async () => {
    await expectRead(analyse('grid-early', { keys: NONE }), FAR, /demodulated 5 samples inside/)
    await expectWarnings(analyse('grid-early', { keys: NONE, settings: { windowAdvance: 5 } }))
    await expectWarnings(
      analyse('grid', { keys: NONE, settings: { windowAdvance: 5 } }),
      /Use --window-advance 0\.$/,
    )
  })

  test('a taper is named where joint-ml cannot explain the samples, and only a taper', async () => {
    const options = {
      keys: NONE,
      methods: [{ method: 'joint-ml', calibrate: false }],
      echoModel: 'bandlimited',
    }
    await expectWarnings(analyse('tapered', options), /transmitter tapers/, /residual is not noise/)
    await expectWarnings(analyse('spiked', options), /residual is not noise/)
    await expectWarnings(analyse('tapered', { keys: NONE }))
  })
})
