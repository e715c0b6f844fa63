import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import type { Diagnostic } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import type { FrameResult } from '../../core/results/frame-result'
import { captureSettingsSchema } from '../../shared/capture/settings'
import { settledModelOf } from '../../shared/jobs/frame-runner'
import {
  type CaptureFrame,
  type CaptureItem,
  EXCERPT_LIMITS,
  storedBytes,
} from '../../shared/project/capture-item'
import type { Run } from '../../shared/project/run'
import { withTracks } from '../../shared/project/with-tracks'
import { withoutMaps } from '../../shared/project/without-maps'
import { runJob } from '../bridge'
import { redrawn } from '../scene/redrawn'
import { MAP_SIZE } from '../scene/sources'
import { useScene } from '../scene/store'
import { useNotices } from '../stores/notices'
import { useProject } from '../stores/project'
import { useReceivers } from '../stores/receivers'
import { type TaskOptions, useTasks } from '../stores/tasks'
import { useSourceFiles } from './source-files'

type Analysed = CaptureItem & { run: Run }

const hasMaps = ({ methods }: FrameResult): boolean => Object.values(methods).some(({ map }) => map)

function frameWithoutMaps(frame: FrameResult): FrameResult {
  if (!hasMaps(frame)) return frame
  const methods = Object.entries(frame.methods).map(([label, result]) => [label, withoutMaps(result)])
  return { ...frame, methods: Object.fromEntries(methods) }
}

/** Maps are large and quick to make again, so only the first frame and the one that is shown keep theirs. */
function keepingMaps(run: Run, frames: FrameResult[], shown: number): Run {
  return {
    ...run,
    frames: frames.map((frame, position) =>
      position === 0 || position === shown ? frame : frameWithoutMaps(frame),
    ),
  }
}

async function analyse(
  item: Pick<CaptureItem, 'excerpt' | 'scenario' | 'settings'>,
  frame: CaptureFrame,
  options: TaskOptions,
  run = runJob,
): Promise<FrameResult> {
  const {
    excerpt: { waveform },
    scenario,
    settings,
  } = item
  const settledModel = await settledModelOf(item, runJob, options.signal)
  const request = { excerpt: { waveform, frames: [frame] }, scenario, settings, settledModel, maps: MAP_SIZE }
  return (await run('analyseFrames', request, options))[0]
}

async function withMapsAt(
  item: Analysed,
  position: number,
  options: TaskOptions,
): Promise<Partial<CaptureItem>> {
  const { excerpt, run } = item
  // Under the run's own parameters, so that even a stale run stays all of a piece.
  const settings = captureSettingsSchema.parse(run.captureSettings)
  const result = await redrawn(run.frames[position], run.scenario, (scenario) =>
    analyse({ excerpt, scenario, settings }, excerpt.frames[position], options),
  )
  return {
    run: keepingMaps(
      run,
      run.frames.map((frame, other) => (other === position ? result : frame)),
      position,
    ),
  }
}

