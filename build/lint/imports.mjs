// ESLint rules that go by where an import leads, since its spelling cannot tell src/jobs from src/shared/jobs.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'

const SOURCE = join(import.meta.dirname, '../../src')

/** What each folder of src may import: other layers, and whether Node and Electron. */
export const LAYERS = {
  core: { uses: [] },
  shared: { uses: ['core'] },
  formats: { uses: ['core', 'shared'], node: true },
  jobs: { uses: ['core', 'shared', 'formats'], node: true },
  api: { uses: ['core', 'shared', 'formats', 'jobs'], node: true },
  cli: { uses: ['core', 'shared', 'formats', 'jobs', 'api'], node: true },
  main: { uses: ['core', 'shared', 'formats', 'jobs'], node: true, electron: true },
  renderer: { uses: ['core', 'shared'] },
  preload: { uses: ['shared'], electron: true },
}

/** Within these layers, a room may import only those before it. */
const ROOMS = {
  core: 'numeric messages diagnostics geometry kernels waveform scenario results channel frame detection fitting capture methods scoring simulation tracking theory analysis study',
  shared:
    'version outcome text schema capture diagnostics study project tables charts compare report jobs bridge',
}

const placeOf = (path) => relative(SOURCE, path).replace(/\.ts$/, '').split(sep)

function faultOf(importer, imported) {
  const [[from, fromRoom], [to, toRoom]] = [placeOf(importer), placeOf(imported)]
  if (!(to in LAYERS)) return undefined
  if (to !== from) return LAYERS[from].uses.includes(to) ? undefined : `${from} may not import ${to}.`
  const rooms = ROOMS[from]?.split(' ')
  if (!rooms || fromRoom === toRoom) return undefined
  if (!rooms.includes(toRoom)) return `List ${to}/${toRoom} among the rooms in build/lint/imports.mjs.`
  const isBack = rooms.includes(fromRoom) && rooms.indexOf(toRoom) > rooms.indexOf(fromRoom)
  return isBack ? `${from}/${fromRoom} may not import ${to}/${toRoom}, which comes after it.` : undefined
}

const fileOf = (importer, name) =>
  [`${name}.ts`, name]
    .map((candidate) => resolve(dirname(importer), candidate))
    .find((path) => /\.(ts|vue)$/.test(path) && existsSync(path))

/** Imports are read again after this long, for an editor that keeps ESLint running. */
const KEPT_MS = 60_000
const known = new Map()

function importsOf(file) {
  if (!(known.get(file)?.until > Date.now())) {
    const names = [...readFileSync(file, 'utf8').matchAll(/(?:from |import |import\()'(\.[^']*)'/g)]
    const files = names.map(([, name]) => fileOf(file, name)).filter(Boolean)
    known.set(file, { files, until: Date.now() + KEPT_MS })
  }
  return known.get(file).files
}

/** The files through which one file imports another, if it does. */
function routeTo(goal, file, seen) {
  if (file === goal) return [file]
  if (seen.has(file)) return undefined
  seen.add(file)
  for (const next of importsOf(file)) {
    const route = routeTo(goal, next, seen)
    if (route) return [file, ...route]
  }
  return undefined
}

const importRule = (check) => ({
  create(context) {
    const seen = new Set()
    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration'({ source }) {
        const message = source?.value?.startsWith('.') && check(context.filename, source.value, seen)
        if (message) context.report({ node: source, message })
      },
    }
  },
})

export const rules = {
  'no-restricted-layers': importRule((file, name) => faultOf(file, resolve(dirname(file), name))),
  'no-restricted-circles': importRule((file, name, seen) => {
    const imported = fileOf(file, name)
    const route = imported && routeTo(file, imported, seen)
    return route && `This import closes a circle: ${route.map((path) => relative(SOURCE, path)).join(' → ')}.`
  }),
}
