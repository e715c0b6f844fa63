/**
 * One model of every card. A packet's estimate at an antenna is the channel times a gain, a phase and a delay of its
 * own. Packets and rows that do not fit that are left out, and of the rest, what the card made is taken off.
 */
import { type HeapArray, part, upload, withScratch } from '../../kernels/heap'
import { dot, energy, scale } from '../../kernels/vector'
import { angleOf, type Complex, minus, plus, polar, scaled, ZERO } from '../../numeric/complex'
import { sum } from '../../numeric/scalar'
import { onesWhere } from '../read/estimates'
import { bandTurns } from './band-turns'
import { type Factor, filledRows, fitFactors, meanOf, stillFactors, withFactor } from './factors'
import { evenScatter } from './scatter'
import { meanValue } from './series'
import { type ChannelFit, sift } from './sift'
import { hasOwnDelays, isOrderly, isSteady, mayHaveSteps, splitFactors } from './steps'
import { strongestDelay, takeOffSharedFilter } from './still-channel'
import { type Axis, timeAxis } from './tones'
import { CHANNEL_ROWS } from './wifi'

const UNITY: Factor = { level: ZERO, slope: ZERO }
/** Where one channel holds less of the packets' energy, their factors may be the beating of strong movers. */
const ONE_CHANNEL = 0.9

export interface Estimates {
  /** Each antenna's subcarriers × packets, near unit size. */
  grids: readonly Float64Array[]
  usedRows: readonly boolean[]
  timesS: Float64Array
  /** Otherwise the packets must show it. */
  hasOwnPhases: boolean
  /** The antenna whose changes are then all taken as the card's. */
  reference: number
  /** The antenna whose strongest path then comes to delay zero. */
  anchor: number
  /** The antennas are used together, for directions. */
  isArray: boolean
  /** The rows are those of a Wi-Fi channel of 40 MHz or more. */
  mayBeTurned: boolean
}

interface Findings {
  hasOwnPhases?: boolean
  hasSteps?: boolean
  isTurned?: boolean
  /** A filter that two antennas share is taken off. */
  isLevelled?: boolean
}

export interface Cleaned extends Findings {
  grids: Float64Array[]
  /** What stands for the transmitted symbols. */
  ones: Float64Array
  timesS: Float64Array
  /** Those that are left out. Rows that the file leaves empty are not among them, but such packets are. */
  oddRows: number[]
  oddPackets: number
}

const over = (a: Factor, b: Factor): Factor => ({
  level: minus(a.level, b.level),
  slope: minus(a.slope, b.slope),
})

function multiply(lines: HeapArray[], factors: Factor[], sign: 1 | -1): void {
  lines.forEach((line, packet) => withScratch(() => line.set(withFactor(line, factors[packet], sign))))
}

function undoTurns(lines: HeapArray[], turns: number[]): void {
  for (const line of lines) {
    turns.forEach((quarters, band) =>
      scale(line, line, polar(1, (-quarters * Math.PI) / 2), band * CHANNEL_ROWS, (band + 1) * CHANNEL_ROWS),
    )
  }
}

/** Whether packets' phases are neither steady nor those of movers. Two free clocks make tones too, but also delays. */
function showsOwnPhases(
  lines: HeapArray[],
  { channel, share }: ChannelFit,
  factors: Factor[],
  axis: Axis,
): boolean {
  const values = lines.map((line) => dot(channel, line))
  return (
    !isSteady(values.map(angleOf)) &&
    (!isOrderly(values, axis) || (share >= ONE_CHANNEL && hasOwnDelays(factors)))
  )
}

/** An array keeps only what its antennas do not share, or the reference's noise would reappear in all as peaks. */
function withoutShared(kept: Factor[][], weights: number[]): Factor[][] {
  const sharedOf = (key: keyof Factor): Complex[] => {
    const means = kept[0].map((_, packet) =>
      kept.map((own, antenna) => scaled(own[packet][key], weights[antenna] / sum(weights))).reduce(plus),
    )
    const usual = meanValue(means)
    return means.map((mean) => minus(mean, usual))
  }
  const [levels, slopes] = [sharedOf('level'), sharedOf('slope')]
  return kept.map((own) =>
    own.map((factor, packet) => over(factor, { level: levels[packet], slope: slopes[packet] })),
  )
}

