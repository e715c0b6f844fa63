import { SampleCapture } from '../../core/capture/read/sample-capture'
import { rateRatio, scaled, swapped, unitGain } from '../../core/capture/read/signals'
import { type CaptureSettings, type FileRole, SettingError } from '../../core/capture/settings'
import type { SampleLayout } from '../../core/capture/signal'
import { meanSpectrum } from '../../core/capture/spectrum'
import { InputError } from '../../core/messages/input-error'
import { counted } from '../../core/messages/numbers'
import { toDb } from '../../core/numeric/decibels'
import { clamp } from '../../core/numeric/scalar'
import { maximum } from '../../core/numeric/select'
import { frameSamples } from '../../core/waveform/schedule'
import { dcRow, sampleRateHz, type Waveform } from '../../core/waveform/waveform'
import type { FileSignal } from '../../formats/capture/choose-array'
import { captureOf, openRole, signalOf } from '../../formats/capture/open-capture'
import type { Recording } from '../../formats/recording'
import type { CapturePreview, Trace } from '../../shared/capture/preview'
import { captureSettingsSchema } from '../../shared/capture/settings'
import { EXCERPT_LIMITS } from '../../shared/project/capture-item'
import { arraySchema } from '../../shared/schema/array'
import { parse } from '../../shared/schema/check'
import { waveformSchema } from '../../shared/schema/waveform'
import type { JobHandler } from '../job'
import { summaryOf } from './inspect'
import { storedBytes, tooManyFrames } from './read'

const TRACE_POINTS = 1024
/** A long recording is sampled: each point of its power stands for this many samples at most. */
const SAMPLES_A_POINT = 1024
const SPECTRUM_SAMPLES = 2 ** 17
const CORRELATED_LAGS = 2 ** 19
const FLOOR_DB = -120

/** Levels under the peak, reduced by maximum. */
function traceOf(power: Float64Array, first: number, step: number): Trace {
  const merged = Math.ceil(power.length / TRACE_POINTS)
  const peak = maximum(power) || 1
  const levelsDb = Float32Array.from({ length: Math.ceil(power.length / merged) }, (_, point) =>
    Math.max(FLOOR_DB, toDb(maximum(power.subarray(point * merged, (point + 1) * merged)) / peak)),
  )
  return {
    axis: { first: first + ((merged - 1) * step) / 2, step: merged * step, count: levelsDb.length },
    levelsDb,
  }
}

function powerTrace(layout: SampleLayout, row: number): Trace {
  const hop = Math.max(16, Math.ceil(layout.length / TRACE_POINTS))
  const count = Math.min(hop, SAMPLES_A_POINT, layout.length)
  const pieces = Array.from({ length: Math.max(1, Math.floor(layout.length / hop)) }, (_, point) =>
    layout.read(row, point * hop, count),
  )
  const gain = Math.min(...pieces.filter((piece) => piece.some(Boolean)).map(unitGain), 2 ** 1000)
  const power = Float64Array.from(pieces, (piece) =>
    piece.reduce((sum, value) => sum + (gain * value) ** 2, 0),
  )
  return traceOf(power, hop / 2, hop)
}

function spectrumTrace(
  layout: SampleLayout,
  row: number,
  first: number,
  waveform: Waveform,
  settings: CaptureSettings,
): Trace {
  const rateHz = rateRatio(waveform, settings) * sampleRateHz(waveform)
  const samples = scaled(layout.read(row, first, Math.min(SPECTRUM_SAMPLES, layout.length - first)))
  const bins = 2 ** Math.max(4, Math.min(10, Math.floor(Math.log2(samples.length / 64))))
  return traceOf(meanSpectrum(settings.swapIq ? swapped(samples) : samples, bins), -rateHz / 2, rateHz / bins)
}

function correlationTrace(capture: SampleCapture, index: number, start: number): Trace {
  const { step, waveform } = capture
  const reach = Math.min(CORRELATED_LAGS / 2, Math.ceil(1.25 * frameSamples(waveform)))
  const before = Math.max(0, Math.min(reach, Math.floor(start / step)))
  const after = Math.min(reach, Math.floor((capture.lastStart() - start) / step))
  const first = start - before * step
  return traceOf(capture.correlation(index, first, before + 1 + Math.max(0, after)), first, step)
}

