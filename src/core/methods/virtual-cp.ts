import { layoutOf, type Sent } from '../detection/layout'
import { followsOn } from '../detection/spurs'
import { estimateOnGrid, gridsOf } from '../fitting/fixed-window'
import { type Method, samplesOf } from '../fitting/method'
import { byAntenna, type Frame } from '../frame/frame'
import type { HeapArray } from '../kernels/heap'
import { energy } from '../kernels/vector'
import { clamp } from '../numeric/scalar'
import { LIMITS } from '../waveform/limits'
import { foldedWindows, modulate, takeWindows, toGrid } from '../waveform/ofdm'
import { type Band, resourceMapOf } from '../waveform/resource-map'
import { frameSamples, frameSeconds, type Schedule, symbolSamples, symbolStart } from '../waveform/schedule'
import type { Position } from '../waveform/steering'
import { dcRow, sampleRateHz, type Waveform, zeroRow } from '../waveform/waveform'
import { DFT_OPTIONS, dftFinder } from './dft'

/** Whether the symbols that are sent leave over a quarter of the band unused. */
function isComb(frame: Frame): boolean {
  const { sparse, known, knownCount } = layoutOf(frame)
  const rows = frame.waveform.subcarriers
  let sentSymbols = 0
  for (let first = 0; sparse && first < known.length; first += rows)
    sentSymbols += +known.subarray(first, first + rows).includes(1)
  return knownCount < 0.75 * sentSymbols * frame.band.count
}

/** The frame's band, on the finer rows of a block. */
function blockBand(frame: Frame, blocks: Waveform, transmitted: HeapArray): Band {
  const rows = blocks.subcarriers
  const stretch = rows / frame.waveform.subcarriers
  const lowest = Math.round((frame.band.first - zeroRow(frame.waveform)) * stretch) + dcRow(blocks)
  const first = clamp(lowest, 0, rows - 1)
  const count = Math.min(rows - first, Math.round(frame.band.count * stretch))
  const symbolPower = energy(transmitted) / (count * blocks.symbols)
  return {
    first,
    count,
    symbolPower,
    rowPower: new Float64Array(rows).fill(symbolPower, first, first + count),
  }
}

/** When each block's energy is centred. Where symbols are silent, that need not be its middle. */
function centresS(blocks: Waveform, windows: HeapArray): Float64Array {
  const rows = blocks.subcarriers
  return new Float64Array(blocks.symbols).map((_, block) => {
    let [total, moment] = [0, 0]
    for (let sample = 0, index = 2 * block * rows; sample < rows; sample++, index += 2) {
      const power = windows[index] ** 2 + windows[index + 1] ** 2
      total += power
      moment += sample * power
    }
    return (block * rows + (total > 0 ? moment / total : (rows - 1) / 2)) / sampleRateHz(blocks)
  })
}

/** The stream cut into blocks, seen as an OFDM frame without prefixes whose symbols are the blocks' spectra. */
function blockFrame(frame: Frame, blockSymbols: number, fold: number): Frame & Sent {
  const first = symbolStart(frame.waveform, frame.skipSymbols)
  const available = frameSamples(frame.waveform) - first
  const rows = Math.min(blockSymbols * symbolSamples(frame.waveform), available)
  const waveform: Schedule = {
    ...frame.waveform,
    spacingHz: sampleRateHz(frame.waveform) / rows,
    subcarriers: rows,
    symbols: Math.floor(available / rows),
    cpSamples: 0,
    longCpExtraSamples: 0,
    phaseCompensation: 'none',
    halfSubcarrierShift: false,
    windowAdvance: 0,
  }
  const { sparse, patterned, aliased } = layoutOf(frame)
  const windows = takeWindows(waveform, frame.reference ?? modulate(frame.waveform, frame.transmitted), first)
  if (sparse && waveform.symbols > 1) waveform.packetTimesS = centresS(waveform, windows)
  const transmitted = toGrid(waveform, windows)
  const band = blockBand(frame, waveform, transmitted)
  const resources = resourceMapOf(transmitted, band, frame.resources.empty)
  const sent = { waveform, transmitted, band, resources, skipSymbols: 0 }
  const records = byAntenna(frame, samplesOf(frame))
  const grid = gridsOf(waveform, records, (samples) => foldedWindows(waveform, samples, fold, first))
  return { ...frame, ...sent, layout: { ...layoutOf(sent), patterned, aliased }, grid, samples: undefined }
}

export const virtualCp: Method = {
  name: 'virtual-cp',
  title: 'Virtual CP',
  summary: 'Cuts the stream into long blocks, and folds what follows each block onto its head.',
  needsSamples: true,
  records: { fixed: 2.5, perAntenna: 3 },
  options: {
    ...DFT_OPTIONS,
    blockSymbols: {
      kind: 'integer',
      min: 1,
      max: 16,
      default: 2,
      unit: 'symbols',
      title: 'Block length',
      help: 'Longer blocks leave less interference, but divide the unambiguous velocity by their length.',
    },
    foldSamples: {
      kind: 'integer',
      min: 1,
      max: 16 * LIMITS.subcarriers,
      unit: 'samples',
      title: 'Virtual prefix',
      help: 'The samples to fold, which is also the largest delay searched. By default, the FFT size.',
    },
  },

  velocityDivisor: ({ blockSymbols }) => blockSymbols as number,

  declines(frame) {
    if (followsOn(frame)) return 'the symbols repeat, so folding would add false peaks'
    return isComb(frame) ? 'on a comb, the Doppler within its long blocks makes false peaks' : undefined
  },

  estimate(frame, context) {
    const { blockSymbols, foldSamples } = context.options as { blockSymbols: number; foldSamples?: number }
    const fold = foldSamples ?? frame.waveform.subcarriers
    const blocks = blockFrame(frame, blockSymbols, fold)
    const finder = dftFinder(context)
    // A prefix repeats the end of its symbol, so an echo at zero delay shows again at N.
    const farthest = foldSamples ?? fold - 0.5
    const { echoes, matched, residualPower } = estimateOnGrid(blocks, blocks.grid, {
      ...finder,
      find: (grid, options) =>
        finder.find(grid, options).filter(({ delaySamples }) => delaySamples <= farthest),
    })

    // The blocks may not fill the frame, whose length defines a Doppler bin.
    const share = frameSeconds(blocks.waveform) / frameSeconds(frame.waveform)
    const inFrame = <Item extends Position>(item: Item): Item => ({
      ...item,
      dopplerBins: item.dopplerBins / share,
    })
    const { times, dopplerPeriodBins } = matched.lattice
    const lattice = {
      ...matched.lattice,
      times: times.map((time) => time * share),
      dopplerPeriodBins: dopplerPeriodBins / share,
    }
    return {
      echoes: echoes.map((echo) => ({ ...inFrame(echo), alias: echo.alias && inFrame(echo.alias) })),
      matched: { ...matched, lattice },
      residualPower,
    }
  },
}
