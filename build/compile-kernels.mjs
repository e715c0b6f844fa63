// Compiles the AssemblyScript kernels and embeds the binary in a module, so that every bundle carries it.
import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import asc from 'assemblyscript/asc'
import { rotateLoops } from './rotate-loops.mjs'

const kernels = fileURLToPath(new URL('../src/core/kernels/', import.meta.url))
const flags = [
  ...['--baseDir', kernels, '--outFile', 'kernels.wasm', '-O3', '--noAssert', '--runtime', 'stub'],
  ...['--enable', 'simd,threads', '--use', 'abort=', '--disableWarning', '112'],
  ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65535'],
]

let binary
const { error } = await asc.main(['assembly/index.ts', ...flags], {
  stderr: process.stderr,
  transforms: [rotateLoops],
  writeFile: (_name, contents) => void (binary = contents),
})
if (error) throw error

const base64 = Buffer.from(binary).toString('base64')
writeFileSync(`${kernels}binary.generated.ts`, `export const KERNELS_BASE64: string =\n  '${base64}'\n`)
