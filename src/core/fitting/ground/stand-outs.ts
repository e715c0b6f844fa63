/** Tells the still echoes that stand out of the ground from the ground itself. */
import { apertureOf } from '../../geometry/aperture'
import { strongestBeam } from '../../geometry/beams'
import type { FittedEcho } from '../likelihood/linearisation'
import { topOfLobe } from '../likelihood/doppler-tile'
import type { Ground } from './ground'
import { DIFFUSE_CELLS, diffuseLevels } from './profile'
import type { Survey } from './survey'

/** Over the floor, the lower quartile of a stretch that ground fills. */
const FILLED = 8

export interface StandOut extends FittedEcho {
  energy: number
}

/** The resolution cells that diffuse ground fills. Between points, however many, the profile falls to the floor. */
export function diffuseCells({ reader }: Ground, { byOrder, floor }: Survey): number {
  const levels = diffuseLevels(byOrder[0], DIFFUSE_CELLS * reader.cell, 0.25)
  return levels.filter((level, tap) => level > FILLED * floor[tap]).length / reader.cell
}

/** The peaks that are `threshold` times over the ground beside them, with their energies. */
export function standOuts(ground: Ground, survey: Survey, threshold: number): StandOut[] {
  const { reader, filter, record } = ground
  const { array } = record.frame
  const [levels] = survey.byOrder
  const own = ground.freedom ? levels : ground.withoutRepeats(levels)
  return [...levels.keys()].flatMap((tap) => {
    const level = levels[tap]
    if (!(level > levels[tap - 1] && level >= levels[tap + 1] && own[tap] > threshold * survey.floor[tap]))
      return []
    const place = tap + topOfLobe(levels[tap - 1], level, levels[tap + 1]).offset
    const delaySamples = place - filter.early
    if (delaySamples < -reader.cell || level < threshold * ground.levelAround(delaySamples, levels)) return []
    const amplitudes = survey.steady.map((response) => reader.amplitudeAt(response, place))
    const beam =
      array.antennas > 1
        ? strongestBeam(amplitudes, apertureOf(record.frame), 'real')
        : { amplitude: amplitudes[0] }
    return { delaySamples, dopplerBins: 0, ...beam, energy: level * reader.noiseGain * array.antennas }
  })
}
