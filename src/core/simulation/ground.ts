/** The simulated ground: Rayleigh patches at each sample of delay, each with a direction, a steady part and a sway. */
import { seesBehind } from '../geometry/aperture'
import { directionTo } from '../geometry/direction'
import { complexes, type HeapArray, part, zeros } from '../kernels/heap'
import { addScaled, multiply } from '../kernels/vector'
import { ONE, polar } from '../numeric/complex'
import { fromDb } from '../numeric/decibels'
import type { RandomStream } from '../numeric/random'
import { sum } from '../numeric/scalar'
import { clutterReachM } from '../scenario/impairments'
import type { Scenario } from '../scenario/scenario'
import { metresPerSample } from '../waveform/coverage'
import { recordSamples } from '../waveform/schedule'
import { SWAY_LINES, swayOf } from './wind'

type Setting = Pick<Scenario, 'waveform' | 'array' | 'site' | 'impairments'>

/** An array sees this many patches at each delay, within this azimuth unless it sees all round. One antenna sees only their sum. */
const PATCHES = { count: 6, azimuthDeg: 60 }

export interface Ground {
  /** Its delays are the whole samples below this. */
  taps: number
  /** The Doppler shift over which the sway's spectrum falls by e. */
  widthHz: number
  /** Each antenna's impulse response at a time, one after another, in new scratch memory. */
  responsesAt(timeS: number): HeapArray
}

function sizeOf({ waveform, array, impairments }: Setting): { taps: number; patches: number } {
  const reach = Math.floor(clutterReachM(waveform, impairments) / metresPerSample(waveform) + 1e-9)
  const taps = Math.min(recordSamples(waveform), reach + 1)
  return { taps, patches: taps * (array.antennas > 1 ? PATCHES.count : 1) }
}

/** What the sway's amplitudes and the patches' gains take. */
export function swayBytes(setting: Setting): number {
  const { clutterDb, windMps } = setting.impairments
  if (clutterDb === undefined) return 0
  return 16 * sizeOf(setting).patches * ((windMps ? SWAY_LINES : 0) + setting.array.antennas - 1)
}

/** Each patch's share of the power. Patch i lies at the delay i mod `taps`. */
function sharesOf(setting: Setting, random: RandomStream): Float64Array {
  const { clutterNearM = 0, clutterFalloff = 0, clutterSpreadDb = 0 } = setting.impairments
  const { taps, patches } = sizeOf(setting)
  const nearest = Math.min(taps - 1, Math.round(clutterNearM / metresPerSample(setting.waveform)))
  const byDelay = Float64Array.from({ length: taps }, (_, tap) =>
    tap < nearest ? 0 : Math.max(1, tap) ** -clutterFalloff * fromDb(clutterSpreadDb * random.gaussian(2).re),
  )
  const total = (sum(byDelay) * patches) / taps
  return Float64Array.from({ length: patches }, (_, patch) => byDelay[patch % taps] / total)
}

/** The draws do not depend on the wind or on the power, so a sweep of either keeps its ground. */
export function drawGround(setting: Setting, power: number, random: RandomStream): Ground {
  const { waveform, array, impairments } = setting
  const { taps, patches } = sizeOf(setting)
  const drawAmplitudes = (): HeapArray => {
    const amplitudes = zeros(patches)
    random.addNoise(amplitudes, power)
    return amplitudes
  }
  const steady = drawAmplitudes()
  const gains = Array.from({ length: array.antennas }, () => complexes(patches))
  const widestDeg = seesBehind(setting) ? 180 : PATCHES.azimuthDeg
  sharesOf(setting, random).forEach((share, patch) => {
    const rangeM = (patch % taps) * metresPerSample(waveform)
    const azimuthDeg = random.uniform(-widestDeg, widestDeg)
    const direction = directionTo(setting, { rangeM, azimuthDeg, heightM: 0 })
    gains.forEach((own, antenna) => {
      const { re, im } = polar(Math.sqrt(share), direction?.phases[antenna] ?? 0)
      own[2 * patch] = re
      own[2 * patch + 1] = im
    })
  })
  const { steadyShare, widthHz, lines } = swayOf(impairments.windMps ?? 0, waveform.carrierHz, random)
  const parts = [
    { hertz: 0, share: steadyShare, amplitudes: steady },
    ...lines.map((line) => ({ ...line, amplitudes: drawAmplitudes() })),
  ]

  function responsesAt(timeS: number): HeapArray {
    const [responses, now, seen] = [zeros(array.antennas * taps), zeros(patches), complexes(patches)]
    for (const { hertz, share, amplitudes } of parts)
      addScaled(now, amplitudes, polar(Math.sqrt(share), 2 * Math.PI * hertz * timeS))
    for (let antenna = 0; antenna < array.antennas; antenna++) {
      multiply(seen, now, gains[antenna])
      for (let first = 0; first < patches; first += taps)
        addScaled(part(responses, antenna * taps, taps), part(seen, first, taps), ONE)
    }
    return responses
  }
  return { taps, widthHz, responsesAt }
}
