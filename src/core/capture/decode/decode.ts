/**
 * Demodulates the cells that were not given, so that they sense too. Each round fits the channel to what is believed
 * of the symbols, takes out what they spill into each other, and reads them again: expectation-maximisation.
 */
import type { Diagnostic } from '../../diagnostics/catalogue'
import { isBlankElsewhere } from '../../fitting/masked-record'
import { byAntenna, type Frame } from '../../frame/frame'
import { loadFrame } from '../../frame/load-frame'
import type { Observation } from '../../frame/observation'
import { complexes, countOf, type HeapArray, withScratch } from '../../kernels/heap'
import { at, copy, duplicate, energy, scale } from '../../kernels/vector'
import { conjugate, minus, powerOf, real, times } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { CONSTELLATIONS } from '../../scenario/scenario'
import { kurtosis } from '../../waveform/constellation'
import { type Echo, latticeOf } from '../../waveform/steering'
import { type Constellation, isUsedRow } from '../../waveform/waveform'
import { Beliefs } from './beliefs'
import { channelOf, fitPaths, matchBeliefs, pathPower, placeByData } from './channel'
import { Demapper, type Equalised, fittedDemapper, formlessFit, logLikelihood } from './demapper'
import { removeInterference } from './interference'

export interface Decoded {
  observation: Observation
  diagnostics: Diagnostic[]
}

const MOST_ROUNDS = 12
/** The rounds end when fewer than this share of the decisions change, and the noise has stopped falling. */
const SETTLED = 0.002
/** The gain, the aliases and the constellation are judged on about this many cells. */
const SAMPLED_CELLS = 1000
/** In log-likelihood: by how much another constellation must fit better. */
const CLEARLY_BETTER = 60
/** No receiver is cleaner than this share of the strongest path's power. */
const LEAST_NOISE = 1e-7
const LEAST_SURE = 0.25
/** Unsure cells may pass for silent while they hold less than this share of the frame's noise. */
const HARMLESS = 0.05

/** One antenna's view of the frame. */
interface Branch {
  received: HeapArray
  /** The received grid without interference. */
  cleaned: HeapArray
  paths: Echo[]
  channel: HeapArray
  noisePower: number
}

/** Combines the antennas, each by its strength. */
function equalise(
  branches: { cleaned: Float64Array; channel: Float64Array; noisePower: number }[],
  cells: Int32Array,
): Equalised {
  const [values, variances] = [new Float64Array(2 * cells.length), new Float64Array(cells.length)]
  cells.forEach((cell, index) => {
    let [re, im, precision] = [0, 0, 1e-12]
    for (const { cleaned, channel, noisePower } of branches) {
      const a = channel[2 * cell]
      const b = channel[2 * cell + 1]
      re += (a * cleaned[2 * cell] + b * cleaned[2 * cell + 1]) / noisePower
      im += (a * cleaned[2 * cell + 1] - b * cleaned[2 * cell]) / noisePower
      precision += (a * a + b * b) / noisePower
    }
    variances[index] = 1 / precision
    values[2 * index] = re / precision
    values[2 * index + 1] = im / precision
  })
  return { values, variances }
}

/** Some of the cells. Steps of the golden ratio fall on no pattern of the grid. */
function spread(cells: Int32Array, count: number): Int32Array {
  if (cells.length <= count) return cells
  return Int32Array.from(
    { length: count },
    (_, index) => cells[Math.floor(((index * 0.6180339887) % 1) * cells.length)],
  )
}

class Decoder {
  readonly beliefs: Beliefs
  readonly branches: Branch[]
  private readonly pilots: Int32Array
  private readonly sample: Int32Array

