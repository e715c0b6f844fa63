/** What was run and what came of it, in sentences that are computed from the results. */
import { toDb } from '../../core/numeric/decibels'
import {
  type Detection,
  type FrameResult,
  isFalseAlarm,
  type Limit,
  type MethodResult,
} from '../../core/results/frame-result'
import type { Tracking } from '../../core/results/tracks'
import { hasSiteEchoes, type Scenario } from '../../core/scenario/scenario'
import { crossSectionM2 } from '../../core/simulation/link-budget'
import { predict } from '../../core/theory/predict'
import { coverage } from '../../core/waveform/coverage'
import type { FramePlace } from '../project/capture-item'
import { bestLabel, foundObjects, rankedLabels, withMovers } from '../tables/found-objects'
import { floorName, isMisfit } from '../tables/limits'
import { objectName, shapeClauses } from '../tables/objects'
import { listed, sharedClauses } from '../../core/messages/lists'
import { counted, fixed, isLevel, level, prefixed, significant } from '../../core/messages/numbers'
import { targetName } from '../text/target-name'

type Result = MethodResult & { label: string }

/** More targets than this are counted and not named. */
const MAX_NAMED = 4
/** Two levels closer than this are said to be the same. */
const NEAR_DB = 3

const CAUSES: Record<Limit['cause'], string> = {
  noise: 'noise',
  prefix: 'interference from past the prefix',
  qam: "the symbols' uneven power",
  amplifier: "the amplifier's distortion",
  ripple: 'ripple',
  image: 'the I/Q image',
  dc: 'the DC offset',
  ground: 'the ground',
  phaseNoise: 'phase noise',
  clock: "the receiver's clock",
  tone: 'an interfering tone',
  clicks: 'clicks',
  gainStep: 'a step in gain',
  otherCell: 'another transmitter',
  unexplained: 'something that no model of FarEcho explains',
}

const MISFIT = 'what its fit leaves, which is not noise'

const INTERFERERS: Limit['cause'][] = ['tone', 'clicks', 'otherCell']
const NOT_THE_RADIO: Limit['cause'][] = ['noise', 'prefix', 'qam', 'ground', 'unexplained', ...INTERFERERS]

const metres = (rangeM: number): string => `${significant(rangeM, rangeM < 1000 ? 3 : 4)} m`
const shareText = (some: number, all: number): string =>
  some < all ? `${some} of the ${all}` : all === 2 ? 'both' : `all ${all}`
const falseAlarms = ({ detections }: Result): number => detections.filter(isFalseAlarm).length

export function waveformText({ waveform, array }: Scenario, isEstimates = false): string {
  const { subcarriers, spacingHz, symbols, cpSamples, carrierHz } = waveform
  const antennas = array && array.antennas > 1 ? `, on ${array.antennas} antennas` : ''
  const prefix = isEstimates ? 'as channel estimates' : `with a prefix of ${counted(cpSamples, 'sample')}`
  return `${subcarriers} subcarriers of ${prefixed(spacingHz, 'Hz')} × ${counted(symbols, isEstimates ? 'packet' : 'symbol')} at ${prefixed(carrierHz, 'Hz')}, ${prefix}${antennas}`
}

function ranked(frame: FrameResult): Result[] {
  return rankedLabels(frame).map((label) => ({ ...frame.methods[label], label }))
}

function foundText({ targets }: Scenario, missed: number[]): string {
  const names = (isMissed: boolean): string =>
    listed(
      targets.flatMap((target, index) =>
        missed.includes(index) === isMissed ? targetName(target, index) : [],
      ),
    )
  const found = targets.length - missed.length
  if (targets.length === 1) return found ? `found ${names(false)}` : `missed ${names(true)}`
  if (missed.length === 0)
    return found <= MAX_NAMED ? `found every target (${names(false)})` : `found all ${found} targets`
  if (found === 0) return 'found no target'
  if (found <= Math.min(MAX_NAMED, missed.length)) return `found only ${names(false)}`
  return missed.length <= MAX_NAMED
    ? `found all but ${names(true)}`
    : `found ${found} of ${targets.length} targets`
}

