/** What the receivers could not do, may have got wrong, and chose. */
import { listed } from '../messages/lists'
import { fixed, significant } from '../messages/numbers'
import { distinct, note, warning } from './entry'

/** How far one place lies from another. What is less than a cell is zero. */
export type Shift = { rangeM: number; velocityMps: number }

function shiftText({ rangeM, velocityMps }: Shift): string {
  return [
    rangeM && `${significant(Math.abs(rangeM))} m ${rangeM > 0 ? 'further' : 'nearer'}`,
    velocityMps && `${significant(Math.abs(velocityMps))} m/s away in velocity`,
  ]
    .filter(Boolean)
    .join(' and ')
}

const TRADED =
  'echoes share a range, and the pattern gives each aliases nearly as high as itself, so one may be reported at an alias.'

export const spaced = (wavelengths?: number): string =>
  wavelengths ? `${wavelengths} wavelengths apart` : 'at these places'

export const RECEIVERS = {
  'not-simulated': warning(() => 'left out, because a sufficient prefix can only be simulated.'),
  /** With the method's own reason. */
  declined: distinct<{ text: string; isUnasked?: boolean }>({
    level: ({ isUnasked }) => (isUnasked ? 'note' : 'warning'),
    text: ({ text }) => `declined, because ${text}. It reports no detections.`,
  }),
  'receiver-failed': distinct(warning<{ text: string }>(({ text }) => text)),
  'no-reflector': warning<{ leastDb: number }>(
    ({ leastDb }, { key }) =>
      `The array is not calibrated: no still echo stands ${leastDb} dB over the floor on every antenna within a range cell of ${key('array.reflectorRangeM')}.`,
  ),
  'no-plane-wave': warning<{ rangeM: number; count: number }>(
    ({ rangeM, count }, { key }) =>
      `the echo at ${significant(rangeM)} m ${count === 1 ? 'is no plane wave' : `and ${count - 1} more are no plane waves`}, so the azimuth is only that of the strongest beam. The cell holds many scatterers, or the array needs calibrating with ${key('array.reflectorRangeM')}.`,
  ),
  'not-noise': warning<{ text: string }>(
    ({ text }) =>
      `the residual is not noise: ${text}. Weak or uncertain detections may be ghosts. Check the echo model, the search range and the transmitted symbols.`,
  ),
  sidebands: warning<{ mayCalibrate: boolean }>(
    () => 'several weak peaks share the range of a much stronger echo. They may be its phase noise.',
    ({ mayCalibrate }) => (mayCalibrate ? { scenario: { 'joint-ml.calibrate': true } } : undefined),
  ),
  'too-many-peaks': warning<{ most: number }>(
    ({ most }, { key }) => `only the strongest ${most} peaks are examined. Lower ${key('detector.pfa')}.`,
  ),
  'unfitted-aliases': warning(
    () => "there are too many peaks to fit, so weak detections may be the pattern's aliases.",
  ),
  'traded-places': warning(() => `some ${TRADED}`),
  'cluster-alias': warning<{ shifts: Shift[] }>(
    ({ shifts }) =>
      `the pattern repeats a cluster of paths where a lone detection lies, so that one may be no target. From the cluster it is ${shifts.map(shiftText).join('; another is ')}.`,
  ),
  ambiguous: warning<Shift & { mayTrade: boolean }>(
    ({ mayTrade, ...shift }) =>
      `the pattern is ambiguous: an echo ${shiftText(shift)} would fit the cells in use as well. Of two that fit equally, the nearer and slower is reported.${mayTrade ? ` Some ${TRADED}` : ''}`,
  ),
  'one-symbol': warning(() => 'only one symbol is in use, so velocity is ambiguous and reads zero.'),
  'grating-lobes': warning<{ spacingWavelengths?: number; limitDeg: number }>(
    ({ spacingWavelengths, limitDeg }) =>
      `Antennas ${spaced(spacingWavelengths)} have grating lobes: a target beyond ±${Math.round(limitDeg)}° is reported within that, so directions may be aliases.`,
  ),
  smearing: warning<{ crossingMps: number }>(
    ({ crossingMps }, { key }) =>
      `A target faster than ${significant(crossingMps, 2)} m/s crosses a range cell within this frame, and each doubling of its speed beyond that costs up to 6 dB of sensitivity. Lower ${key('waveform.symbols')} to look for fast, weak targets.`,
  ),
  'array-calibrated': note<{ gainDb: number; phaseDeg: number; heightDb: number }>(
    ({ gainDb, phaseDeg, heightDb }, { key }) =>
      `The antennas were corrected by up to ${fixed(gainDb, 1)} dB and ${fixed(phaseDeg, 1)}°, from the echo at ${key('array.reflectorRangeM')}, which stands ${fixed(heightDb, 0)} dB over the floor. Nothing else may share its cell.`,
  ),
  'echo-model': note<{ echoModel: string }>(
    ({ echoModel }, { key }) =>
      `Took the echo model "${echoModel}", since no other fits better; ${key('echoModel')} overrides that.`,
  ),
  ground: note(
    (_, { key }) =>
      `fitted the ground, of which only the still echoes that stand out are listed; ${key('detector.clutter')} overrides that.`,
  ),
  'no-room-for-ground': note(
    (_, { key }) =>
      `the ground is not fitted, because the frame leaves too little working memory. Lower ${key('waveform.symbols')}.`,
  ),
  'radio-fitted': note<{ flaws: string[] }>(
    ({ flaws }) => `fitted ${listed(flaws)} with the echoes.`,
    () => ({ scenario: { 'joint-ml.calibrate': false } }),
  ),
  'radio-not-fitted': note<{ mostSamples: number }>(
    ({ mostSamples }, { key }) =>
      `the radio is not fitted, because ${mostSamples ? `the frame has over ${mostSamples.toLocaleString('en')} samples on its antennas. Lower ${key('waveform.symbols')}` : 'channel estimates no longer hold the samples that its flaws acted on'}.`,
  ),
  parts: note(
    () =>
      'weak echoes that move with a path and lie close to it are listed as its parts. The data cannot tell them from a ripple in the radio.',
  ),
  bodies: note(
    () => "scatterers that move together within a vehicle's length are listed as one body, with its parts.",
  ),
  'beat-only': note(
    () =>
      'a weak target at the range of a strong one shows through phase noise only by the beat in its amplitude, which leaves the sign of their relative velocity in doubt.',
  ),
  'nearer-alias': note(
    () =>
      'the cells in use fit an echo as well at a greater range. The nearer is reported, since echoes weaken with range.',
  ),
  unmasked: note(
    (_, { key }) =>
      `a clear peak is reported though it lies under the CFAR's threshold, which a stronger neighbour raises; ${key('detector.unmask')} overrides that.`,
  ),
}