function gridTraces(grid: Float64Array, waveform: Waveform): Pick<CapturePreview, 'power' | 'spectrum'> {
  const { subcarriers, symbols, spacingHz } = waveform
  const [symbolPower, rowPower] = [new Float64Array(symbols), new Float64Array(subcarriers)]
  grid.forEach((value, index) => {
    symbolPower[Math.floor(index / (2 * subcarriers))] += value * value
    rowPower[(index >> 1) % subcarriers] += value * value
  })
  return {
    power: traceOf(symbolPower, 0, 1),
    spectrum: traceOf(rowPower, -dcRow(waveform) * spacingHz, spacingHz),
  }
}

function readingOf({ layout }: FileSignal): string {
  if (layout.packets) return counted(layout.packets, 'packet')
  if (layout.kind === 'grid') return counted(layout.frames, 'grid')
  return `${layout.frames ? `${layout.frames} frames of ` : ''}${layout.length.toLocaleString('en')} samples`
}

/** Gets as far as the files and settings allow. The first fault is reported beside what could be shown. */
export const handler: JobHandler<'previewCapture'> = async (request, context) => {
  const waveform = parse(waveformSchema, request.waveform, 'waveform')
  const settings = parse(captureSettingsSchema, request.settings)
  const array = parse(arraySchema, request.array ?? {}, 'array')
  const preview: CapturePreview = { files: {}, diagnostics: [] }
  const recordings: Recording[] = []
  const signals: Partial<Record<FileRole, FileSignal>> = {}
  const attempt = async (work: () => void | Promise<void>): Promise<void> => {
    try {
      await work()
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      if (error instanceof SettingError) preview.diagnostics.push(...error.causes)
      preview.problem ??= {
        message: error.message,
        setting: error instanceof SettingError ? error.setting : undefined,
      }
    }
  }

  try {
    for (const role of ['rx', 'tx'] as const) {
      const path = request.reads[role]
      if (path === undefined || (role === 'tx' && settings.estimates)) continue
      await attempt(async () => {
        const recording = await openRole(role, path, settings)
        recordings.push(recording)
        const file: CapturePreview['files']['rx'] = {
          format: recording.format,
          arrays: recording.arrays.map(summaryOf),
        }
        preview.files[role] = file
        file.reading = readingOf(
          (signals[role] = signalOf(role, recording, waveform, settings, array.antennas)),
        )
      })
    }
    const { rx, tx } = signals
    await attempt(() => {
      if (!rx || !(tx || settings.estimates)) return
      const { capture, firstFrame, diagnostics, decided } = captureOf(
        { rx, tx },
        { waveform, array },
        settings,
        (share) => context.progress(share, 'Searching for the frame'),
      )
      const { index, startSample, lock, received, damage } = firstFrame
      preview.decided = decided
      preview.diagnostics = [...diagnostics, ...firstFrame.diagnostics]
      preview.frame = {
        startSample,
        lock,
        samples: frameSamples(waveform) * capture.step,
        available: capture.frameCount,
        selected: capture.selection().count,
      }
      const frameBytes = storedBytes('grid' in received ? received.grid : received.samples)
      const fitting = clamp(Math.floor(EXCERPT_LIMITS.bytes / frameBytes), 1, EXCERPT_LIMITS.frames)
      if (preview.frame.selected > fitting)
        preview.diagnostics.push(tooManyFrames(rx.name, fitting, preview.frame.selected))
      if ('grid' in received) Object.assign(preview, gridTraces(received.grid, capture.waveform))
      if (capture instanceof SampleCapture)
        preview.correlation = correlationTrace(capture, index, Math.round(startSample!))
      if (damage === undefined || preview.frame.selected > 1) return
      throw new SettingError('keepDamaged', `${rx.name}: its only frame is damaged`)
    })
    if (rx?.layout.kind === 'samples') {
      const { layout } = rx
      const row = Math.min(settings.firstFrame, (layout.frames ?? 1) - 1)
      const first = clamp(Math.floor(preview.frame?.startSample ?? 0), 0, layout.length - 1)
      await attempt(() => {
        preview.power = powerTrace(layout, row)
        preview.spectrum = spectrumTrace(layout, row, first, waveform, { ...settings, ...preview.decided })
      })
    }
    return preview
  } finally {
    for (const recording of recordings) recording.close()
  }
}