function placeText({ rangeM, velocityMps, azimuthDeg, heightM }: Detection): string {
  const azimuth = azimuthDeg === undefined ? [] : [`${fixed(azimuthDeg, 1)}°`]
  const height = heightM === undefined ? [] : [`${fixed(heightM, 1)} m high`]
  return listed([`${fixed(rangeM, 1)} m`, `${fixed(velocityMps, 1)} m/s`, ...azimuth, ...height])
}

function detectionSentence(scenario: Scenario, frame: FrameResult, results: Result[]): string {
  const isScored = scenario.targets.length > 0
  const predicate = (result: Result): string => {
    const count = result.detections.length
    if (!isScored) return `detected ${count === 0 ? 'nothing' : count === 1 ? '1 echo' : `${count} echoes`}`
    const alarms = falseAlarms(result)
    return (
      foundText(scenario, result.missed ?? []) +
      (alarms > 0 ? `, with ${counted(alarms, 'false alarm')}` : '')
    )
  }
  const clauses = sharedClauses(results.map((result) => [result.label, predicate(result)])).join('; ')
  const [strongest] = isScored ? [] : results[0].detections
  if (!strongest) return `${clauses}.`
  const [first] = foundObjects(
    frame,
    results[0].label,
    frame.coverage ?? coverage(scenario.waveform),
  ).detections
  const mover = first === strongest ? '' : `; the strongest that moves, at ${placeText(first)}`
  return `${clauses}. The strongest lies at ${placeText(strongest)}${mover}.`
}

/** The bodies and rotors of the best method that tells any. */
function objectSentence({ targets }: Scenario, results: Result[]): string | undefined {
  const isShaped = (detection: Detection): boolean => shapeClauses(detection).length > 0
  const result = results.find(({ detections }) => detections.some(isShaped))
  if (!result) return undefined
  const clauses = result.detections
    .filter(isShaped)
    .map((detection) => `${objectName(detection, targets)} ${listed(shapeClauses(detection))}`)
  const rest = clauses.length > MAX_NAMED ? `; and ${clauses.length - MAX_NAMED} more are no points` : ''
  return `By ${result.label}, ${clauses.slice(0, MAX_NAMED).join('; ')}${rest}.`
}

function simulatedPrefixSentence(scenario: Scenario, best: Result | undefined): string | undefined {
  const { targets, protectedRangeM, sinrDb } = predict(scenario)
  const reach = `The prefix protects ${metres(protectedRangeM)}`
  const beyond = targets.filter(({ excess }) => excess > 0).length
  if (targets.length === 0) return undefined
  if (beyond === 0) return `${reach}, and costs nothing here: no target lies further.`
  const worst = targets.reduce((a, b) => (b.lossDb > a.lossDb ? b : a))
  const name = targetName(scenario.targets[targets.indexOf(worst)], targets.indexOf(worst))
  const who =
    targets.length === 1
      ? `${name} lies`
      : `${shareText(beyond, targets.length)} targets ${beyond === 1 ? 'lies' : 'lie'}`
  const cost =
    worst.excess >= 1 || !isLevel(worst.lossDb)
      ? `leaves ${name} no peak in a plain DFT map`
      : `costs ${name} ${level(worst.lossDb)} dB of peak over floor in a plain DFT map`
  const gain =
    best && isLevel(best.sinrDb) && isLevel(sinrDb) && best.sinrDb - sinrDb > NEAR_DB
      ? `, and leaves an SINR of ${level(sinrDb)} dB, which ${best.label} raises to ${level(best.sinrDb)} dB`
      : ''
  return `${reach}, and ${who} further. By theory that ${cost}${gain}.`
}

