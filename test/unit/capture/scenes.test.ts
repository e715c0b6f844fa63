import { describe, expect, test } from 'vitest'
import { independentPeaks } from '../../../src/core/fitting/moves/births'
import { loadFrame } from '../../../src/core/frame/load-frame'
import { withScratch } from '../../../src/core/kernels/heap'
import { runJob } from '../../../src/jobs/runner/in-process'
import { captureSettingsSchema } from '../../../src/shared/capture/settings'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { saveGrid, saveSamples } from '../../support/captures'
import { hardScenes, LEAKAGE, repeated } from '../../support/hard-scenes'
import { N, qpsk, receive, WAVEFORM } from '../../support/link'
import { scratchFolder } from '../../support/programs'
import { inWords } from '../../support/words'

const at = scratchFolder()

// Those that noise may decide are left to the long tests, which also run these on other seeds.
for (const { name, check, share } of hardScenes(at, 0)) if (share === undefined) test(name, check)

describe("joint-ml's first candidates", () => {
  const PERIOD = N + WAVEFORM.cpSamples
  /** The delays that are taken of some still peaks, each a delay and a level in dB over the threshold. */
  const taken = (transmitted, peaks) =>
    withScratch(() => {
      const { waveform } = parseScenario({ waveform: WAVEFORM })
      const received = { samples: receive([transmitted], [LEAKAGE]) }
      const frame = loadFrame({
        waveform,
        transmitted,
        received,
        skipSymbols: 0,
        neighbours: 'unknown',
        zeroRangeM: 0,
      })
      const found = peaks.map(([delaySamples, db]) => ({
        delaySamples,
        dopplerBins: 0,
        energy: 10 ** (db / 10),
      }))
      return independentPeaks(frame, found, 0.05, 1).map(({ start }) => start.delaySamples)
    })

  test('leave out the sidelobes of a repeated symbol, which random symbols do not have', () => {
    const peaks = [
      [0, 30],
      [PERIOD - 1.9, 16],
      [84.4, 16],
    ]
    expect(taken(repeated(6), peaks)).toEqual([0])
    expect(taken(qpsk(6), peaks)).toEqual([0, PERIOD - 1.9, 84.4])
  })

  test('take an echo before its repeat a symbol later, though that be higher', () => {
    expect(
      taken(repeated(6), [
        [PERIOD - 0.3, 30],
        [-0.3, 29.9],
      ]),
    ).toEqual([-0.3])
  })
})

test('the preview says when more frames are chosen than a project keeps', async () => {
  const grid = qpsk(5)
  const reads = {
    rx: saveSamples(at('rx.npy'), receive([grid], [LEAKAGE], { tail: 2100 })),
    tx: saveGrid(at('tx.npy'), grid, N),
  }
  const waveform = parseScenario({ waveform: WAVEFORM }).waveform
  const warningsFor = async (frames) => {
    const settings = captureSettingsSchema.parse({ start: 0, framePeriod: 1, frames })
    return inWords(await runJob('previewCapture', { reads, waveform, settings })).warnings
  }
  expect(await warningsFor(2000)).toEqual([])
  expect(await warningsFor(2001)).toEqual([expect.stringContaining('at most 2000 of these 2001 frames')])
})
