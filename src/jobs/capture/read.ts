import { selectedFrames } from '../../core/capture/open'
import { SettingError } from '../../core/capture/settings'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { merged, overFrames } from '../../core/diagnostics/merge'
import { withCapture } from '../../formats/capture/open-capture'
import { captureSettingsSchema } from '../../shared/capture/settings'
import { messageOf } from '../../shared/diagnostics/words'
import { type CaptureFrame, EXCERPT_LIMITS } from '../../shared/project/capture-item'
import type { StoredArray } from '../../shared/project/packing'
import { arraySchema } from '../../shared/schema/array'
import { parse } from '../../shared/schema/check'
import { waveformSchema } from '../../shared/schema/waveform'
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

export function tooManyFrames(file: string, fitting: number, count: number): Diagnostic {
  const { frames, bytes } = EXCERPT_LIMITS
  return { code: 'too-many-frames', file, values: { fitting, count, frames, mebibytes: bytes / 2 ** 20 } }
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
      const notes: { index: number; diagnostics: Diagnostic[] }[] = []
      const stored = new WeakMap<Float64Array, StoredArray>()
      let bytes = 0
      const store = (values: Float64Array): StoredArray => {
        if (!stored.has(values)) bytes += stored.set(values, compact(values)).get(values)!.byteLength
        return stored.get(values)!
      }
      for (const { transmitted, reference, received, diagnostics, damage, ...rest } of selectedFrames(
        opened,
      )) {
        context.progress(notes.length / count, 'Reading frames')
        notes.push({ index: rest.index, diagnostics })
        if (damage !== undefined) continue
        const frame: CaptureFrame = {
          ...rest,
          transmitted: store(transmitted),
          ...(reference && { reference: store(reference) }),
          received:
            'grid' in received ? { grid: store(received.grid) } : { samples: store(received.samples) },
        }
        if (frames.length > 0 && (bytes > EXCERPT_LIMITS.bytes || frames.length >= EXCERPT_LIMITS.frames)) {
          throw new SettingError('frames', messageOf(tooManyFrames(request.reads.rx, frames.length, count)))
        }
        frames.push(frame)
      }
      if (frames.length === 0) throw new SettingError('keepDamaged', messageOf(opened.firstFrame.damage!))
      const { decided } = opened
      const diagnostics = merged([...opened.diagnostics, ...overFrames(notes)])
      return {
        waveform,
        frameCount,
        frames,
        diagnostics,
        ...(Object.keys(decided).length > 0 && { decided }),
      }
    },
    onSearch,
    parse(arraySchema, request.array ?? {}, 'array'),
  )
}