/** Reads the frame just before or just after those that are stored, and adds it to them. */
async function withFrameFromFile(
  item: Analysed,
  index: number,
  options: TaskOptions,
): Promise<Partial<CaptureItem>> {
  const { excerpt, run, source } = item
  const request = {
    reads: source,
    waveform: item.scenario.waveform,
    array: item.scenario.array,
    settings: { ...item.settings, ...excerpt.decided, firstFrame: index, frames: 1 },
  }
  const read = await runJob('readCapture', request, options).catch((error: unknown) => {
    if (error instanceof InputError)
      error.message = `${error.message.replace(/\.$/, '')}. Read again, in the Capture section, lets you find the files.`
    throw error
  })
  const [frame] = read.frames
  const known = excerpt.frames[0].transmitted
  if (
    frame.transmitted.length === known.length &&
    known.every((value, cell) => value === frame.transmitted[cell])
  )
    frame.transmitted = known
  const isEarlier = index < excerpt.frames[0].index
  const added = <Entry>(entries: Entry[], entry: Entry): Entry[] =>
    isEarlier ? [entry, ...entries] : [...entries, entry]
  const frames = added(excerpt.frames, frame)
  if (frames.length > EXCERPT_LIMITS.frames || storedBytes(frames) > EXCERPT_LIMITS.bytes) {
    throw new InputError(
      'This capture holds all that a project keeps. Choose Read again, with another first frame.',
    )
  }
  const result = await analyse(item, frame, options, useReceivers().jobsOf(item.id, item.scenario))
  const isNew = ({ code }: Diagnostic): boolean =>
    !excerpt.diagnostics.some((said) => said.code === code && !said.frames)
  result.diagnostics.push(...read.diagnostics.filter(isNew))
  const settings = {
    ...item.settings,
    firstFrame: frames[0].index,
    frames: frames[frames.length - 1].index - frames[0].index + 1,
  }
  const grown = keepingMaps(
    { ...run, captureSettings: settings },
    added(run.frames, result),
    isEarlier ? 0 : frames.length - 1,
  )
  const frameCount = Math.max(excerpt.frameCount, read.frameCount)
  return { excerpt: { ...excerpt, frames, frameCount }, settings, run: withTracks(grown, frames) }
}

/** Moves through the selected capture's frames. A step past the stored ones reads the next from the files. */
export const useStepper = defineStore('stepper', () => {
  const scene = useScene()
  const project = useProject()
  const capture = computed(() =>
    scene.selected?.collection === 'captures' ? scene.selected.item : undefined,
  )
  /** The index in the recording of the frame that is on its way. */
  const wanted = shallowRef<number>()
  const place = computed(
    () => capture.value?.excerpt.frames[scene.frameIndex] ?? capture.value?.excerpt.frames[0],
  )
  const index = computed(() => wanted.value ?? place.value?.index ?? 0)

  /** Whether the frame of this index is stored, or can be read next. */
  function canShow(target: number): boolean {
    if (!capture.value || capture.value.run?.frames.length !== capture.value.excerpt.frames.length)
      return false
    const { frames, frameCount } = capture.value.excerpt
    const reach = scene.isStale || !useSourceFiles().areOpen(capture.value) ? 0 : 1
    return (
      target >= Math.max(0, frames[0].index - reach) &&
      target <= Math.min(frameCount - 1, frames[frames.length - 1].index + reach)
    )
  }

  async function showNow(target: number): Promise<void> {
    const item = capture.value as Analysed
    const { frames } = item.excerpt
    // A damaged frame is not stored, so a wish for one goes on to the next in its direction.
    const isBackward = target < place.value!.index
    const before = frames.filter(({ index }) => index <= target).length - 1
    const position = isBackward || frames[before]?.index === target ? before : before + 1
    const stored = item.run.frames[position]
    if (!stored || !hasMaps(stored)) {
      const change = await useTasks().track('Frame', (options) =>
        stored ? withMapsAt(item, position, options) : withFrameFromFile(item, target, options),
      )
      if (capture.value !== item) return
      project.record('captures', item.id, change, { unsaved: !stored })
    }
    scene.frameIndex = Math.max(0, position)
  }

  /** While one frame is being made, only the newest wish waits. */
  async function show(target: number): Promise<void> {
    if (!canShow(target)) return
    const isBusy = wanted.value !== undefined
    wanted.value = target
    if (isBusy) return
    await useNotices().guard(async () => {
      for (let shown: number | undefined; wanted.value !== shown && canShow(wanted.value!);)
        await showNow((shown = wanted.value!))
    })
    wanted.value = undefined
  }

  // An undo can bring back a run whose maps are of another frame.
  watch(
    () => scene.frame,
    (frame) => {
      if (capture.value && frame && !hasMaps(frame) && wanted.value === undefined) void show(index.value)
    },
  )

  return { capture, place, index, canShow, show }
})
