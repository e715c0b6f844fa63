/**
 * Finds breaks in a frame's timing. When L samples are lost, every echo comes L samples earlier from then on, so the
 * whole delay profile jumps by a whole number. Profiles suggest where and by how much. A jump is accepted if undoing it
 * sharpens the range-Doppler map, and by more than undoing a steady drift would.
 */
import { withScratch } from '../../kernels/heap'
import { sum } from '../../numeric/scalar'
import { sharesBand } from './contents'
import { findFarJump } from './far-jump'
import { clearShift, mismatch, OVER_NOISE, type Shape, shapeOf } from './profiles'
import { sharpnessOver } from './sharpness'
import type { Profile, Recorded, Survey } from '../survey'

export interface Jump {
  /** The break lies in this symbol or just before it. */
  symbol: number
  /** How much later the echoes come after it. Absent if they are out of sight on one side. */
  samples?: number
  /** False where targets that beat against each other might look the same. */
  isPlain: boolean
}

/** A suspected break, with the profiles on each side of it, nearest first. */
interface Suspect {
  symbol: number
  sides: Profile[][]
  span: number
}

/** How many symbols on each side of a break are compared. More of them show a weaker echo, and even out beats. */
const SPANS = [2, 8, 24]
/** A jump must show between the nearest symbols, and between some more. */
const ABRUPT_SPANS = [1, 5]
const WATCHED_LAGS = 48
const CANDIDATES = 3
/** A suspected jump must leave this many times less of the profiles unexplained than no jump does. */
const CLEARLY = 3
const HINTED = 1.2
/** Undoing a jump must sharpen the map by this factor, if the profiles show it clearly and if they only hint at it. */
const SHARPER = { clear: 1.01, hinted: 1.15 }
/** An echo with less of its former power is gone. */
const GONE = 0.05
/** The symbols on each side of a jump whose map confirms it. */
const CONFIRMING = { profiles: 24, symbols: 128 }
/** A jump is plain if it explains this many times more than it leaves, over each of these spans, with symbols to spare. */
const PLAIN = { times: 6, spans: [2, 4, 7], profiles: 3 }

/** In samples a frame. A faster drift has a warning of its own. */
const MOST_DRIFTED = 8

/** The places, as indices of the first profile after them, where `span` symbols differ most from the next. */
function likelyPlaces(tracks: Float64Array[], span: number): number[] {
  const count = tracks[0].length - 1
  const contrasts = Array.from({ length: count }, (_, place) => {
    const first = Math.max(0, place - span)
    const end = Math.min(count, place + span)
    if (place === 0) return 0
    let steps = 0
    for (const sums of tracks)
      steps +=
        ((sums[place] - sums[first]) / (place - first) - (sums[end] - sums[place]) / (end - place)) ** 2
    return (steps * (place - first) * (end - place)) / (end - first)
  })
  return [...contrasts.keys()]
    .filter((place) => contrasts[place] > contrasts[place - 1] && !(contrasts[place + 1] > contrasts[place]))
    .sort((a, b) => contrasts[b] - contrasts[a])
    .slice(0, CANDIDATES)
}

/** For each of the strongest lags, the running sum of its power over the symbols. */
function tracksOf(profiles: readonly Profile[], { levels }: Shape): Float64Array[] {
  const lags = [...levels.keys()].filter((lag) => levels[lag] > 0).sort((a, b) => levels[b] - levels[a])
  return lags.slice(0, WATCHED_LAGS).map((lag) => {
    const sums = new Float64Array(profiles.length + 1)
    for (let index = 0; index < profiles.length; index++)
      sums[index + 1] = sums[index] + profiles[index].power[lag]
    return sums
  })
}

/**
 * A break after which the echoes are gone from their place on one side, as after the loss of half a symbol or more. Two paths that beat can
 * vanish too, but they take their power with them, and not for long or all at once.
 */
function oneSided({ symbol, sides, span }: Suspect, near: Shape[]): Jump | undefined {
  const [weak, strong] = near[0].peak < near[1].peak ? [0, 1] : [1, 0]
  const { peak, floor, levels } = near[strong]
  const lag = levels.indexOf(peak)
  if (near[weak].levels[lag] >= GONE * peak || peak * span < 6 * OVER_NOISE * near[weak].floor)
    return undefined
  const [gone, kept] = [weak, strong].map((side) => shapeOf(sides[side]))
  if (gone.levels[lag] >= GONE * kept.peak || kept.peak > 1.4 * peak) return undefined
  const spread = sum(levels) / levels.length
  const scattered = spread > floor && gone.symbols >= PLAIN.profiles ? (near[weak].floor - floor) / spread : 0
  const isEmpty = near[weak].peak < GONE * peak && gone.peak < GONE * kept.peak
  const isPlain = isEmpty && (scattered > 0.4 || gone.symbols >= Math.max(8, 2 * span))
  return isPlain || scattered > 0.3
    ? { symbol, isPlain: isPlain && kept.symbols >= PLAIN.profiles }
    : undefined
}

