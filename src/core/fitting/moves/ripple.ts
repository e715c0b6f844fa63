/** Exchanges between a ripple in the radio and the weak echoes that it would make of the strongest path. */
import type { Term } from '../../channel/radio/flaw'
import { flatRipple, rippleReach, type RippleTerm } from '../../channel/radio/ripple'
import { powerOf, times } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import type { Echo, Position } from '../../waveform/steering'
import { uncertaintyOf } from '../likelihood/covariance'
import type { FoundEcho } from '../method'
import { companionsOf, isMuchWeaker, keepsWith } from '../scene/companions'
import type { Family, Scene } from '../scene/scene'

/** The mean of |H − 1|² that is expected of a ripple when no companion suggests one. */
const USUAL_RIPPLE = 0.003
/** A ripple's peak counts once it stands this far over the noise, as a detection would. */
const LEAST_COPY = 20

export function leastCopyPower({ radio, record, points }: Scene): number {
  return (LEAST_COPY * radio.noisePower) / (record.frame.array.antennas * points.ambiguity.energyAt(0))
}

/** The echoes that the ripple makes of a path. */
export function rippleCopies(scene: Scene, path: Echo): Echo[] {
  const { radio } = scene
  const ripple = radio.term('ripple') as RippleTerm | undefined
  const copies = ripple?.copies(radio.band, leastCopyPower(scene) / powerOf(path.amplitude)) ?? []
  return copies.map(({ lag, weight }) => ({
    delaySamples: path.delaySamples + lag,
    dopplerBins: path.dopplerBins,
    direction: path.direction,
    amplitude: times(path.amplitude, weight),
  }))
}

function exposedEchoes(scene: Scene): (FoundEcho & { index: number })[] {
  return scene.echoes
    .map((echo, index) => ({
      ...echo,
      index,
      uncertainty: uncertaintyOf(scene.points.fit, index, scene.noisePower),
    }))
    .filter((echo) => scene.radio.isExposed(echo))
}

function without(scene: Scene, gone: { index: number }[]): Scene['echoes'] {
  return scene.echoes.filter((_, index) => gone.every((echo) => echo.index !== index))
}

/** A ripple, in place of the strongest path's companions or of a peak beside it that no echo fits. */
export function rippleBirths(tried: (term: Term) => Term): (misfits: Position[]) => Family {
  // The companions that a ripple last failed to replace.
  let kept = 0
  return (misfits) =>
    function* (scene) {
      const { radio, points, record } = scene
      // Unknown data leave too high a floor for any other path to confirm a ripple.
      if (!points.renderer.reload || record.pilotSymbols) return
      const found = exposedEchoes(scene)
      const [strongest] = companionsOf(record.frame, found)
      if (!strongest) return
      const [path, companions] = strongest
      const isStuck = misfits.some(
        ({ delaySamples, dopplerBins }) =>
          Math.abs(delaySamples - path.delaySamples) < rippleReach(radio.band) &&
          Math.abs(dopplerBins - path.dopplerBins) < 0.5,
      )
      // Several comparable echoes there are multipath, and it takes long to find that out by trying.
      const comparable = found.filter(
        (echo) => !isMuchWeaker(echo, path) && keepsWith(record.frame, echo, path),
      )
      if ((companions.length <= kept && !isStuck) || (comparable.length > 2 && points.streams(found.length)))
        return
      const power = sum(companions.map(({ amplitude }) => powerOf(amplitude))) / powerOf(path.amplitude)
      const stands = yield {
        echoes: without(scene, companions),
        terms: [...radio.terms, tried(flatRipple(radio.band, power || USUAL_RIPPLE))],
      }
      if (!stands) kept = companions.length
    }
}

/** The strongest path's copies as echoes, in place of the ripple and of the echoes that undo it on other paths. */
export const rippleDeath: Family = function* (scene) {
  const { radio, record, points } = scene
  if (!radio.term('ripple')) return
  const [strongest, ...others] = companionsOf(record.frame, exposedEchoes(scene))
  if (others.length === 0) return
  const copies = rippleCopies(scene, strongest[0])
  const lags = copies.map(({ delaySamples }) => delaySamples - strongest[0].delaySamples)
  const undoing = others.flatMap(([path, companions]) =>
    companions.filter(({ delaySamples }) =>
      lags.some((lag) => Math.abs(delaySamples - path.delaySamples - lag) < points.settings.delayCell / 2),
    ),
  )
  if (undoing.length > 0)
    yield {
      echoes: [...without(scene, undoing), ...copies],
      terms: radio.terms.filter(({ name }) => name !== 'ripple'),
    }
}
