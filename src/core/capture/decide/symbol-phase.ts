/**
 * Finds out what a transmitter did that its grid does not show: whether it turned its symbols as TS 38.211 §5.4 does and
 * for which carrier, and whether its subcarriers lay where the grid's rows do.
 */
import { wrap } from '../../numeric/scalar'
import { bodyStart, symbolPhase } from '../../waveform/schedule'
import type { Waveform } from '../../waveform/waveform'
import { type Tone, toneOf, type Turning } from './turning'

/** One account of the transmitter. */
export interface Account extends Pick<Waveform, 'carrierHz'> {
  phaseCompensation: 'none' | 'nr'
  /** How many subcarriers higher than the waveform and the grid say: a multiple of a half. */
  shift: number
}

export interface Verdict {
  /** The best account. It keeps all that the waveform states, unless the path contradicts that. */
  account: Account
  /** Whether the path rules out an account. */
  excludes(other: Account): boolean
  /** If no account fits: by how many subcarriers the path's frequency between symbols exceeds that within them. */
  apart?: number
}

interface Tried extends Tone {
  account: Account
  /** −ln of how likely it is beforehand. */
  prior: number
}

/** −ln of the chance of overturning what is stated by mistake, and of choosing wrongly where nothing is. */
const SURPRISE = 12
const CHOICE = 6
/** Standard deviations by which the two frequencies contradict an account, and within which they bear one out. */
const DEVIATIONS = { against: 5.5, for: 4 }
/** What no account explains is taken for this many independent values, however long the frame. */
const MISFIT_VALUES = 6
/** Other paths near this one pull it by this share of its energy. */
const PULL = 1e-5
/** The subcarriers of Doppler up to which a path that is still within symbols is let pass in a standard's waveform. */
const HELD = 0.05
/** An early window changes the frequency within a grid's symbols by up to this share. */
const GRID_SLACK = 0.4
/** Every NR carrier is a multiple of the raster. Carriers a period apart turn the symbols alike. */
export const NR_CARRIERS = { rasterHz: 5e3, periodHz: 1.92e6 }
/** Priors. A path is unlikely to be as fast as `subcarriers`, though less so between two radios. */
const UNLIKELY = { shift: 3, statedCarrier: 3, guessedCarrier: 8, perHz: 2e-6 }
const FAST = { subcarriers: 0.4, oneRadio: 10, twoRadios: 4 }

/** Whether the spacing and the prefix are those of 5G NR, and its phase would make a difference. */
export function mayHaveNrPhase(waveform: Waveform): boolean {
  const { spacingHz, cpSamples, subcarriers, symbols } = waveform
  const numerology = Math.log2(spacingHz / 15e3)
  const isNormal = Math.abs(cpSamples - (9 * subcarriers) / 128) <= 0.5
  const isExtended = spacingHz === 60e3 && 4 * cpSamples === subcarriers
  if (!Number.isInteger(numerology) || numerology < 0 || !(isNormal || isExtended)) return false
  const phaseAt = (symbol: number): number => symbolPhase({ ...waveform, phaseCompensation: 'nr' }, symbol)
  return Array.from({ length: symbols }, (_, symbol) => phaseAt(symbol) - phaseAt(0)).some(
    (angle) => Math.abs(wrap(angle, -Math.PI, 2 * Math.PI)) > 1e-4,
  )
}

export const statedAccount = ({ carrierHz, phaseCompensation = 'none' }: Waveform): Account => ({
  carrierHz,
  phaseCompensation,
  shift: 0,
})

function otherCarriers({ carrierHz }: Waveform): number[] {
  const { rasterHz, periodHz } = NR_CARRIERS
  const first = Math.ceil((carrierHz - periodHz / 2) / rasterHz)
  return Array.from({ length: periodHz / rasterHz }, (_, index) => (first + index) * rasterHz).filter(
    (other) => other > 0 && other !== carrierHz,
  )
}

/** The accounts that keep what is stated, and those that do not, with their priors. */
function accountsOf(waveform: Waveform, shifts: number[]): Record<'plain' | 'others', [Account, number][]> {
  const stated = statedAccount(waveform)
  const mayBeNr = stated.phaseCompensation === 'nr' || mayHaveNrPhase(waveform)
  const opposite: Account = {
    ...stated,
    phaseCompensation: stated.phaseCompensation === 'nr' ? 'none' : 'nr',
  }
  const isOpen = mayBeNr && !waveform.phaseCompensation
  const plain = isOpen ? [stated, opposite] : [stated]
  const others = shifts.flatMap((shift) =>
    plain.map((account): [Account, number] => [{ ...account, shift }, UNLIKELY.shift + Math.abs(shift) / 2]),
  )
  if (mayBeNr && !isOpen) others.push([opposite, UNLIKELY.statedCarrier])
  if (waveform.longCpExtraSamples > 0 && waveform.phaseCompensation !== 'none') {
    const least = waveform.phaseCompensation ? UNLIKELY.statedCarrier : UNLIKELY.guessedCarrier
    const isNr =
      mayBeNr || mayHaveNrPhase({ ...waveform, carrierHz: waveform.carrierHz + NR_CARRIERS.rasterHz })
    for (const carrierHz of isNr ? otherCarriers(waveform) : []) {
      const prior = least + UNLIKELY.perHz * Math.abs(carrierHz - waveform.carrierHz)
      others.push([{ carrierHz, phaseCompensation: 'nr', shift: 0 }, prior])
    }
  }
  return { plain: plain.map((account) => [account, 0]), others }
}

