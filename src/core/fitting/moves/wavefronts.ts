/**
 * What reaches the antennas from one range-Doppler cell: one plane wave, a few, or something that no few plane waves
 * make, such as leakage, clutter, or any strong echo at an array that is not calibrated. That last is one echo with a
 * wavefront of its own. Fitted as plane waves, it would be a fan of ghosts.
 */
import { lessBeams, planeWaves, withWavefront } from '../../detection/directions'
import type { Diagnostic } from '../../diagnostics/catalogue'
import type { Frame } from '../../frame/frame'
import { type Aperture, apertureOf } from '../../geometry/aperture'
import { type Beam, strongestBeam } from '../../geometry/beams'
import { type Complex, energyOf, plus, powerOf, scaled } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { metresPerSample } from '../../waveform/coverage'
import { amplitudeAt, type Echo } from '../../waveform/steering'
import type { JointFit } from '../likelihood/joint-fit'
import type { FittedEcho } from '../likelihood/linearisation'
import { LONE_CELLS, separation } from '../likelihood/separation'
import { projectOnEchoes } from '../record-passes'
import type { Family } from '../scene/scene'

/** Echoes this close, in cells, share a wavefront. */
const SAME_CELL = 0.1
/** A rough fit of plane waves that leaves more than this share is not worth refining. */
const PLAUSIBLE_SHARE = 0.01
const MOST_PASSES = 4

interface Cell {
  /** Strongest first. */
  echoes: FittedEcho[]
  /** The amplitudes at the antennas that would fit best, and the cost that they would save. */
  gains: Complex[]
  saving: number
  unitEnergy: number
}

function cellsOf({ fit, residual, record, renderer, settings, parameters }: JointFit): Cell[] {
  const groups: FittedEcho[][] = []
  for (const echo of [...fit.echoes].sort((a, b) => powerOf(b.amplitude) - powerOf(a.amplitude))) {
    const group = groups.find(([first]) => separation(first, echo, settings.delayCell) < SAME_CELL)
    if (group) group.push(echo)
    else groups.push([echo])
  }
  const strongest = groups.map(([first]) => first)
  const projections = projectOnEchoes(residual, record, renderer, strongest, {
    slopes: false,
    pulse: settings.onStep,
  })
  return groups.map((echoes, index) => {
    const diagonal = parameters * fit.echoes.indexOf(echoes[0]) * (parameters * fit.echoes.length + 1)
    const unitEnergy = fit.normal[diagonal] / record.frame.array.antennas
    const left = projections[index].map(([value]) => scaled(value, 1 / unitEnergy))
    const gains = left.map((value, antenna) =>
      echoes.reduce((total, echo) => plus(total, amplitudeAt(echo, antenna)), value),
    )
    return { echoes, gains, saving: unitEnergy * energyOf(left), unitEnergy }
  })
}

/** The scene's echoes, with those of some cells replaced. */
function replaced(cells: Cell[], others: (cell: Cell) => FittedEcho[] | undefined): FittedEcho[] {
  return cells.flatMap((cell) => others(cell) ?? cell.echoes)
}

/** The fewest plane waves that roughly make a cell's gains. */
function fewestWaves(
  { gains, unitEnergy }: Cell,
  aperture: Aperture,
  most: number,
  allowed: number,
): Beam[] | undefined {
  for (let count = 1; count <= most; count++) {
    const waves = planeWaves(gains, count, aperture, 'all')
    const slack = count > 1 ? PLAUSIBLE_SHARE * energyOf(gains) : 0
    if (energyOf(lessBeams(gains, waves)) <= allowed / unitEnergy + slack) return waves
  }
  return undefined
}

/** Frees the gains of each cell that leaves more than noise at the antennas, and then offers plane waves in their place. */
export const wavefronts: Family = function* (scene) {
  const { points, record, mostWaves } = scene
  if (record.frame.array.antennas === 1 || scene.echoes.length === 0 || points.exhausted) return
  const aperture = apertureOf(record.frame)
  // A neighbour that was not fitted yet bends an echo's wavefront.
  const bent = scene.echoes.filter(
    (echo) =>
      echo.wavefront && scene.echoes.some((other) => other !== echo && scene.apart(echo, other) < LONE_CELLS),
  )
  if (bent.length > 0)
    yield {
      echoes: scene.echoes.map((echo) => (bent.includes(echo) ? { ...echo, wavefront: undefined } : echo)),
    }

  let cells: Cell[]
  let allowed: number
  for (let pass = 0; ; pass++) {
    cells = cellsOf(points)
    const left = points.fit.cost - sum(cells.map(({ saving }) => saving))
    allowed = scene.freeGains * Math.max(points.settings.leastNoise, left / record.count)
    const isSettled = ({ echoes, saving }: Cell): boolean =>
      saving <= allowed && echoes.length <= (echoes.some(({ wavefront }) => wavefront) ? 1 : mostWaves)
    if (pass === MOST_PASSES || points.exhausted || cells.every(isSettled)) break
    const freed = (cell: Cell): FittedEcho[] | undefined =>
      isSettled(cell)
        ? undefined
        : [{ ...cell.echoes[0], ...withWavefront(cell.gains, strongestBeam(cell.gains, aperture, 'all')) }]
    yield { echoes: replaced(cells, freed), credit: Infinity }
  }

  for (const cell of cells) {
    const waves =
      cell.echoes[0].wavefront && !points.exhausted && fewestWaves(cell, aperture, mostWaves, allowed)
    if (!waves) continue
    const others = scene.echoes.filter((echo) => scene.apart(echo, cell.echoes[0]) >= SAME_CELL)
    yield {
      echoes: [...others, ...waves.map((wave) => ({ ...cell.echoes[0], ...wave, wavefront: undefined }))],
    }
  }
}

/** Names the echoes that are no plane waves. Leakage, within a cell of range zero, is not expected to be one. */
export function wavefrontWarnings({ waveform, band }: Frame, echoes: Echo[]): Diagnostic[] {
  const odd = echoes.filter((echo) => echo.wavefront && echo.delaySamples > waveform.subcarriers / band.count)
  if (odd.length === 0) return []
  return [
    {
      code: 'no-plane-wave',
      values: { rangeM: odd[0].delaySamples * metresPerSample(waveform), count: odd.length },
    },
  ]
}
