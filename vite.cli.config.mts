import { defineConfig } from 'vite'
import { alias } from './build/lib/aliases.mjs'

/** The CLI and the library as self-contained CommonJS. Each `import()` becomes a chunk that is read only when needed. */
export default defineConfig({
  publicDir: false,
  resolve: { alias },
  ssr: { noExternal: true },
  build: {
    ssr: true,
    target: 'node18',
    license: { fileName: 'third-party-licenses.md' },
    outDir: 'out/cli',
    reportCompressedSize: false,
    rolldownOptions: {
      input: {
        index: 'src/cli/index.ts',
        library: 'src/api/index.ts',
        'job-thread': 'src/jobs/runner/thread-entry.ts',
      },
      // Chunks sit beside the entries, so that __dirname is the same in all of them.
      output: { format: 'cjs', entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
})
