/** The one measure by which two readings of a recording compete: how much of a frame a few paths leave unexplained. */
import { aliasesOf } from '../../detection/ambiguity'
import { inUse } from '../../detection/layout'
import { addPeaks, match } from '../../detection/matched-grid'
import { meanPower, type Peak, wrapped } from '../../detection/peak'
import { fitPeaks } from '../../detection/peeling'
import { byAntenna, type Frame } from '../../frame/frame'
import { loadFrame } from '../../frame/load-frame'
import { ONE_ANTENNA } from '../../geometry/array'
import { complexes, countOf, withScratch } from '../../kernels/heap'
import { energy, multiplyConjugate } from '../../kernels/vector'
import { defaultsOf } from '../../messages/keys'
import { scaled } from '../../numeric/complex'
import { DETECTOR_KEYS } from '../../scenario/detector'
import { addFreeEchoes, latticeOf } from '../../waveform/steering'
import type { Recorded } from '../survey'
import type { Pairing } from '../sync/pairing'

export interface Paths {
  /** Strongest first, each with a gain of its own at each antenna. */
  paths: Peak[]
  /** The share of the known cells' energy that they leave, and how many those cells are. */
  left: number
  cells: number
}

const MOST = { rounds: 4, peaks: 8 }
/** Windows that are cut elsewhere hold other noise. So a reading must leave less by this many deviations, and this share. */
const CLEARLY = { deviations: 5, share: 0.02 }

const fits = new WeakMap<Pairing, Paths>()

function loadedOf({ capture, frame }: Pairing): Frame {
  const { antennas = 1, transmitted, received } = frame
  const { waveform, skipSymbols } = capture.recorded(frame)
  const array = { ...ONE_ANTENNA, antennas }
  return loadFrame({
    waveform,
    transmitted,
    received,
    skipSymbols,
    array,
    neighbours: 'unknown',
    zeroRangeM: 0,
  })
}

function fitted(pairing: Pairing, peaks: number): Paths {
  return withScratch(() => {
    const loaded = loadedOf(pairing)
    const plain = match(loaded, loaded.grid)
    const symbols = inUse(loaded, plain.layout, loaded.transmitted)
    const gains = complexes(countOf(symbols))
    multiplyConjugate(gains, symbols, symbols)
    const matched = { ...plain, pattern: { gains, noise: gains } }
    const cells = loaded.array.antennas * loaded.resources.knownCount
    const detector = { ...defaultsOf(DETECTOR_KEYS), pfa: 0.01 / cells }
    const search = { detector, aliases: aliasesOf(matched), most: { ...MOST, peaks } }
    const paths = fitPeaks(matched, matched.pattern, search, [])
    const whole = energy(matched.values)
    addPeaks(
      matched,
      paths.map((path) => ({ ...path, amplitudes: path.amplitudes.map((value) => scaled(value, -1)) })),
    )
    return {
      paths: paths
        .map((path) => wrapped(path, matched.lattice, -loaded.waveform.subcarriers / 8))
        .sort((a, b) => meanPower(b.amplitudes) - meanPower(a.amplitudes)),
      left: energy(matched.values) / whole,
      cells,
    }
  })
}

/** The strongest paths of a reading's first frame. */
export function pathsOf(pairing: Pairing): Paths {
  return fits.get(pairing) ?? fits.set(pairing, fitted(pairing, MOST.peaks)).get(pairing)!
}

/** The surveyed antenna's grid, less some of those paths. */
export function withoutPaths(pairing: Pairing, paths: Peak[]): Recorded {
  const { antenna } = pairing.survey
  return withScratch(() => {
    const loaded = loadedOf(pairing)
    const { waveform, transmitted, skipSymbols } = loaded
    const grid = byAntenna(loaded, loaded.grid)[antenna]
    const echoes = paths.map(({ amplitudes, ...place }) => ({
      ...place,
      amplitude: scaled(amplitudes[antenna], -1),
    }))
    addFreeEchoes(grid, latticeOf(waveform), transmitted, echoes)
    return { waveform, skipSymbols, transmitted: transmitted.slice(), received: { grid: grid.slice() } }
  })
}

/** Whether one reading leaves clearly less than another, with as many paths as the simpler of them needs. */
export function fitsBetter(one: Pairing, other: Pairing): boolean {
  const count = Math.max(1, Math.min(...[one, other].map((pairing) => pathsOf(pairing).paths.length)))
  const [a, b] = [one, other].map((pairing) =>
    pathsOf(pairing).paths.length > count ? fitted(pairing, count) : pathsOf(pairing),
  )
  return Math.log(b.left / a.left) > CLEARLY.share + CLEARLY.deviations / Math.sqrt(a.cells)
}

/** For a reading that something else speaks for, which the fit cannot see. */
export function fitsNoWorse(one: Pairing, other: Pairing): boolean {
  const isSameFrame =
    one.frame.startSample === other.frame.startSample && one.survey.share === other.survey.share
  return isSameFrame || !fitsBetter(other, one)
}
