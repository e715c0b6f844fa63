/** What a scene with more than points has to say: the radio's figures, the floors, each path's parts, and what was assumed. */
import { isOutOfStep } from '../../channel/interference/other-cell'
import { type Floor, MODEL_ERROR, type TermName } from '../../channel/radio/flaw'
import { strongestFirst } from '../../detection/find-echoes'
import type { Diagnostic } from '../../diagnostics/catalogue'
import { powerOf } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import type { Calibration } from '../../results/frame-result'
import type { Echo } from '../../waveform/steering'
import type { Estimate, FoundEcho } from '../method'
import { leastCopyPower, rippleCopies } from '../moves/ripple'
import { withParts, witnessesOf } from './companions'
import { limitsOf } from './limits'
import type { Scene } from './scene'

const TITLES: Record<Exclude<TermName, 'tones'> | 'dc' | 'tone', string> = {
  amplifier: "the amplifier's distortion",
  ripple: 'a ripple',
  motion: 'whether targets cross range cells',
  clock: 'a clock offset',
  phaseNoise: 'phase noise',
  image: 'an I/Q image',
  dc: 'a DC offset',
  tone: 'interfering tones',
  clicks: 'clicks',
  gainStep: 'a step in gain',
  otherCell: 'a null on another transmitter',
}

export interface Findings extends Pick<Estimate, 'echoes' | 'findings' | 'diagnostics'> {
  /** The parts that were fitted as a ripple, and not as echoes. */
  copies?: Echo[]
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
  { share: unexplainedShare, isComplete }: { share: number; isComplete: boolean },
  isCalibrated: boolean,
): Findings {
  const { radio, record, points, ground } = scene
  const { antennas } = record.frame.array
  const noisePower = radio.noisePower * (1 - unexplainedShare)
  const measured =
    radio.terms.length > 0
      ? radio.inspect((state) => radio.terms.map((term) => ({ ...term, ...term.measure(state, noisePower) })))
      : []
  const flaws = measured.flatMap(({ name, freedom, ...own }): Floor[] => {
    if ('floors' in own) return own.floors
    return name === 'motion' || name === 'tones' ? [] : [{ cause: name, power: own.power, freedom }]
  })
  const fitted = new Set([...flaws.map(({ cause }) => cause), ...(radio.term('motion') ? ['motion'] : [])])
  const titles = Object.entries(TITLES).flatMap(([name, title]) => (fitted.has(name) ? title : []))
  // With no peak left, what repeats is no echo of ours, unless it is in step with them and little enough to be their error.
  const own = sum(found.map(({ amplitude }) => powerOf(amplitude))) * radio.band.width + (ground?.power ?? 0)
  const isForeign =
    isComplete &&
    unexplainedShare > 0 &&
    (unexplainedShare * radio.residualPower > MODEL_ERROR * own ||
      isOutOfStep(record.frame.waveform, points.residual, strongestFirst(found).at(0)?.delaySamples ?? 0))
  const calibration = merged(
    measured.map(({ figures }) => figures),
    antennas,
  )
  const limits = limitsOf(record.frame, {
    echoes: found,
    count: record.count,
    residualPower: radio.noisePower,
    unexplained: { share: unexplainedShare, cause: isForeign ? 'otherCell' : 'unexplained' },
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
  const notes: (Diagnostic | false)[] = [
    measured.length > 0 && { code: 'radio-fitted', values: { flaws: titles } },
    echoes.some(({ parts, extentSamples }) => parts && extentSamples === undefined) && { code: 'parts' },
    echoes.some(({ extentSamples }) => extentSamples !== undefined) && { code: 'bodies' },
    calibration.oscillators !== undefined && echoes.slice(1).some(sharesRange) && { code: 'beat-only' },
  ]
  return {
    echoes,
    copies,
    findings: { ...(Object.keys(calibration).length > 0 && { calibration }), limits },
    diagnostics: notes.filter((note) => note !== false),
  }
}
