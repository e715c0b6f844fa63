/** From each antenna's amplitude to echoes with directions. */
import type { Aperture } from '../geometry/aperture'
import { type Beam, type Reach, strongestBeam } from '../geometry/beams'
import { freedomOf } from '../geometry/direction'
import { angleOf, type Complex, minus, polar, powerOf, times } from '../numeric/complex'
import type { Echo } from '../waveform/steering'
import { type Finding, meanPower } from './peak'

/** A second direction must be this strong, so that it is no error in the antennas' gains. */
const SECOND_SHARE = 0.1
/** And the two must leave no more than this of the first, or than the threshold. */
const UNEXPLAINED_SHARE = 0.01
const SWEEPS = 24

export function lessBeams(amplitudes: Complex[], beams: Beam[]): Complex[] {
  return amplitudes.map((value, antenna) =>
    beams.reduce(
      (rest, { amplitude, direction }) => minus(rest, times(amplitude, polar(1, direction.phases[antenna]))),
      value,
    ),
  )
}

/** So many plane waves, each fitted in turn to what the others leave. */
export function planeWaves(amplitudes: Complex[], count: number, aperture: Aperture, reach: Reach): Beam[] {
  const waves: Beam[] = []
  while (waves.length < count) waves.push(strongestBeam(lessBeams(amplitudes, waves), aperture, reach))
  for (let turn = 0; count > 1 && turn < SWEEPS * count; turn++) {
    waves.shift()
    waves.push(strongestBeam(lessBeams(amplitudes, waves), aperture, reach))
  }
  return waves
}

/** One beam, or two where one leaves much that a second explains. */
function beamsOf(amplitudes: Complex[], aperture: Aperture, threshold: number): Beam[] {
  const only = strongestBeam(amplitudes, aperture, 'real')
  const power = powerOf(only.amplitude)
  if (
    amplitudes.length < 2 + freedomOf(aperture) ||
    meanPower(lessBeams(amplitudes, [only])) < Math.max(threshold, SECOND_SHARE * power)
  )
    return [only]

  const [first, second] = planeWaves(amplitudes, 2, aperture, 'real')
  const left = meanPower(lessBeams(amplitudes, [first, second]))
  const weaker = Math.min(powerOf(first.amplitude), powerOf(second.amplitude))
  return weaker > threshold && left < Math.max(threshold, UNEXPLAINED_SHARE * power)
    ? [first, second]
    : [only]
}

/** One echo with all of the amplitudes' power. A real array follows a beam only roughly; its wavefront has the rest. */
export function withWavefront(
  amplitudes: Complex[],
  { amplitude, direction }: Beam,
): Beam & Pick<Echo, 'wavefront'> {
  const [size, angle] = [Math.sqrt(meanPower(amplitudes)), angleOf(amplitude)]
  if (size === 0) return { amplitude, direction }
  const wavefront = amplitudes.map((value, antenna) =>
    times(value, polar(1 / size, -angle - direction.phases[antenna])),
  )
  return { amplitude: polar(size, angle), direction, wavefront }
}

export function echoesOf(
  { peak, threshold, alias, mayBeAlias, wasMasked }: Finding,
  aperture: Aperture,
): Echo[] {
  const { delaySamples, dopplerBins, amplitudes } = peak
  if (amplitudes.length === 1)
    return [{ delaySamples, dopplerBins, amplitude: amplitudes[0], alias, mayBeAlias, wasMasked }]
  const position = { delaySamples, dopplerBins, alias, mayBeAlias, wasMasked }
  const beams = beamsOf(amplitudes, aperture, threshold)
  return beams.map((beam) => ({
    ...position,
    ...(beams.length === 1 ? withWavefront(amplitudes, beam) : beam),
  }))
}