function isConfirmed(
  recorded: Recorded,
  { symbol: at, sides, span }: Suspect,
  samples: number,
  gain: number,
): boolean {
  const [before, after] = sides.map((side) =>
    side
      .slice(0, CONFIRMING.profiles)
      .map(({ symbol }) => symbol)
      .filter((symbol, index) => index === 0 || Math.abs(symbol - at) <= CONFIRMING.symbols),
  )
  const symbols = [...before, ...after]
  const extent = Math.max(...after) - Math.min(...before) + 1
  return withScratch(() => {
    const sharpnessOf = sharpnessOver(recorded, symbols)
    const asIs = sharpnessOf(() => 0)
    const mended = sharpnessOf((symbol) => (symbol >= at ? samples : 0))
    if (mended <= gain * asIs) return false
    const middles = [before, after].map((side) => sum(side.slice(0, span)) / Math.min(span, side.length))
    const slopes = [0.7, 1, 1.4].map((share) => (share * samples) / (middles[1] - middles[0]))
    const drifts = [...slopes, ...[1, 2].map((share) => (share * samples) / extent)]
    return drifts.every((slope) => sharpnessOf((symbol) => slope * (symbol - at)) < mended)
  })
}

/** Where one path fades as another rises, the symbols nearest to the change hold both, and further ones differ again. */
function isAbrupt(sides: Profile[][], samples: number, step: number): boolean {
  return ABRUPT_SPANS.every((span) => {
    const [before, after] = sides.map((side) => shapeOf(side.slice(0, span)))
    if (before.peak === 0 || after.peak === 0) return true
    const unmoved = mismatch(before, after)
    return unmoved > 0.7 * step && 1.5 * mismatch(before, after, samples) < unmoved
  })
}

function jumpAt(recorded: Recorded, suspect: Suspect): Jump | undefined {
  const { symbol, sides, span } = suspect
  if (
    !sharesBand(recorded.transmitted, recorded.waveform.subcarriers, sides[0][0].symbol, sides[1][0].symbol)
  )
    return undefined
  const near = sides.map((side) => shapeOf(side.slice(0, span)))
  const clear = clearShift(near[0], near[1], CLEARLY)
  const hasRoom = sides.every((side) => side.length >= PLAIN.profiles)
  const isClear =
    clear !== undefined &&
    isAbrupt(sides, clear, mismatch(near[0], near[1])) &&
    isConfirmed(recorded, suspect, clear, SHARPER.clear)
  const gone = clear === undefined ? oneSided(suspect, near) : undefined
  if (gone) return gone
  // Beats blur the profiles, but not the map. So a faint hint of a loss will do if undoing it sharpens the map greatly.
  const samples = isClear ? clear : clearShift(near[0], near[1], HINTED)
  if (
    samples === undefined ||
    !(isClear || (samples < 0 && isConfirmed(recorded, suspect, samples, SHARPER.hinted)))
  )
    return undefined
  const isPlain = PLAIN.spans.every((size) => {
    const [before, after] = sides.map((side) => shapeOf(side.slice(0, size)))
    return PLAIN.times * mismatch(before, after, samples) < mismatch(before, after)
  })
  // Delays are seen only modulo N, and a large gain is far less likely than the loss that looks the same.
  const { subcarriers } = recorded.waveform
  return {
    symbol,
    samples: samples > subcarriers / 8 ? samples - subcarriers : samples,
    isPlain: isClear && hasRoom && isPlain,
  }
}

/** The earliest break that is plain, or else one that is not. */
function findNearJump(recorded: Recorded, profiles: readonly Profile[]): Jump | undefined {
  const tracks = profiles.length >= 4 ? tracksOf(profiles, shapeOf(profiles)) : []
  if (tracks.length === 0) return undefined
  let doubtful: Jump | undefined
  for (const span of SPANS.filter((_, index) => index === 0 || SPANS[index - 1] < profiles.length / 2)) {
    for (const place of likelyPlaces(tracks, span).sort((a, b) => a - b)) {
      // The symbol that holds the break is on one side or the other, so both are left out where there are more.
      const before = profiles.slice(0, Math.max(1, place - 1)).reverse()
      const after = profiles.slice(Math.min(profiles.length - 1, place + 1))
      const jump = jumpAt(recorded, { symbol: profiles[place].symbol, sides: [before, after], span })
      if (jump?.isPlain) return jump
      doubtful ??= jump
    }
  }
  return doubtful
}

/** A path that drifts by a sample or two in the frame has left its place at the end too. */
function isDrift(
  recorded: Recorded,
  profiles: readonly Profile[],
  { symbol, samples = Infinity }: Jump,
): boolean {
  if (Math.abs(samples) > MOST_DRIFTED) return false
  const sides = [
    profiles.filter((profile) => profile.symbol < symbol).reverse(),
    profiles.filter((profile) => profile.symbol >= symbol),
  ]
  return !isConfirmed(recorded, { symbol, sides, span: CONFIRMING.profiles }, samples, 1)
}

export function findJump(recorded: Recorded, { profiles, echo }: Survey): Jump | undefined {
  if (echo !== 'found') return undefined
  const near = findNearJump(recorded, profiles)
  if (near?.isPlain && near.samples !== undefined) return near
  const far = findFarJump(recorded, profiles)
  if (far && isDrift(recorded, profiles, far)) return near?.samples === undefined ? undefined : near
  if (!far || (near?.samples !== undefined && !far.isPlain)) return near ?? far
  return {
    symbol: near?.symbol ?? far.symbol,
    samples: far.samples,
    isPlain: far.isPlain || Boolean(near?.isPlain),
  }
}
