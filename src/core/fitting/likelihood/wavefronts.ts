/**
 * What reaches the antennas from one range-Doppler cell: one plane wave, a few, or something that no few plane waves
 * make, such as leakage, clutter, or any strong echo at an array that is not calibrated. That last is one echo with a
 * wavefront of its own. Fitted as plane waves, it would be a fan of ghosts.
 */
import type { Frame } from '../../frame/frame'
import {
  type Complex,
  conjugate,
  energyOf,
  minus,
  plus,
  polar,
  powerOf,
  scaled,
  times,
  ZERO,
} from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { metresPerSample } from '../../waveform/coverage'
import { amplitudeAt, type Echo } from '../../waveform/steering'
import { projectOnEchoes } from '../record-passes'
import type { JointFit } from './joint-fit'
import type { FittedEcho } from './linearisation'
import { separation } from './separation'

/** Echoes this close, in cells, share a wavefront. */
const SAME_CELL = 0.1
const NEIGHBOUR_CELLS = 1.5
const MOST_WAVES = 3
/** A rough fit of plane waves that leaves more than this share is not worth refining. */
const PLAUSIBLE_SHARE = 0.01
const SWEEPS = 12
const MOST_PASSES = 4

interface Wave {
  phaseStep: number
  amplitude: Complex
}

function less(values: Complex[], waves: Wave[]): Complex[] {
  return values.map((value, antenna) =>
    waves.reduce(
      (rest, { phaseStep, amplitude }) => minus(rest, times(amplitude, polar(1, antenna * phaseStep))),
      value,
    ),
  )
}

function strongestWave(values: Complex[]): Wave {
  const beam = (phaseStep: number): Wave => {
    const total = values.reduce(
      (partial, value, antenna) => plus(partial, times(value, polar(1, -antenna * phaseStep))),
      ZERO,
    )
    return { phaseStep, amplitude: scaled(total, 1 / values.length) }
  }
  const stronger = (a: Wave, b: Wave): Wave => (powerOf(b.amplitude) > powerOf(a.amplitude) ? b : a)
  let step = Math.PI / (2 * values.length)
  let best = beam(0)
  for (let phaseStep = -Math.PI; phaseStep < Math.PI; phaseStep += step)
    best = stronger(best, beam(phaseStep))
  for (step /= 2; step > 1e-7; step /= 2)
    best = [beam(best.phaseStep - step), beam(best.phaseStep + step)].reduce(stronger, best)
  return best
}

/** The fewest plane waves, up to `most`, that leave no more than `allowed`: each in turn against what the others leave. */
function planeWaves(gains: Complex[], most: number, allowed: number): Wave[] | undefined {
  const waves: Wave[] = []
  while (waves.length < most) {
    waves.push(strongestWave(less(gains, waves)))
    for (let sweep = 0; waves.length > 1 && sweep < SWEEPS; sweep++)
      waves.forEach(
        (wave, index) =>
          (waves[index] = strongestWave(
            less(
              gains,
              waves.filter((other) => other !== wave),
            ),
          )),
      )
    if (energyOf(less(gains, waves)) <= allowed + (waves.length > 1 ? PLAUSIBLE_SHARE * energyOf(gains) : 0))
      return waves
  }
  return undefined
}

/** One echo that has exactly these amplitudes at the antennas. */
function withWavefront(echo: FittedEcho, gains: Complex[]): FittedEcho {
  const { phaseStep, amplitude: mean } = strongestWave(gains)
  const amplitude = scaled(mean, Math.sqrt(energyOf(gains) / gains.length / powerOf(mean)))
  const unit = scaled(conjugate(amplitude), 1 / powerOf(amplitude))
  const wavefront = gains.map((gain, antenna) => times(gain, times(unit, polar(1, -antenna * phaseStep))))
  return { ...echo, phaseStep, amplitude, wavefront }
}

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

/** A neighbour that was not fitted yet bends an echo's wavefront. Once it is, both are tried as plane waves again. */
function tryFlattening(fitter: JointFit, noisePowers: number): void {
  const { fit, record, settings } = fitter
  const isBent = (echo: FittedEcho): boolean =>
    echo.wavefront !== undefined &&
    fit.echoes.some(
      (other) => other !== echo && separation(echo, other, settings.delayCell) < NEIGHBOUR_CELLS,
    )
  const bent = fit.echoes.filter(isBent)
  if (bent.length === 0) return
  const allowed = (bent.length * noisePowers * fit.cost) / record.count
  const starts = fit.echoes.map((echo) => (bent.includes(echo) ? { ...echo, wavefront: undefined } : echo))
  fitter.attempt(starts, ({ cost }) => cost < fit.cost + allowed)
}

/** Gives each cell the simplest description that leaves only noise at the antennas. */
export function fitWavefronts(fitter: JointFit, threshold: number): void {
  const { record, settings } = fitter
  const { antennas } = record.frame.array
  if (antennas === 1) return
  // Each wave has three unknowns, and some of what the antennas measure must be left to check them.
  const most = Math.min(MOST_WAVES, Math.ceil((2 * antennas) / 3) - 1)
  const chance = antennas - 1 + Math.sqrt(2 * (antennas - 1) * threshold) + threshold
  if (!fitter.exhausted) tryFlattening(fitter, chance)

  for (let pass = 0; pass < MOST_PASSES && fitter.fit.echoes.length > 0 && !fitter.exhausted; pass++) {
    const cells = cellsOf(fitter)
    const savings = sum(cells.map(({ saving }) => saving))
    const allowed = chance * Math.max(settings.leastNoise, (fitter.fit.cost - savings) / record.count)
    const [simple, free]: FittedEcho[][] = [[], []]
    let [isChanged, isSplit] = [false, false]
    for (const { echoes, gains, saving, unitEnergy } of cells) {
      const [first] = echoes
      const isSettled =
        saving <= allowed &&
        echoes.length <= most &&
        (echoes.length === 1 || !echoes.some(({ wavefront }) => wavefront))
      const waves =
        isSettled && !first.wavefront
          ? undefined
          : planeWaves(gains, pass === 0 ? most : 1, allowed / unitEnergy)
      const isNew = waves !== undefined && (first.wavefront !== undefined || waves.length > echoes.length)
      const unshaped = isSettled ? echoes : [withWavefront(first, gains)]
      simple.push(...(isNew ? waves.map((wave) => ({ ...first, ...wave, wavefront: undefined })) : unshaped))
      free.push(...unshaped)
      isSplit ||= isNew
      isChanged ||= !isSettled
    }
    const bar = fitter.fit.cost - savings + allowed * cells.length
    if (isSplit && fitter.attempt(simple, ({ cost }) => cost < bar)) continue
    if (!isChanged) return
    fitter.attempt(free)
  }
}

/** Names the echoes that are no plane waves. Leakage, within a cell of range zero, is not expected to be one. */
export function wavefrontWarnings({ waveform, band }: Frame, echoes: Echo[]): string[] {
  const odd = echoes.filter((echo) => echo.wavefront && echo.delaySamples > waveform.subcarriers / band.count)
  if (odd.length === 0) return []
  const first = `the echo at ${Number((odd[0].delaySamples * metresPerSample(waveform)).toPrecision(3))} m`
  const which =
    odd.length === 1 ? `${first} is no plane wave` : `${first} and ${odd.length - 1} more are no plane waves`
  return [
    `${which}, so the azimuth is only that of the strongest beam. The cell holds many scatterers, or the array needs calibrating with array.reflectorRangeM.`,
  ]
}
