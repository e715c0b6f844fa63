/** V8's defaults assume a spare core for its compiler and collector. A team of threads, or a drag, leaves it none. */
import { setFlagsFromString } from 'node:v8'

const [MAJOR, MINOR] = process.versions.v8.split('.').map(Number)

/**
 * Before V8 12 there is only the slow optimising compiler, and these settings gain most. A later Electron gains little,
 * and has not been tried with them.
 */
export const TAKES_SETTINGS = !process.versions.electron || MAJOR < 12

/**
 * Most of what V8 would optimise only calls kernels, and takes longer to compile than it ever runs. Each thread would
 * pay for that anew, so a function must first run some twenty times as long as usual.
 */
export const OPTIMISE_LESS =
  MAJOR === 11 && MINOR < 4 ? '--interrupt-budget=1500000' : '--invocation-count-for-turbofan=60000'

function set(flag: string): void {
  if (TAKES_SETTINGS) setFlagsFromString(flag)
}

/**
 * Left alone, V8 collects a small heap in full after every few frames' arrays. Each time it drops the optimised code
 * of closures, and compiles that again.
 */
export function collectLess(): void {
  set('--heap-growing-percent=400')
}

export function optimiseLess(): void {
  set(OPTIMISE_LESS)
}
