import { describe, expect, test } from 'vitest'
import type { Diagnostic } from '../../src/core/diagnostics/catalogue'
import { merged, overFrames } from '../../src/core/diagnostics/merge'
import { withSentences } from '../../src/shared/diagnostics/saved'
import { adviceOf, adviceText, withTitles } from '../../src/shared/diagnostics/window'
import { messageOf, worded } from '../../src/shared/diagnostics/words'
import { frameResultSchema } from '../../src/shared/project/frame-result'
import { parseScenario } from '../../src/shared/schema/scenario'
import { isMisfit } from '../../src/shared/tables/limits'

const scenario = parseScenario({
  targets: [{ name: 'Car', rangeM: 100, snrDb: 0 }],
  methods: ['dft', { method: 'joint-ml', label: 'mine' }],
})
const clipped = (share): Diagnostic => ({ code: 'clipped', file: '/data/rx.ci8', values: { share } })
const locked = (isApplied): Diagnostic => ({
  code: 'carrier-offset',
  values: { carrierOffsetHz: 7000, clockPpm: 2, isApplied },
})

describe('one cause is said once', () => {
  test('for all the methods that have it', () => {
    const ofMethod = (label): Diagnostic => ({ code: 'one-symbol', methods: [label] })
    expect(worded([ofMethod('dft'), ofMethod('mine')]).warnings).toEqual([
      expect.stringMatching(/^dft, mine: only one symbol/),
    ])
  })

  test('with its frames unless it is in all, and with whose figures it has if they differ', () => {
    const said = (...shares) =>
      overFrames(shares.map((share, index) => ({ index, diagnostics: share ? [clipped(share)] : [] }))).map(
        messageOf,
      )
    expect(said(0.01, 0.02)).toEqual([expect.stringMatching(/^\/data\/rx.ci8: about 1%/)])
    expect(said(0, 0.01, 0.01)).toEqual([expect.stringMatching(/^frames 1, 2: /)])
    expect(said(0.01, 0, 0.02)).toEqual([expect.stringMatching(/^frame 0, and likewise 2: .* about 1%/)])
  })

  test('but apart for two files, and with warnings before notes', () => {
    const order = merged([
      locked(true),
      { code: 'one-symbol' },
      clipped(0.1),
      { ...clipped(0.1), file: 'tx.ci8' },
    ])
    expect(order.map(({ code }) => code)).toEqual(['clipped', 'clipped', 'one-symbol', 'carrier-offset'])
  })
})

test('a remedy is a note with its undoing where it was applied, and else a warning with its fix', () => {
  expect(worded([locked(true), locked(false)]).diagnostics).toMatchObject([
    { level: 'warning', fix: { settings: { lock: true } }, message: expect.stringMatching(/ Use --lock\.$/) },
    { level: 'note', fix: { settings: { lock: false } }, message: expect.stringMatching(/use --no-lock\.$/) },
  ])
})

describe('in the window', () => {
  test('keys and settings are the titles of their fields, and files lose their folders', () => {
    const paths = { rx: 'C:\\Users\\me\\rx.npy' }
    const columns: Diagnostic = { code: 'columns-as-frames', file: paths.rx, values: { columns: 4 } }
    expect(adviceOf(columns, { paths }).text).toMatch(/^rx.npy: .*“Channel of the received file”.*“Antennas”/)
    const blades: Diagnostic = {
      code: 'range-aliases',
      key: 'targets.0.rangeM',
      values: { rangeM: 9, maxRangeM: 8, isSeen: true },
    }
    expect(adviceOf(blades, { scenario }).text).toMatch(/^Range of Car: 9 m is past/)
  })

  test("a fix is a button, and a method's option is found by the method's name", () => {
    expect(adviceOf(locked(true)).fix).toEqual({ label: 'Turn off “Lock”', settings: { lock: false } })
    const advice = adviceOf({ code: 'sidebands', values: { mayCalibrate: true } }, { scenario })
    expect(advice.fix).toEqual({
      label: 'Turn on “Calibrate of mine”',
      scenario: { 'methods.1.calibrate': true },
    })
    expect(adviceText(advice)).toMatch(/phase noise\. Turn on “Calibrate of mine”\.$/)
  })

  test.each([
    ['waveform.cpSamples: too long.', 'Cyclic prefix: too long.'],
    [
      'Check waveform.spacingHz, echoModel and --zero-range.',
      'Check “Subcarrier spacing”, “Echo model” and “Zero range”.',
    ],
    ['It is noise, e.g. at 3.5 dBm in my--start.npy or echoModel.json.', undefined],
    ['waveform.constructor and --nothing are no fields.', undefined],
  ])('the error "%s" names fields by their titles', (message, expected) => {
    expect(withTitles(message, { scenario })).toBe(expected ?? message)
  })
})

describe('a saved frame', () => {
  const reopened = (saved) => frameResultSchema.parse(JSON.parse(JSON.stringify({ methods: {}, ...saved })))

  test('holds sentences beside the data, and opens as the data', () => {
    const diagnostics = [clipped(0.1), locked(true)]
    const saved = withSentences({ diagnostics })
    expect(saved).toMatchObject({
      warnings: [expect.stringContaining('clipped')],
      decisions: [expect.stringContaining('7 kHz')],
    })
    expect(reopened(saved)).toEqual({ methods: {}, diagnostics })
  })

  test('that has only sentences keeps each, at its level', () => {
    const misfit =
      'mine: the residual is not noise: it is spiky. Weak or uncertain detections may be ghosts. Check the echo model, the search range and the transmitted symbols.'
    const sentences = { warnings: [misfit, 'One.', 'Two.'], decisions: ['Three.'] }
    const frame = reopened(sentences)
    expect(worded(frame.diagnostics)).toMatchObject(sentences)
    expect([isMisfit(frame, 'mine'), isMisfit(frame, 'dft')]).toEqual([true, false])
  })

  test.each([{ code: 'constructor' }, { code: 'skew', values: { skews: 3 } }])(
    'keeps the sentence of %j, which cannot be worded',
    (data) => {
      const { diagnostics } = reopened({ diagnostics: [{ ...data, level: 'note', message: 'As it was.' }] })
      expect(worded(diagnostics).decisions).toEqual(['As it was.'])
    },
  )
})
