/** V8's defaults assume a spare core for its compiler and collector. A team of threads leaves it none. */
import { setFlagsFromString } from 'node:v8'

function set(flag: string): void {
  // Electron may have frozen V8's flags by now, and changing one would then end the process.
  if (!process.versions.electron) setFlagsFromString(flag)
}

/**
 * Left alone, V8 collects a small heap in full after every few frames' arrays. Each time it drops the optimised code
 * of closures, and compiles that again.
 */
export function collectLess(): void {
  set('--heap-growing-percent=400')
}

/**
 * Most of what V8 would optimise only calls kernels, and takes longer to compile than it ever runs. Each thread would
 * pay for that anew, so a function must first run some twenty times as long as usual.
 */
export function optimiseLess(): void {
  const isNode20 = process.versions.node.startsWith('20.')
  set(isNode20 ? '--interrupt-budget=1500000' : '--invocation-count-for-turbofan=60000')
}
