/**
 * Left alone, V8 collects a small heap in full after every few frames' arrays. Each time it drops the optimised code
 * of closures, and compiling that again takes a third of a core for each worker.
 */
export const HEAP_GROWTH_FLAG = '--heap-growing-percent=400'
