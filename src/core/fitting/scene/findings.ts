/** What a scene with more than points has to say: the radio's figures, the floors, each path's parts, and what was assumed. */
import type { TermName } from '../../channel/radio/flaw'
import { strongestFirst } from '../../detection/find-echoes'
import type { Calibration } from '../../results/frame-result'
import type { Echo } from '../../waveform/steering'
import type { Estimate, FoundEcho } from '../method'
import { leastCopyPower, rippleCopies } from '../moves/ripple'
import { type Budget, limitsOf } from './limits'
import { withParts, witnessesOf } from './objects'
import type { Scene } from './scene'

const TITLES: Record<TermName, string> = {
  amplifier: "the amplifier's distortion",
  ripple: 'a ripple',
  motion: 'whether targets cross range cells',
  clock: 'a clock offset',
  phaseNoise: 'phase noise',
  image: 'an I/Q image',
  dc: 'a DC offset',
}

const PARTS =
  'weak echoes that move with a path and lie close to it are listed as its parts. The data cannot tell them from a ripple in the radio.'
const SLOW_TARGETS =
  'a weak target at the range of a strong one shows through phase noise only by the beat in its amplitude, which leaves the sign of their relative velocity in doubt.'

export interface Findings extends Pick<Estimate, 'echoes' | 'findings' | 'decisions'> {
  /** The parts that were fitted as a ripple, and not as echoes. */
  copies?: Echo[]
}

function listed(items: string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items[items.length - 1]}` : items[0]
}

/** Each antenna's figures are kept only where there are several. */
function merged(all: Calibration[], antennas: number): Calibration {
  const { antennas: _, ...figures }: Calibration = Object.assign({}, ...all)
  const lists = all.flatMap((one) => (one.antennas ? [one.antennas] : []))
  if (antennas === 1 || lists.length === 0) return figures
  return {
    ...figures,
    antennas: lists[0].map((_, antenna) => Object.assign({}, ...lists.map((list) => list[antenna]))),
  }
}

/** A ripple that only one path shows may as well be that path's own companions. */
function unconfirmedCopies(scene: Scene, [path, ...others]: FoundEcho[], leastPower: number): Echo[] {
  const copies = path ? rippleCopies(scene, path) : []
  return copies.some((copy) => witnessesOf(scene.record.frame, path, copy, others, leastPower).length > 0)
    ? []
    : copies
}

export function findingsOf(
  scene: Scene,
  found: FoundEcho[],
  unexplainedShare: number,
  isCalibrated: boolean,
): Findings {
  const { radio, record, points, ground } = scene
  const { antennas } = record.frame.array
  const noisePower = radio.noisePower * (1 - unexplainedShare)
  const measured =
    radio.terms.length > 0
      ? radio.inspect((state) => radio.terms.map((term) => ({ ...term, ...term.measure(state, noisePower) })))
      : []
  const flaws = measured.flatMap(({ name, power, freedom }): Budget['flaws'] =>
    name === 'motion' ? [] : [{ cause: name, power, freedom }],
  )
  const calibration = merged(
    measured.map(({ figures }) => figures),
    antennas,
  )
  const limits = limitsOf(record.frame, {
    echoes: found,
    count: record.count,
    residualPower: radio.noisePower,
    unexplainedShare,
    flaws: ground?.freedom
      ? [{ cause: 'ground', power: ground.power, freedom: ground.freedom }, ...flaws]
      : flaws,
  })

  const ranked = strongestFirst(found)
  const leastPower = leastCopyPower(scene)
  const copies = unconfirmedCopies(scene, ranked, leastPower)
  if (copies.length > 0) ranked[0] = { ...ranked[0], parts: copies }
  const echoes = isCalibrated ? withParts(record.frame, ranked, leastPower) : ranked
  const sharesRange = (echo: FoundEcho): boolean =>
    Math.abs(echo.delaySamples - echoes[0].delaySamples) < points.settings.delayCell / 2
  const decisions = [
    measured.length > 0 &&
      `fitted ${listed(measured.map(({ name }) => TITLES[name]))} with the echoes. To leave the radio out: Set joint-ml.calibrate to false.`,
    echoes.some(({ parts }) => parts) && PARTS,
    calibration.oscillators !== undefined && echoes.slice(1).some(sharesRange) && SLOW_TARGETS,
  ].filter((decision) => decision !== false)
  return { echoes, copies, findings: { ...(flaws.length > 0 && { calibration }), limits }, decisions }
}