/** Works in place, on each antenna's packets. */
function takeOffCard(
  antennas: HeapArray[][],
  fits: ChannelFit[],
  axis: Axis,
  estimates: Estimates,
): Findings {
  const { reference, anchor } = estimates
  const channels = fits.map(({ channel }) => channel)
  const turns = estimates.mayBeTurned ? bandTurns(channels[anchor]) : []
  undoTurns([...antennas.flat(), ...channels], turns)

  const starts = antennas.map((lines, antenna) => stillFactors(lines, fits[antenna].factors))
  const hasOwnPhases =
    estimates.hasOwnPhases || showsOwnPhases(antennas[reference], fits[reference], starts[reference], axis)
  const isTurned = turns.some(Boolean)
  const isOneChannel = fits.every(({ share }) => share >= ONE_CHANNEL)
  if (!hasOwnPhases && !(isOneChannel && starts.some(mayHaveSteps))) return { isTurned }
  const fitted = antennas.map((lines, antenna) => {
    if (hasOwnPhases) {
      multiply(lines, starts[antenna], -1)
      evenScatter(lines, starts[antenna], axis)
      multiply(lines, starts[antenna], 1)
    }
    return fitFactors(lines, starts[antenna])
  })
  const splits = fitted.map((fit, antenna) =>
    hasOwnPhases && antenna === reference
      ? { kept: fit.factors.map(() => UNITY), hasSteps: false }
      : splitFactors(fit, hasOwnPhases ? fitted[reference] : undefined, axis),
  )
  const own = splits.map(({ kept }) => kept)
  const kept = hasOwnPhases && estimates.isArray ? withoutShared(own, channels.map(energy)) : own
  antennas.forEach((lines, antenna) => {
    if (!hasOwnPhases && !splits[antenna].hasSteps) return
    const cards = fitted[antenna].factors.map((factor, packet) => over(factor, kept[antenna][packet]))
    multiply(lines, cards, -1)
  })
  const isLevelled =
    hasOwnPhases && anchor !== reference && takeOffSharedFilter(antennas[anchor], antennas[reference])
  if (hasOwnPhases) {
    const delays = new Array<Factor>(axis.places.length).fill(strongestDelay(meanOf(antennas[anchor])))
    for (const lines of antennas) multiply(lines, delays, -1)
  }
  return { hasOwnPhases, hasSteps: splits.some(({ hasSteps }) => hasSteps), isTurned, isLevelled }
}

export function cleanEstimates(estimates: Estimates): Cleaned {
  return withScratch(() => {
    const { usedRows, timesS } = estimates
    const height = usedRows.length
    const linesOf = (grid: Float64Array): HeapArray[] => {
      const all = upload(grid)
      return Array.from(timesS, (_, packet) => part(all, packet * height, height))
    }
    const mask = onesWhere(estimates.grids, usedRows)
    const ones = linesOf(mask)
    const grids = estimates.grids.map((grid) => linesOf(grid.map((value, index) => value * mask[index & ~1])))
    const measured = {
      rows: filledRows(meanOf(ones)),
      packets: [...ones.keys()].filter((packet) => ones[packet].some(Boolean)),
    }
    const { rows, packets, fits } = sift(grids, measured, timesS, estimates.hasOwnPhases)
    const oddRows = measured.rows.filter((row) => !rows.includes(row))
    for (const line of ones) for (const row of oddRows) line[2 * row] = 0

    const antennas = grids.map((lines) => packets.map((packet) => lines[packet]))
    const axis = timeAxis(Float64Array.from(packets, (packet) => timesS[packet]))
    const findings = fits && takeOffCard(antennas, fits, axis, estimates)
    const joined = (lines: HeapArray[]): Float64Array => {
      const grid = new Float64Array(mask.length)
      for (const packet of packets) grid.set(lines[packet], 2 * height * packet)
      return grid
    }
    return {
      ...findings,
      grids: grids.map(joined),
      ones: joined(ones),
      timesS,
      oddRows,
      oddPackets: timesS.length - packets.length,
    }
  })
}
