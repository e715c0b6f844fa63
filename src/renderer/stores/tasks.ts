import { defineStore } from 'pinia'
import { shallowReactive, shallowRef } from 'vue'
import { toFailure } from '../../shared/outcome'
import { prefixed } from '../../core/messages/numbers'

export interface Task {
  title: string
  /** From 0 to 1. */
  share: number
  label: string
  cancel(): void
}

/** What tracked work is given. It can be passed to `runJob` as its options. */
export interface TaskOptions {
  signal: AbortSignal
  onProgress(progress: { share: number; label: string }): void
}

/** The reason to abort with when it is not the user who cancels. The status bar then says nothing of it. */
export const OUTDATED = Symbol('outdated')

/** Work that ends within this time shows no progress, which would only cost repaints. */
const QUIET_MS = 250

/** The work that the status bar shows, with progress and a way to cancel. */
export const useTasks = defineStore('tasks', () => {
  const running = shallowRef<Task[]>([])
  /** How the last task ended. */
  const summary = shallowRef('Ready')

  async function track<Value>(
    title: string,
    work: (options: TaskOptions) => Promise<Value>,
    controller = new AbortController(),
  ): Promise<Value> {
    const startedMs = performance.now()
    const task = shallowReactive<Task>({ title, share: 0, label: '', cancel: () => controller.abort() })
    let timer: number | undefined
    running.value = [...running.value, task]
    try {
      const value = await work({
        signal: controller.signal,
        onProgress: ({ share, label }) => {
          clearTimeout(timer)
          timer = window.setTimeout(
            () => Object.assign(task, { share, label }),
            startedMs + QUIET_MS - performance.now(),
          )
        },
      })
      summary.value = `${title}: done in ${prefixed((performance.now() - startedMs) / 1000, 's', 2)}`
      return value
    } catch (error) {
      if (controller.signal.reason !== OUTDATED)
        summary.value = `${title}: ${toFailure(error).kind === 'cancelled' ? 'cancelled' : 'failed'}`
      throw error
    } finally {
      clearTimeout(timer)
      running.value = running.value.filter((other) => other !== task)
    }
  }

  function cancelAll(): void {
    for (const task of running.value) task.cancel()
  }

  return { running, summary, track, cancelAll }
})
