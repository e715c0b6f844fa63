/** The channel on the cells of one antenna's grid, as a sum of paths. */
import { aliasesOf, byNearness, imagesOf, movedTo, NO_ALIASES } from '../../detection/ambiguity'
import { strongestFirst } from '../../detection/find-echoes'
import { inUse } from '../../detection/layout'
import { match, type MatchedGrid, type Pattern } from '../../detection/matched-grid'
import { onMap, ORIGIN, type Peak, shifted, wrapped } from '../../detection/peak'
import { fitPeaks } from '../../detection/peeling'
import { pointResponse } from '../../detection/responses'
import { occupancyOf } from '../../frame/frame'
import { addOuter } from '../../kernels/grid'
import { type HeapArray, withScratch, zeros } from '../../kernels/heap'
import { defaultsOf } from '../../messages/keys'
import { angleOf, powerOf } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { DETECTOR_KEYS } from '../../scenario/detector'
import { ONE_ANTENNA } from '../../geometry/array'
import type { Schedule } from '../../waveform/schedule'
import {
  delayVector,
  dopplerVector,
  type Echo,
  type Lattice,
  latticeOf,
  type Position,
} from '../../waveform/steering'
import type { Beliefs } from './beliefs'

/** The next round of decoding goes on from where a fit stops. */
const MOST_FITTED = { rounds: 6, peaks: 40 }
/** The known cells cannot tell a path from an alias of this level. */
const ALIAS_LEVEL = 0.94
/** A weaker path spoils few decisions, and the next round places it by them. */
const MOST_TRIED = { paths: 6, aliases: 64 }
/** In log-likelihood: by how much a farther alias must fit better. */
const CLEARLY_BETTER = 15

/** Some of the unknown cells. */
export interface Data {
  cells: Int32Array
  /** Their log-likelihood under a channel, when paths of this much power are left out of it. */
  fitOf(channel: Float64Array, missingPower: number): number
}

type Believed = MatchedGrid & { pattern: Pattern }

const asPeak = ({ amplitude, ...position }: Echo): Peak => ({ ...position, amplitudes: [amplitude] })
const asPath = ({ amplitudes: [amplitude], ...position }: Peak): Echo => ({ ...position, amplitude })

export const pathPower = (paths: Echo[]): number => sum(paths.map(({ amplitude }) => powerOf(amplitude)))

/** H = Σ α · b(τ) cᴴ(f_d) */
export function channelOf(paths: Echo[], lattice: Lattice): HeapArray {
  const channel = zeros(lattice.rows * lattice.times.length)
  for (const { delaySamples, dopplerBins, amplitude } of paths) {
    withScratch(() =>
      addOuter(channel, delayVector(lattice, delaySamples), dopplerVector(lattice, dopplerBins, amplitude)),
    )
  }
  return channel
}

/** The same, on some cells. */
function channelAt(paths: Echo[], cells: Int32Array, { rows, dcRow, times }: Lattice): Float64Array {
  const channel = new Float64Array(2 * cells.length)
  for (const { delaySamples, dopplerBins, amplitude } of paths) {
    const [size, phase] = [Math.sqrt(powerOf(amplitude)), angleOf(amplitude)]
    cells.forEach((cell, index) => {
      const turns =
        dopplerBins * times[Math.floor(cell / rows)] - (delaySamples * ((cell % rows) - dcRow)) / rows
      channel[2 * index] += size * Math.cos(phase + 2 * Math.PI * turns)
      channel[2 * index + 1] += size * Math.sin(phase + 2 * Math.PI * turns)
    })
  }
  return channel
}

/** Y ⊙ E[S]*, in which a path is weighted by E|S|². */
export function matchBeliefs(waveform: Schedule, grid: HeapArray, { means, powers }: Beliefs): Believed {
  const believed = { waveform, transmitted: means, skipSymbols: 0 }
  const matched = match({ ...believed, ...occupancyOf(believed), array: ONE_ANTENNA }, grid)
  const gains = inUse(matched.sent, matched.layout, powers)
  return { ...matched, pattern: { gains, noise: gains } }
}

/** A start that is late puts paths before zero delay. */
const earliestOf = ({ rows }: Lattice): number => -rows / 8

/** The paths, strongest first, beginning from those of the round before. After the first, the data leave no aliases. */
export function fitPaths(matched: Believed, earlier: Echo[]): Echo[] {
  const { lattice, layout, pattern } = matched
  const detector = { ...defaultsOf(DETECTOR_KEYS), pfa: 1 / (1 + layout.known.length) }
  const aliases = earlier.length === 0 ? aliasesOf(matched) : NO_ALIASES
  const peaks = fitPeaks(matched, pattern, { detector, aliases, most: MOST_FITTED }, earlier.map(asPeak))
  return strongestFirst(peaks.map((peak) => asPath(wrapped(peak, lattice, earliestOf(lattice)))))
}

/** The shifts that the known cells cannot see. Those of one symbol see no Doppler, which is then tried in quarter bins. */
function unseenShifts(matched: Believed): Position[] {
  const { exact, partial } = aliasesOf(matched)
  const high = [ORIGIN, ...partial.filter(({ level }) => level > ALIAS_LEVEL)]
  const shifts = high.flatMap((alias) => imagesOf(alias, exact, matched.lattice))
  if (matched.layout.symbols > 1) return shifts
  const dopplers = Array.from(
    { length: MOST_TRIED.aliases },
    (_, step) => (step - MOST_TRIED.aliases / 2) / 4,
  )
  return shifts.flatMap(({ delaySamples }) => dopplers.map((dopplerBins) => ({ delaySamples, dopplerBins })))
}

/**
 * Pilots in a regular pattern fit several places alike, and the data lie on their constellation under one. Each path is
 * placed beside the stronger ones, and then all of these move as one.
 */
export function placeByData(matched: Believed, paths: Echo[], { cells, fitOf }: Data): Echo[] {
  const { lattice } = matched
  const shifts = unseenShifts(matched)
  if (shifts.length === 1) return paths
  const point = pointResponse(matched, matched.pattern, 'rectangular')
  const whole = latticeOf(matched.sent.waveform)
  const placeOf = (path: Echo, shift: Position): Position =>
    onMap(shifted(path, shift), lattice, earliestOf(lattice))
  const nearestFirst = (path: Echo): Position[] =>
    [...shifts].sort((a, b) => byNearness(placeOf(path, a), placeOf(path, b)))
  const moved = (path: Echo, shift: Position): Echo =>
    asPath(movedTo(placeOf(path, shift), asPeak(path), point))

  /** Of the shifts of `moving`, the nearest that fits about as well as any. */
  function bestShift(moving: Echo[], fixed: Echo[], missingPower: number): Echo[] {
    const rest = channelAt(fixed, cells, whole)
    const options = nearestFirst(moving[0])
      .slice(0, MOST_TRIED.aliases)
      .map((shift) => moving.map((path) => moved(path, shift)))
    const fits = options.map((option) =>
      fitOf(
        channelAt(option, cells, whole).map((value, index) => value + rest[index]),
        missingPower,
      ),
    )
    const best = Math.max(...fits)
    return options[fits.findIndex((fit) => fit >= best - CLEARLY_BETTER)] ?? moving
  }

  let placed: Echo[] = []
  for (const path of paths.slice(0, MOST_TRIED.paths)) {
    const missingPower = pathPower(paths.slice(placed.length + 1))
    placed.push(...bestShift([path], placed, missingPower))
    if (placed.length > 1) placed = bestShift(placed, [], missingPower)
  }
  return [...placed, ...paths.slice(placed.length).map((path) => moved(path, nearestFirst(path)[0]))]
}