function simulatedLimitSentence(scenario: Scenario, { label, floorDb }: Result): string | undefined {
  if (floorDb === undefined) return undefined
  if (floorDb < NEAR_DB) {
    return scenario.noise
      ? `Noise limits the result: the floor of ${label} lies within ${fixed(Math.max(0.1, Math.abs(floorDb)), 1)} dB of it.`
      : `No noise was simulated, and the floor of ${label} lies ${floorDb < 0 ? 'below' : 'near'} where it would be.`
  }
  const { modulation, interference } = predict(scenario).floorTermsDb
  const explains = (termDb: number): boolean => Math.abs(termDb - floorDb) < NEAR_DB
  const floor = `the floor of ${label} lies ${level(floorDb)} dB over the noise`
  const [cause, termDb] =
    modulation > interference || !explains(interference)
      ? [CAUSES.qam, modulation]
      : [CAUSES.prefix, interference]
  if (explains(termDb))
    return `What limits the result is ${cause}: ${floor}, and theory gives ${level(termDb)} dB for that alone.`
  const isImpaired = hasSiteEchoes(scenario) || Object.values(scenario.impairments).some(Boolean)
  return `Noise is not the limit: ${floor}, from ${isImpaired ? 'the impairments or ' : ''}echoes that it leaves uncancelled.`
}

function recordedPrefixSentence(
  { waveform }: Scenario,
  frame: FrameResult,
  results: Result[],
): string | undefined {
  const [best] = results
  const known = best.detections.filter(({ excess }) => excess !== undefined)
  if (known.length === 0) return undefined
  const reach = `The prefix protects ${metres(coverage(waveform).protectedRangeM)}`
  const late = known.filter(({ excess }) => excess! > 0)
  if (late.length === 0)
    return `${reach}, and costs nothing here: no echo that ${best.label} found overruns it.`
  const excess = Math.min(1, late[0].excess!)
  const loss = excess < 1 ? `${level(-toDb((1 - excess) ** 2))} dB of its peak` : 'its whole peak'
  const [lifted] = results.flatMap(({ label, limits = [] }) =>
    limits.flatMap(({ cause, beforeDb }) => (cause === 'prefix' ? { label, beforeDb } : [])),
  )
  const floor =
    isLevel(lifted?.beforeDb) && lifted.beforeDb > 0
      ? `, whose floor such echoes lift to ${level(lifted.beforeDb)} dB over the ${floorName(frame, lifted.label)}`
      : ''
  const who =
    known.length === 1
      ? `the echo of ${best.label} overruns it. It`
      : `${shareText(late.length, known.length)} echoes of ${best.label} ${late.length === 1 ? 'overruns it. That one' : 'overrun it. The strongest of them'}`
  return `${reach}, and ${who} loses ${loss} in a plain DFT map${floor}.`
}

function recordedLimitSentence(frame: FrameResult, results: Result[]): string {
  const measured = results.find(({ limits }) => limits?.length)
  const { label, dynamicRangeDb, limits } = measured ?? results[0]
  const plain = results.find((result) => result.method === 'dft' && result.label !== label)
  const against =
    plain && isLevel(plain.dynamicRangeDb)
      ? `, against ${level(plain.dynamicRangeDb)} dB for ${plain.label}`
      : ''
  const range = isLevel(dynamicRangeDb)
    ? `The map of ${label} has ${level(dynamicRangeDb)} dB from peak to median${against}`
    : `The map of ${label} has no floor`
  if (!limits && isMisfit(frame, label)) return `${range}. What limits it is ${MISFIT}.`
  if (!limits) return `${range}; no method here measured what limits that.`
  const worst = limits.reduce((a, b) => (b.afterDb > a.afterDb ? b : a))
  const over = (levelDb: number): string => `at ${level(levelDb)} dB over the ${floorName(frame, label)}`
  const residual = isMisfit(frame, label) ? MISFIT : CAUSES.noise
  const limit = worst.cause === 'noise' ? residual : `${CAUSES[worst.cause]}, ${over(worst.afterDb)}`
  const [flaw] = limits
    .filter(({ cause }) => !NOT_THE_RADIO.includes(cause))
    .sort((a, b) => b.beforeDb - a.beforeDb)
  const bench =
    flaw?.beforeDb > 0
      ? `; unfitted, the radio's worst flaw would be ${CAUSES[flaw.cause]}, ${over(flaw.beforeDb)}`
      : ''
  const interferers = INTERFERERS.flatMap((cause) => {
    const count = limits.filter((other) => other.cause === cause).length
    return count === 0 ? [] : cause === 'tone' && count > 1 ? `${count} interfering tones` : CAUSES[cause]
  })
  const others = interferers.length > 0 ? ` The frame holds ${listed(interferers)}.` : ''
  return `${range}. What limits it is ${limit}${bench}.${others}`
}

