import { readFileSync, writeFileSync } from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { decode } from '../../../src/core/capture/decode/decode'
import { demodulate } from '../../../src/core/waveform/ofdm'
import { upload, withScratch } from '../../../src/core/kernels/heap'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { pythonWith, scratchFolder } from '../../support/programs'
import { inWords } from '../../support/words'

const python = pythonWith('numpy')
const at = scratchFolder()
const read = (name) => new Float64Array(new Uint8Array(readFileSync(at(`${name}.cf64`))).buffer)
const SHAPE = { subcarriers: 256, symbols: 56, cpSamples: 18, longCpExtraSamples: 4, centred: true }

function decoded(name, constellation, change = (_observation) => ({})) {
  const observation = {
    waveform: parseScenario({ waveform: { ...SHAPE, constellation } }).waveform,
    transmitted: read(`${name}-pilots`),
    received: { samples: read(`${name}-rx`) },
    skipSymbols: 0,
    neighbours: 'unknown' as const,
    zeroRangeM: 0,
  }
  const result = decode({ ...observation, ...change(observation) })
  const [sent, found] = [read(`${name}-tx`), result.observation.transmitted]
  const pilot = observation.transmitted.findIndex(Boolean)
  const gain = sent[pilot] / found[pilot]
  let [data, right, wrong] = [0, 0, 0]
  for (let index = 0; index < sent.length; index += 2) {
    if (observation.transmitted[index]) continue
    if (sent[index]) data++
    if (!found[index]) continue
    if (Math.hypot(gain * found[index] - sent[index], gain * found[index + 1] - sent[index + 1]) < 0.06)
      right++
    else wrong++
  }
  return { ...inWords(result), right: right / data, wrong: wrong / data }
}

describe.skipIf(!python)("decoding NumPy's signals", () => {
  beforeAll(() => void python!('test/reference/captures/blind_signals.py', 'decode', at()))

  test('under leakage, every cell is right and the guard band is silent', () => {
    expect(decoded('leakage', 'QPSK')).toMatchObject({
      right: 1,
      wrong: 0,
      observation: { emptyCells: 'silent' },
      warnings: [],
    })
  })

  test.each([
    ['multipath', '64-QAM', 'moving paths'],
    ['far', '16-QAM', 'a strong echo far beyond the prefix'],
    ['aliased', '16-QAM', 'a Doppler that the pilots alias'],
    ['gaps', '16-QAM', 'silent blocks and boosted pilots'],
    ['preamble', 'QPSK', 'a Doppler that its one known symbol cannot see'],
  ])('%s: %s is read through %s', (name, constellation) => {
    const { right, wrong, warnings } = decoded(name, constellation)
    expect(right).toBeGreaterThan(0.98)
    expect(wrong).toBeLessThan(5e-4)
    expect(warnings).toEqual([])
  })

  test('a demodulated grid is read as its samples are', () => {
    const { right, wrong } = decoded('far', '16-QAM', ({ waveform, received }) => ({
      received: { grid: withScratch(() => demodulate(waveform, upload(received.samples)).slice()) },
    }))
    expect(right).toBeGreaterThan(0.98)
    expect(wrong).toBeLessThan(5e-4)
  })

  test('cells in doubt are kept out as unknown, and a second antenna leaves fewer', () => {
    const one = decoded('faint', '16-QAM')
    const two = decoded('faint', '16-QAM', ({ received }) => ({
      array: { antennas: 2, spacingWavelengths: 0.5 },
      received: { samples: Float64Array.from([...received.samples, ...read('faint-second')]) },
    }))
    expect(one.observation.emptyCells).toBe('unknown')
    // 16-QAM is 99% right from 15.7 dB on, which these two paths' beat reaches a little under half of the time.
    expect(one.right).toBeGreaterThan(0.35)
    expect(one.right).toBeLessThan(0.55)
    expect(two.right).toBeGreaterThan(one.right + 0.15)
    for (const { right, wrong } of [one, two]) expect(wrong / right).toBeLessThan(0.005)
  })

  test('the choice of cells in a fading channel leaves no ghost beside the true paths', () => {
    writeFileSync(at('fading-decided.cf64'), decoded('fading', 'QPSK').observation.transmitted)
    // The highest of 14,336 cells of noise is about 11 dB over their mean.
    expect(Number(python!('test/reference/captures/blind_signals.py', 'ghost', at()))).toBeLessThan(13)
  })

  test.each([
    ['multipath', 'QPSK', '64-QAM'],
    ['leakage', '1024-QAM', 'QPSK'],
  ])('%s read as %s names %s', (name, stated, sent) => {
    expect(decoded(name, stated).warnings).toEqual([expect.stringContaining(`constellation to ${sent}.`)])
  })

  test('data mixed with a second stream leave the frame as it was, and no constellation is blamed', () => {
    const { right, wrong, warnings } = decoded('leakage', 'QPSK', () => ({
      received: { samples: read('two-streams-rx') },
    }))
    expect([right, wrong]).toEqual([0, 0])
    expect(warnings).toEqual([expect.stringContaining('could not be demodulated as QPSK')])
  })

  test('a grid that holds only the known cells is left as it was', () => {
    const { right, warnings } = decoded('leakage', 'QPSK', ({ transmitted }) => ({
      received: { grid: transmitted },
    }))
    expect(right).toBe(0)
    expect(warnings).toEqual([expect.stringContaining('Only the known cells were recorded')])
  })

  test('pilots that are not in the recording leave the frame as it was, with a warning', () => {
    const { right, wrong, warnings } = decoded('leakage', 'QPSK', () => ({
      received: { samples: read('far-rx') },
    }))
    expect([right, wrong]).toEqual([0, 0])
    expect(warnings).toEqual([expect.stringContaining('no path')])
  })
})