  constructor(
    private readonly frame: Frame,
    private readonly unknown: Int32Array,
  ) {
    const { transmitted, resources, waveform } = frame
    // Known cells of unit power make a path's power that of its echo in a cell.
    scale(transmitted, transmitted, real(Math.sqrt(resources.knownCount / energy(transmitted))))
    this.beliefs = new Beliefs(transmitted, waveform.subcarriers, unknown)
    this.pilots = Int32Array.from(resources.known.keys()).filter((cell) => resources.known[cell] === 1)
    this.sample = spread(unknown, SAMPLED_CELLS)
    this.branches = byAntenna(frame, frame.grid).map((received) => ({
      received,
      cleaned: duplicate(received),
      paths: [],
      channel: complexes(countOf(received)),
      noisePower: 0,
    }))
  }

  /** False if the known cells show no path. */
  run(onRound?: (share: number) => void): boolean {
    const { beliefs, branches, frame } = this
    const { constellation } = frame.waveform
    let gain: number | undefined
    for (let round = 0, lastNoise = Infinity; round < MOST_ROUNDS; round++) {
      onRound?.(round / MOST_ROUNDS)
      for (const branch of branches) withScratch(() => this.fitChannel(branch, round === 0))
      if (branches.every(({ paths }) => paths.length === 0)) return false
      const { demapper } = this.fitted(constellation, gain)
      gain = demapper.gain
      const changed = beliefs.update(equalise(branches, this.unknown), demapper)
      const noise = sum(branches.map(({ noisePower }) => noisePower))
      if (changed < SETTLED * this.unknown.length && noise > 0.95 * lastNoise) break
      lastNoise = noise
    }
    return true
  }

  private fitted(constellation: Constellation, near?: number): ReturnType<typeof fittedDemapper> {
    const cells = equalise(this.branches, this.sample)
    return fittedDemapper(cells, constellation, near ?? this.roughGain(this.branches, constellation))
  }

  /**
   * The decided grid, with the data's gain over the known cells measured on all of both. An error of a thousandth
   * would repeat a strong path at the known cells' aliases.
   */
  finalGrid(): Float64Array {
    const grid = this.beliefs.decided.slice()
    const gainOn = (cells: Int32Array): number => {
      let [overlap, power] = [0, 0]
      for (const { cleaned, channel, noisePower } of this.branches) {
        for (const cell of cells) {
          const expected = times(at(channel, cell), at(grid, cell))
          overlap += times(at(cleaned, cell), conjugate(expected)).re / noisePower
          power += powerOf(expected) / noisePower
        }
      }
      return overlap / power
    }
    const ratio = gainOn(this.unknown) / gainOn(this.pilots)
    for (const cell of this.unknown) {
      grid[2 * cell] *= ratio
      grid[2 * cell + 1] *= ratio
    }
    return grid
  }

  /** A constellation that the data fit clearly better than the stated one, and than none at all. */
  betterConstellation(): Constellation | undefined {
    const fits = CONSTELLATIONS.map((constellation) => this.fitted(constellation))
    const best = fits.reduce((a, b) => (b.fit > a.fit ? b : a))
    const stated = fits[CONSTELLATIONS.indexOf(this.frame.waveform.constellation)]
    const formless = formlessFit(equalise(this.branches, this.sample), best.demapper.gain)
    return best.fit > Math.max(stated.fit, formless) + CLEARLY_BETTER
      ? CONSTELLATIONS[fits.indexOf(best)]
      : undefined
  }

  /** From E|y|⁴ / E|y|², which neither silent cells nor a path's alias change. */
  private roughGain(branches: Branch[], constellation: Constellation): number {
    let [second, fourth, channelSecond, channelFourth] = [0, 0, 0, 0]
    for (const { cleaned, channel, noisePower } of branches) {
      for (const cell of this.sample) {
        const [power, strength] = [powerOf(at(cleaned, cell)), powerOf(at(channel, cell))]
        second += power - noisePower
        fourth += power * power - 4 * power * noisePower + 2 * noisePower * noisePower
        channelSecond += strength
        channelFourth += strength * strength
      }
    }
    const ratio = ((fourth / second) * (channelSecond / channelFourth)) / kurtosis(constellation)
    return ratio > 0.01 && ratio < 100 ? Math.sqrt(ratio) : 1
  }