/** Which targets each method found, what the short prefix cost, and what limits the result. */
export function runFinding(scenario: Scenario, frame: FrameResult, isCapture: boolean): string[] {
  const results = ranked(frame)
  if (results.length === 0) return ['No method could run on this frame.']
  // A sufficient prefix is a reference, and not what the scenario's radio can have.
  const best = results.find(
    ({ label }) => !scenario.methods.some((entry) => entry.label === label && entry.sufficientCp),
  )
  const rest = isCapture
    ? [recordedPrefixSentence(scenario, frame, results), recordedLimitSentence(frame, results)]
    : [
        simulatedPrefixSentence(scenario, best),
        best && (best.limits?.length || isMisfit(frame, best.label))
          ? recordedLimitSentence(frame, best.limits?.length ? results : [best])
          : best && simulatedLimitSentence(scenario, best),
      ]
  return [
    detectionSentence(scenario, frame, results),
    ...[objectSentence(scenario, results), ...rest].flatMap((sentence) => sentence ?? []),
  ]
}

/** Of a recording, whose other sentences are about one frame. */
export function moverFinding({ waveform }: Scenario, frames: FrameResult[], places: FramePlace[]): string[] {
  const label = bestLabel(frames[0])
  if (places.length === 0 || label === undefined) return []
  const moving = withMovers(frames, label, coverage(waveform)).map((at) => prefixed(places[at].timeS, 's', 3))
  if (moving.length === 0) return [`${label} sees nothing move in any of the ${frames.length} frames.`]
  const when = moving.length === 1 ? `at ${moving[0]}` : `from ${moving[0]} to ${moving.at(-1)}`
  return [`${label} sees something move in ${shareText(moving.length, frames.length)} frames, ${when}.`]
}

/** What gives the targets their strengths, where the radar equation does. */
export function budgetText({ targets, radio }: Scenario): string {
  const sized = targets.flatMap((target, index) => {
    const rcsM2 = crossSectionM2(target)
    return rcsM2 === undefined ? [] : `${targetName(target, index)} ${significant(rcsM2)} m²`
  })
  if (sized.length === 0) return ''
  const sections = sized.length <= MAX_NAMED ? ` Cross-sections: ${sized.join(', ')}.` : ''
  return ` The radio sends ${significant(radio.txPowerDbm)} dBm, with gains of ${significant(radio.txGainDbi)} dBi out and ${significant(radio.rxGainDbi)} dBi back.${sections}`
}

export function trackFinding(tracking: Tracking | undefined): string[] {
  if (!tracking) return []
  const clauses = sharedClauses(
    Object.entries(tracking.tracks).map(([label, tracks]) => {
      const score = tracking.scores?.[label]
      return [
        label,
        `gave ${counted(tracks.length, 'track')}${score ? `, with a GOSPA of ${metres(score.gospaM)}` : ''}`,
      ]
    }),
  )
  return [`Over ${counted(tracking.moments.length, 'frame')}, ${clauses.join('; ')}.`]
}
