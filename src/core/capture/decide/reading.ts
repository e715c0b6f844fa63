import type { Diagnostic } from '../../diagnostics/catalogue'
import type { Waveform } from '../../waveform/waveform'
import { NoFrameError } from '../read/capture'
import type { Chosen } from '../settings'
import { type Files, pair, type Pairing } from '../sync/pairing'
import { withShiftedRows } from './shifted-rows'
import { withTransmitter } from './transmitter'

/** Two files under some settings, with what that shows of the transmitter. */
export interface Reading {
  files: Files
  pairing: Pairing | NoFrameError
  diagnostics: Diagnostic[]
}

/** Another way to read the files. It may be rough, since the judge decides. */
export interface Proposal {
  settings?: Chosen
  waveform?: Partial<Waveform>
  /** The carrier offset, where that is known well enough to spare a lock its search. */
  nearHz?: number
  /** False where it goes against what the user has stated. It is then only advised. */
  isAllowed: boolean
  /** Whether the fit speaks for it. By default it must be clearly better. */
  isPreferred?(tried: Pairing, current: Pairing): boolean
  said(isApplied: boolean, tried: Pairing): Diagnostic[]
}

/** Proposes, likeliest first, for a reading that has an echo. */
export type Remedy = (files: Files, pairing: Pairing) => Iterable<Proposal>

export function readingOf(files: Files): Reading {
  const stated = pair(files)
  const settled =
    withShiftedRows(files, stated) ??
    (stated instanceof NoFrameError ? { pairing: stated, diagnostics: [] } : withTransmitter(files, stated))
  return { files, ...settled }
}

export function changedBy(
  files: Files,
  { settings, waveform, nearHz }: Pick<Proposal, 'settings' | 'waveform' | 'nearHz'>,
): Files {
  return {
    ...files,
    settings: { ...files.settings, ...settings },
    waveform: { ...files.waveform, ...waveform },
    search: { ...files.search, nearHz },
  }
}
