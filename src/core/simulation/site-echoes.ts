/** The leakage and the ground's mean power at each delay, which the simulator draws from and the theory counts. */
import { baselineOf } from '../geometry/paths'
import { reflectivityDb } from '../geometry/site'
import { lengthOf } from '../geometry/vector'
import { smallCache } from '../numeric/cache'
import { fromDb, toDb } from '../numeric/decibels'
import { sum } from '../numeric/scalar'
import { clutterReachM, type Impairments } from '../scenario/impairments'
import type { Scenario } from '../scenario/scenario'
import { metresPerSample } from '../waveform/coverage'
import { recordSamples } from '../waveform/schedule'
import { noisePowerDbm, radarEquation } from './link-budget'

export type Surroundings = Pick<Scenario, 'waveform' | 'site' | 'radio' | 'impairments'>

/** The ground is summed over spokes, in rings no wider than this share of their range, or of a cell if it is bistatic. */
const SUM = { spokes: 72, spokesInBeam: 3, ofRange: 1 / 50, ofCell: 1 / 4 }
/** The radio horizon over an earth of 4/3 its radius, for each √m of height. */
const HORIZON_M = 4120

/** Terrain reaches to the horizon, or to the end of the unambiguous delays. */
function terrainReachM({ waveform, site, impairments }: Surroundings): number {
  const lastM = (waveform.subcarriers - 1) * metresPerSample(waveform)
  return impairments.clutterRangeM ?? Math.min(lastM, HORIZON_M * Math.sqrt(site.heightM ?? 0))
}

function tapsTo(reachM: number, { waveform }: Surroundings): number {
  return Math.min(recordSamples(waveform), Math.floor(reachM / metresPerSample(waveform) + 1e-9) + 1)
}

/** A patch of area A has the cross-section γ·A·√(sin ψ_r · sin ψ_t), for the grazing angles ψ of its two legs. */
function terrainPowers(setting: Surroundings, gammaDb: number): Float64Array {
  const { waveform, radio, site } = setting
  const { heightM = 0 } = site
  const [cellM, baseline] = [metresPerSample(waveform), baselineOf(site)]
  const directM = lengthOf(baseline)
  const snrOf = radarEquation(waveform, radio, site)
  const powers = new Float64Array(tapsTo(terrainReachM(setting), setting))
  const spokes = Math.max(SUM.spokes, Math.ceil((SUM.spokesInBeam * 360) / (site.beamwidthDeg ?? 360)))
  const spoke = (2 * Math.PI) / spokes
  const ways = Array.from({ length: spokes }, (_, at) => [Math.cos(spoke * at), Math.sin(spoke * at)])
  const gamma = fromDb(gammaDb)
  for (let nearM = heightM; nearM < powers.length * cellM + directM;) {
    const edgeM = (Math.floor(nearM / cellM + 0.5 + 1e-9) + 0.5) * cellM
    const widthM =
      directM > 0
        ? Math.min(SUM.ofRange * nearM, SUM.ofCell * Math.max(cellM, directM / powers.length))
        : Math.min(SUM.ofRange * nearM, edgeM - nearM)
    const backM = nearM + widthM / 2
    const levelM = Math.sqrt(backM ** 2 - heightM ** 2)
    for (const [cos, sin] of ways) {
      const offset = [levelM * cos, levelM * sin, -heightM] as const
      const outM = Math.hypot(offset[0] - baseline[0], offset[1] - baseline[1], heightM + baseline[2])
      const tap = Math.round((backM + outM - directM) / 2 / cellM)
      const grazing = Math.sqrt((heightM * (heightM + baseline[2])) / (backM * outM))
      if (tap < powers.length && grazing > 0)
        powers[tap] += snrOf(offset, gamma * grazing * backM * widthM * spoke)
    }
    nearM += widthM
  }
  return powers
}

const terrains = smallCache<Float64Array>(8)

/** Each whole delay's share of stated clutter, up to a scale. */
function clutterShape(setting: Surroundings): Float64Array {
  const { waveform, impairments } = setting
  const { clutterNearM = 0, clutterFalloff = 0 } = impairments
  const taps = tapsTo(clutterReachM(waveform, impairments), setting)
  const nearest = Math.min(taps - 1, Math.round(clutterNearM / metresPerSample(waveform)))
  return Float64Array.from({ length: taps }, (_, tap) =>
    tap < nearest ? 0 : Math.max(1, tap) ** -clutterFalloff,
  )
}

/** The ground's mean power at each whole delay, over the noise. It is empty where there is no ground. */
export function groundPowers(setting: Surroundings): Float64Array {
  const { waveform, site, radio, impairments } = setting
  const gammaDb = reflectivityDb(site)
  if (gammaDb !== undefined) {
    const grid = [waveform.carrierHz, metresPerSample(waveform), tapsTo(terrainReachM(setting), setting)]
    const key = JSON.stringify([grid, noisePowerDbm(waveform, radio), site, radio])
    return terrains(key, () => terrainPowers(setting, gammaDb))
  }
  if (impairments.clutterDb === undefined) return new Float64Array(0)
  const shape = clutterShape(setting)
  const scale = fromDb(impairments.clutterDb) / sum(shape)
  return shape.map((share) => share * scale)
}

/** The scenario's impairments, with those that its site and its isolation amount to. */
export function impairmentsOf(setting: Surroundings): Impairments {
  const { waveform, site, radio } = setting
  const impairments = { ...setting.impairments }
  if (radio.isolationDb !== undefined)
    impairments.leakageDb = radio.txPowerDbm - radio.isolationDb - noisePowerDbm(waveform, radio)
  if (site.windMps !== undefined) impairments.windMps = site.windMps
  const power = reflectivityDb(site) === undefined ? 0 : sum(groundPowers(setting))
  if (power === 0) return impairments
  return { ...impairments, clutterDb: toDb(power), clutterRangeM: terrainReachM(setting) }
}
