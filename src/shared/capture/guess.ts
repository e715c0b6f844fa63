import type { WaveformGuess } from '../../core/capture/guess/guess-waveform'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { counted, prefixed } from '../../core/messages/numbers'
import { sampleRateHz, type Waveform } from '../../core/waveform/waveform'

/** What a capture's files show of their waveform. */
export interface FileGuess extends Pick<WaveformGuess, 'band' | 'standard'> {
  /** The file whose samples showed it. */
  path: string
  /** Without the spacing and the carrier, unless a file or the standard gives them. */
  keys: Partial<Waveform> & Pick<Waveform, 'subcarriers' | 'symbols' | 'cpSamples'>
  /** False where no transmitted file shows how long a frame is. */
  knowsSymbols: boolean
}

/** "5G NR, 30 kHz: FFT of 256, prefix 18, 4 more every 14 symbols, subcarriers -108 to 107" */
export function guessText({ standard, keys, band }: FileGuess): string {
  const { subcarriers, cpSamples, longCpExtraSamples, longCpPeriod = 1, spacingHz } = keys
  const parts = [
    `FFT of ${subcarriers}`,
    `prefix of ${cpSamples}`,
    longCpExtraSamples && `${longCpExtraSamples} more every ${counted(longCpPeriod, 'symbol')}`,
    spacingHz && `${prefixed(spacingHz, 'Hz', 8)} apart`,
    keys.halfSubcarrierShift && 'shifted by half a subcarrier',
    `subcarriers ${band.first} to ${band.last} in use`,
  ]
  return parts.filter(Boolean).join(', ') + (standard ? `, as in ${standard}` : '')
}

/** The keys that set the scale of the results, and that these files leave open. */
export function openKeys({ keys }: FileGuess): ('spacingHz' | 'carrierHz')[] {
  return (['spacingHz', 'carrierHz'] as const).filter((key) => keys[key] === undefined)
}

export function assumption(key: 'spacingHz' | 'carrierHz', waveform: Waveform): Diagnostic {
  return key === 'spacingHz'
    ? { code: 'rate-assumed', values: { sampleRateHz: sampleRateHz(waveform) } }
    : { code: 'carrier-assumed', values: { carrierHz: waveform.carrierHz } }
}
