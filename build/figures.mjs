// Runs the presets under resources/, draws them into docs/images, and fills the marked blocks of the docs:
// `npm run docs:figures`. With `-- --resume` it keeps the trials of the last time.
import { runnerImport } from 'vite'

const { module } = await runnerImport('./build/figures/index.ts', { configFile: false })
await module.regenerate({ resume: process.argv.includes('--resume') })