/** By how much of the energy that they leave two accounts differ by chance. `closest` leaves the least. */
function varianceOf({ noise, lines }: Turning, closest: Tone, values = MISFIT_VALUES): number {
  const misfit = Math.max(0, closest.left - (noise * lines.length) / 2)
  return noise + misfit / values + PULL * closest.explained
}

/**
 * Whether a received grid still holds NR's phase, which a standard demodulator takes off. A grid may have been simulated
 * with no turning within symbols, or cut by early windows, so less is asked of that turning than in samples.
 */
export function holdsSymbolPhase(waveform: Waveform, turning: Turning): boolean {
  const without = toneOf(turning, () => 0)
  const held = toneOf(turning, (symbol) => symbolPhase({ ...waveform, phaseCompensation: 'nr' }, symbol))
  const isApart = ({ apart, std, frequency }: Tone, deviations: number): boolean =>
    Math.abs(apart) > deviations * std + GRID_SLACK * Math.abs(frequency)
  const gain = (without.left - held.left) / varianceOf(turning, without.left < held.left ? without : held)
  if (isApart(held, DEVIATIONS.for)) return false
  return gain > SURPRISE
    ? turning.lines.length >= 2 * MISFIT_VALUES
    : gain > -CHOICE && isApart(without, 2 * DEVIATIONS.against)
}

/** `shifts` are those to consider. `lockedOffset` is the subcarriers of frequency that a lock has taken out. */
export function judgeTransmitter(
  waveform: Waveform,
  turning: Turning,
  shifts: number[],
  lockedOffset?: number,
): Verdict {
  const tried = (account: Account, prior: number): Tried => {
    const { shift, ...keys } = account
    const other = { ...waveform, ...keys }
    const tone = toneOf(
      turning,
      (symbol) =>
        symbolPhase(other, symbol) -
        symbolPhase(waveform, symbol) -
        (2 * Math.PI * shift * bodyStart(waveform, symbol)) / waveform.subcarriers,
    )
    const speed = Math.min(1, Math.abs(tone.frequency + (lockedOffset ?? 0) - shift) / FAST.subcarriers)
    const byMotion = speed ** 2 * (lockedOffset === undefined ? FAST.oneRadio : FAST.twoRadios)
    return { ...tone, account, prior: prior + byMotion }
  }
  const accounts = accountsOf(waveform, shifts)
  const [plain, others] = [accounts.plain, accounts.others].map((list) => list.map((pair) => tried(...pair)))
  const closest = [...plain, ...others].reduce((a, b) => (b.left < a.left ? b : a))
  const variance = varianceOf(turning, closest)
  const costOf = ({ apart, std, left }: Tried, over = variance): number =>
    (apart / std) ** 2 / 2 + left / over
  const isWithin = ({ apart, std }: Tried, deviations: number): boolean =>
    !(Math.abs(apart) > deviations * std)

  // Between two accounts that are both likely, less evidence decides than it takes to overturn what is stated.
  const choiceCost = (one: Tried): number =>
    costOf(one, varianceOf(turning, closest, Math.max(MISFIT_VALUES, turning.lines.length)))
  const kept = plain.reduce((a, b) => (choiceCost(b) < choiceCost(a) ? b : a))
  const rival = others
    .filter((other) => isWithin(other, DEVIATIONS.for) && other.left - closest.left < SURPRISE * variance)
    .sort((a, b) => costOf(a) + a.prior - costOf(b) - b.prior)
    .at(0)
  const gain = rival ? costOf(kept) + kept.prior - costOf(rival) - rival.prior : -Infinity
  // Many simulations hold the Doppler's phase still within each symbol, and a static path under a wrong carrier looks so.
  const isHeld = Math.abs(kept.frequency - kept.apart + (lockedOffset ?? 0)) < DEVIATIONS.against * kept.std
  const isNr = kept.account.phaseCompensation === 'nr'
  const isFar =
    (isNr || waveform.longCpExtraSamples > 0) && Math.abs(kept.apart) > HELD + DEVIATIONS.against * kept.std
  const isContradicted =
    !isWithin(kept, DEVIATIONS.against) && (!isHeld || isFar || (isNr && rival !== undefined))
  // A phase that is itself a guess has no more claim than another account that fits as well.
  const isGuess = kept !== plain[0] && choiceCost(plain[0]) - choiceCost(kept) > CHOICE
  // Few symbols fit some carrier by chance. Nor can they tell a shift from a speed, which is far less likely.
  const isOutdone =
    rival &&
    (kept.left - rival.left) / variance > SURPRISE + rival.prior &&
    turning.lines.length >= 2 * MISFIT_VALUES
  const isTooFast = rival?.account.shift && Math.min(gain, kept.prior - rival.prior) > CHOICE
  const isBeaten =
    rival &&
    gain > 0 &&
    (isContradicted || (isGuess && Math.abs(rival.account.shift) === 0.5) || isOutdone || isTooFast)
  const best = isBeaten ? rival : kept
  return {
    account: best.account,
    excludes: (other) => choiceCost(tried(other, 0)) - choiceCost(best) > CHOICE,
    ...(isContradicted && !isBeaten && { apart: kept.apart }),
  }
}