  private fitChannel(branch: Branch, isFirst: boolean): void {
    const { waveform } = this.frame
    const { received, cleaned } = branch
    copy(cleaned, 0, received, 0, countOf(received))
    removeInterference(cleaned, waveform, this.beliefs.estimates, branch.paths, branch.noisePower)
    const matched = matchBeliefs(waveform, cleaned, this.beliefs)
    this.adopt(branch, fitPaths(matched, branch.paths))
    if (!isFirst) return

    const demapper = new Demapper(waveform.constellation, this.roughGain([branch], waveform.constellation))
    const { sample } = this
    const picked = Float64Array.from(
      { length: 2 * sample.length },
      (_, index) => cleaned[2 * sample[index >> 1] + (index & 1)],
    )
    const all = Int32Array.from(sample.keys())
    const resolved = placeByData(matched, branch.paths, {
      cells: sample,
      fitOf(channel, missingPower) {
        const noisePower = branch.noisePower + missingPower * demapper.gain ** 2
        const cells = equalise([{ cleaned: picked, channel, noisePower }], all)
        // The density of y is that of z = y / h, over |h|².
        return logLikelihood(cells, demapper) + sum(cells.variances.map(Math.log))
      },
    })
    this.adopt(branch, resolved)
  }

  /** The noise is measured on the given cells alone, where no wrong decision can hide it. */
  private adopt(branch: Branch, paths: Echo[]): void {
    const { transmitted, waveform } = this.frame
    branch.paths = paths
    branch.channel.set(channelOf(paths, latticeOf(waveform)))
    let misfit = 0
    for (const cell of this.pilots)
      misfit += powerOf(
        minus(at(branch.cleaned, cell), times(at(branch.channel, cell), at(transmitted, cell))),
      )
    const freedom = Math.max(1, this.pilots.length - 2 * paths.length)
    branch.noisePower = Math.max(misfit / freedom, LEAST_NOISE * pathPower(paths)) || 1
  }
}

/** The observation with the symbols that could be decided added to the transmitted grid. */
export function decode(observation: Observation, onRound?: (share: number) => void): Decoded {
  const unchanged = (why: Diagnostic): Decoded => ({ observation, diagnostics: [why] })
  const idle = (cause: 'known' | 'blank' | 'noPath'): Decoded =>
    unchanged({ code: 'nothing-to-decode', values: { cause } })
  return withScratch(() => {
    const frame = loadFrame(observation)
    const { waveform, resources } = frame
    const { subcarriers, constellation } = waveform
    const unknown = Int32Array.from(resources.known.keys()).filter(
      (cell) => resources.known[cell] === 0 && isUsedRow(waveform, cell % subcarriers),
    )
    if (unknown.length === 0) return idle('known')
    if (isBlankElsewhere(frame)) return idle('blank')
    const decoder = new Decoder(frame, unknown)
    if (!decoder.run(onRound)) return idle('noPath')

    const { points, unsure } = decoder.beliefs
    const better = decoder.betterConstellation()
    const advice: Diagnostic | undefined = better && {
      code: 'other-constellation',
      values: { stated: constellation, better },
    }
    // A few sure cells among many are as likely a chance fit of a wrong channel, which would come back as ghosts.
    if (points <= LEAST_SURE * (points + unsure.length))
      return unchanged(advice ?? { code: 'not-decoded', values: { constellation } })
    const isHarmless = decoder.branches.every(
      ({ cleaned, noisePower }) =>
        sum(unsure.map((cell) => powerOf(at(cleaned, cell)))) < HARMLESS * noisePower * unknown.length,
    )
    const percent = 10 * Math.round((10 * points) / (points + unsure.length || 1))
    return {
      observation: {
        ...observation,
        transmitted: decoder.finalGrid(),
        reference: undefined,
        emptyCells: isHarmless ? 'silent' : 'unknown',
      },
      diagnostics: [
        { code: 'decoded', values: { percent, constellation, hasDoubts: unsure.length > 0 } },
        ...(advice ? [advice] : []),
      ],
    }
  })
}
