import { WIFI_SPACING_HZ } from '../../core/capture/cards/wifi'
import { type OpenCapture, openEstimates, openPair } from '../../core/capture/open'
import { rateRatio } from '../../core/capture/read/signals'
import { type CaptureSettings, type FileRole, SettingError } from '../../core/capture/settings'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { ONE_ANTENNA } from '../../core/geometry/array'
import { InputError } from '../../core/messages/input-error'
import { counted } from '../../core/messages/numbers'
import { sum } from '../../core/numeric/scalar'
import type { Scenario } from '../../core/scenario/scenario'
import type { Waveform } from '../../core/waveform/waveform'
import { FORMAT_TITLES } from '../../shared/capture/formats'
import type { CapturePaths } from '../../shared/capture/settings'
import { worded } from '../../shared/diagnostics/words'
import { openRecording, type Recording } from '../recording'
import { chooseArray, type FileSignal } from './choose-array'
import { packetTimes } from './estimate-times'

export async function openRole(role: FileRole, path: string, settings: CaptureSettings): Promise<Recording> {
  const { type, channels } = settings[role]
  try {
    return await openRecording(path, { type, channels })
  } catch (error) {
    if (error instanceof SettingError) error.setting = `${role}.${error.setting}`
    throw error
  }
}

export function signalOf(
  role: FileRole,
  recording: Recording,
  waveform: Waveform,
  settings: CaptureSettings,
  antennas = 1,
): FileSignal {
  if ((settings.skipSymbols ?? 0) >= waveform.symbols) {
    throw new SettingError(
      'skipSymbols',
      `skipping ${settings.skipSymbols} of ${counted(waveform.symbols, 'symbol')} leaves none`,
    )
  }
  const expected =
    role === 'rx' ? { antennas, step: rateRatio(waveform, settings) } : { antennas: 1, step: 1 }
  return chooseArray(recording, { role, waveform, settings, ...expected })
}

function logNotes({ recording, array, layout }: FileSignal, { symbols }: Waveform): Diagnostic[] {
  const { card, carrierHz, shape } = array
  if (!card || layout.kind !== 'grid') return []
  const { path: file, format, arrays } = recording
  const values = {
    format: FORMAT_TITLES[format],
    packets: shape[0],
    sender: card.sender,
    subcarriers: layout.rows.length,
    bandwidthHz: card.subcarriers * WIFI_SPACING_HZ,
    carrierHz,
    antennas: shape[2],
    symbols,
  }
  const packets = sum(arrays.map((other) => other.shape[0])) - shape[0]
  const log: Diagnostic = { code: 'card-log', file, values }
  return packets > 0 ? [log, { code: 'other-senders', file, values: { packets } }] : [log]
}

export function captureOf(
  { rx, tx }: { rx: FileSignal; tx?: FileSignal },
  { waveform, array }: Pick<Scenario, 'waveform' | 'array'>,
  settings: CaptureSettings,
  onSearch?: (share: number) => void,
): OpenCapture {
  if (settings.estimates) {
    const estimates = {
      ...rx,
      diagnostics: [...logNotes(rx, waveform), ...rx.diagnostics],
      isLog: Boolean(rx.array.card),
      timesFrom: (firstFrame: number) => packetTimes(rx, waveform, settings, firstFrame),
    }
    return openEstimates(estimates, waveform, settings)
  }
  if (!tx) throw missingTransmitted()
  return openPair({ signals: { rx, tx }, waveform, array, settings, search: { onProgress: onSearch } })
}

function missingTransmitted(): InputError {
  return new InputError(
    'what was transmitted is missing: give it with --tx, or --estimates if RX holds channel estimates',
  )
}

export async function withCapture<Value>(
  paths: CapturePaths,
  waveform: Waveform,
  settings: CaptureSettings,
  use: (opened: OpenCapture) => Value,
  onSearch?: (share: number) => void,
  array = ONE_ANTENNA,
  /** Sees RX before any of it is searched, and may throw to refuse it. */
  checkReceived?: (rx: FileSignal) => void,
): Promise<Value> {
  if (!settings.estimates && paths.tx === undefined) throw missingTransmitted()
  if (settings.estimates && paths.tx !== undefined && paths.tx !== paths.rx)
    throw new SettingError(
      'estimates',
      `${paths.tx}: channel estimates have no transmitted file; leave out one or the other`,
    )
  const recordings: Recording[] = []
  const open = async (role: FileRole, path: string, own: CaptureSettings): Promise<FileSignal> => {
    recordings.unshift(await openRole(role, path, own))
    return signalOf(role, recordings[0], waveform, own, array.antennas)
  }
  try {
    const rx = await open('rx', paths.rx, settings)
    checkReceived?.(rx)
    // Two channels of one raw file have its type and its number of channels in common.
    const { type, channels } = paths.tx === paths.rx ? settings.rx : ({} as Partial<CaptureSettings['rx']>)
    const sent = {
      ...settings.tx,
      type: settings.tx.type ?? type,
      channels: settings.tx.channels ?? channels,
    }
    const tx = settings.estimates ? undefined : await open('tx', paths.tx!, { ...settings, tx: sent })
    return use(captureOf({ rx, tx }, { waveform, array }, settings, onSearch))
  } catch (error) {
    if (error instanceof SettingError)
      error.message = [error.message, ...worded(error.causes).warnings].join('\n')
    throw error
  } finally {
    for (const recording of recordings) recording.close()
  }
}
