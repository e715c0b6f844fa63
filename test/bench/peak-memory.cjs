// Preloaded into the CLI, to write its peak memory as the last line of standard error.
const { isMainThread } = process.getBuiltinModule('node:worker_threads')

if (isMainThread) process.on('exit', () => console.error(`\n${process.resourceUsage().maxRSS / 1e3}`))
