import { defineStore } from 'pinia'
import { computed, shallowRef, watch, type ComputedRef } from 'vue'

/** Numbers that change more often than this cannot be read anyway. */
const BEAT_MS = 350

/** Whether a target is being dragged. The maps then come first, and other work waits or keeps a slow beat. */
export const useDrag = defineStore('drag', () => {
  /** Counts up during a drag. */
  const beat = shallowRef<number>()
  const isActive = computed(() => beat.value !== undefined)
  let timer: ReturnType<typeof setInterval> | undefined

  /** Beats at once, as when there is something new to show, and goes on from there. */
  function beatNow(): void {
    clearInterval(timer)
    timer = setInterval(() => beat.value!++, BEAT_MS)
    beat.value = (beat.value ?? -1) + 1
  }

  function start(): void {
    if (!isActive.value) beatNow()
  }

  function end(): void {
    clearInterval(timer)
    beat.value = undefined
  }

  return { beat, isActive, start, beatNow, end }
})

/** A computed value that, during a drag, is worked out only on the beat. */
export function paced<Value>(get: () => Value): ComputedRef<Value> {
  const drag = useDrag()
  const live = computed(get)
  const held = shallowRef<[Value]>()
  watch(
    () => drag.beat,
    () => (held.value = drag.isActive ? [live.value] : undefined),
    { flush: 'sync' },
  )
  return computed(() => (held.value ? held.value[0] : live.value))
}

/** A computed value that stays the same object for as long as it says the same, so that nothing is drawn again. */
export function steady<Value>(get: () => Value): ComputedRef<Value> {
  return computed<Value>((previous) => {
    const current = get()
    return JSON.stringify(current) === JSON.stringify(previous) ? previous! : current
  })
}
