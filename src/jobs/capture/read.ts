import { selectedFrames, withCapture } from '../../formats/capture/open-capture'
import { EXCERPT_LIMITS, type CaptureFrame } from '../../shared/project/capture-item'
import type { StoredArray } from '../../shared/project/packing'
import { antennasSchema, captureSettingsSchema, SettingError } from '../../shared/capture/settings'
import { parse } from '../../shared/schema/check'
import { waveformSchema } from '../../shared/schema/waveform'
import { mergeFrameWarnings } from '../../shared/capture/frame-warnings'
import type { JobHandler } from '../job'

/** Most radios give 32 bits or fewer, and are stored in half the room without loss. */
function fitsSingles(values: Float64Array): boolean {
  return values.every((value) => Math.fround(value) === value)
}

function compact(values: Float64Array): StoredArray {
  return fitsSingles(values) ? new Float32Array(values) : values
}

export function storedBytes(values: Float64Array): number {
  return fitsSingles(values) ? values.byteLength / 2 : values.byteLength
}

export function tooManyFrames(name: string, fitting: number | string, count: number): string {
  const limit = `${EXCERPT_LIMITS.frames} frames and ${EXCERPT_LIMITS.bytes / 2 ** 20} MiB`
  return `${name}: a project keeps up to ${limit} of a capture, which is ${fitting} of these ${count} frames; choose fewer`
}

export const handler: JobHandler<'readCapture'> = (request, context) => {
  const settings = parse(captureSettingsSchema, request.settings)
  const onSearch = (share: number): void => context.progress(share, 'Searching for the frame')
  return withCapture(
    request.reads,
    parse(waveformSchema, request.waveform, 'waveform'),
    settings,
    (opened) => {
      const { waveform, frameCount } = opened.capture
      const { count } = opened.capture.selection()
      const frames: CaptureFrame[] = []
      const notes: { index: number; warnings: string[] }[] = []
      const stored = new WeakMap<Float64Array, StoredArray>()
      let bytes = 0
      const store = (values: Float64Array): StoredArray => {
        if (!stored.has(values)) bytes += stored.set(values, compact(values)).get(values)!.byteLength
        return stored.get(values)!
      }
      for (const { transmitted, reference, received, warnings, damage, ...rest } of selectedFrames(opened)) {
        context.progress(notes.length / count, 'Reading frames')
        notes.push({ index: rest.index, warnings })
        if (damage !== undefined) continue
        const frame: CaptureFrame = {
          ...rest,
          transmitted: store(transmitted),
          ...(reference && { reference: store(reference) }),
          received:
            'grid' in received ? { grid: store(received.grid) } : { samples: store(received.samples) },
        }
        if (frames.length > 0 && (bytes > EXCERPT_LIMITS.bytes || frames.length >= EXCERPT_LIMITS.frames)) {
          throw new SettingError('frames', tooManyFrames(request.reads.rx, frames.length, count))
        }
        frames.push(frame)
      }
      if (frames.length === 0) throw new SettingError('keepDamaged', opened.firstFrame.damage!)
      const warnings = [...opened.warnings, ...mergeFrameWarnings(notes)]
      return { waveform, frameCount, frames, warnings, decisions: opened.decisions }
    },
    onSearch,
    parse(antennasSchema, request.antennas, 'antennas'),
  )
}
