import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import { clamp } from '../../core/numeric/scalar'
import { scenarioAt } from '../../core/scenario/motion'
import { runJob } from '../bridge'
import { useStepper } from '../capture/stepper'
import { redrawn } from '../scene/redrawn'
import { MAP_SIZE } from '../scene/sources'
import { useScene } from '../scene/store'
import { useDrag } from '../stores/drag'
import { useNavigation } from '../stores/navigation'
import { useNotices } from '../stores/notices'

/** Frames play in real time, within these bounds on the time that each is shown. */
const [LEAST_MS, MOST_MS] = [60, 500]

/** Moves through the frames of a run that has tracks. A scenario's later frames get their maps as they are shown. */
export const usePlayback = defineStore('playback', () => {
  const scene = useScene()
  const drag = useDrag()
  const navigation = useNavigation()
  const moments = computed(() => scene.run?.tracking?.moments ?? [])
  /** The frame that is on its way. */
  const wanted = shallowRef<number>()
  const position = computed(() => wanted.value ?? scene.position)
  const playing = shallowRef<AbortController>()

  async function showNow(target: number): Promise<void> {
    const run = scene.run!
    if (scene.isCapture) return useStepper().show(moments.value[target].index)
    if (target === 0) return void (scene.replayed = undefined)
    const frame = await redrawn(run.frames[target], scenarioAt(run.scenario, target), (scenario) =>
      runJob('runScenario', { scenario, maps: MAP_SIZE }),
    )
    scene.replayed = { run, position: target, frame }
  }

  /** While one frame is being made, only the newest wish waits. */
  async function show(target: number): Promise<void> {
    const isBusy = wanted.value !== undefined
    wanted.value = target
    if (isBusy) return
    await useNotices().guard(async () => {
      for (let shown: number | undefined; wanted.value !== shown && wanted.value! in moments.value;)
        await showNow((shown = wanted.value!))
    })
    wanted.value = undefined
  }

  function pause(): void {
    if (!playing.value) return
    playing.value.abort()
    playing.value = undefined
    drag.end()
  }

  async function play(): Promise<void> {
    const { signal } = (playing.value = new AbortController())
    const all = moments.value
    // As under a drag, the colours hold still and the tables keep a slow beat.
    drag.start()
    for (let next = (position.value + 1) % all.length; next < all.length && !signal.aborted; next++) {
      const gapMs = 1000 * (all[next].timeS - all[Math.max(0, next - 1)].timeS)
      await Promise.all([
        show(next),
        new Promise((resolve) => setTimeout(resolve, clamp(gapMs, LEAST_MS, MOST_MS))),
      ])
      if (scene.position !== next) break
    }
    if (!signal.aborted) pause()
  }

  function seek(target: number): void {
    pause()
    void show(target)
  }

  watch([() => scene.selectedId, () => scene.scenario, () => navigation.view], pause, { flush: 'sync' })

  return { moments, position, isPlaying: computed(() => playing.value !== undefined), play, pause, seek }
})
