import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'electron-vite'
import { alias } from './build/lib/aliases.mjs'

const license = { fileName: 'third-party-licenses.md' }

// The targets are those of Electron 25, the oldest runtime that the app runs on.
export default defineConfig({
  main: {
    resolve: { alias },
    build: {
      target: 'node18',
      license,
      rolldownOptions: {
        input: {
          index: 'src/main/index.ts',
          'job-process': 'src/main/job-process.ts',
          'project-thread': 'src/main/project/thread-entry.ts',
          'job-thread': 'src/jobs/runner/thread-entry.ts',
        },
        // Chunks sit beside the entries, so that __dirname is the same in all of them.
        output: { chunkFileNames: '[name]-[hash].js' },
      },
    },
  },
  preload: { build: { target: 'node18' } },
  renderer: {
    plugins: [vue()],
    build: { target: 'chrome114', minify: true, license, chunkSizeWarningLimit: 2000 },
  },
})
