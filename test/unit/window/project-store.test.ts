import { createPinia } from 'pinia'
import { beforeEach, expect, test } from 'vitest'
import { useProject } from '../../../src/renderer/stores/project'
import { emptyProject } from '../../../src/shared/project/document'
import { newItem } from '../../../src/shared/project/item'
import { newRun } from '../../../src/shared/project/run'
import { parseScenario } from '../../../src/shared/schema/scenario'

const scenario = parseScenario({})
const item = { ...newItem('Scene'), scenario }
const run = newRun(scenario, [{ methods: {}, diagnostics: [] }])
let project

const current = () => project.document.scenarios[0]
const setSeed = (seed, gesture?) =>
  project.update('scenarios', item.id, (before) => ({ ...before, scenario: { ...scenario, seed } }), gesture)

beforeEach(() => {
  project = useProject(createPinia())
  project.load({ ...emptyProject(), scenarios: [item] })
})

test('undoing back to a save clears the unsaved mark, and a new edit ends the redo', () => {
  setSeed(2)
  project.markSaved(project.revision)
  setSeed(3)
  expect(project.isUnsaved).toBe(true)
  project.undo()
  expect([current().scenario.seed, project.isUnsaved]).toEqual([2, false])
  project.undo()
  expect([current().scenario.seed, project.isUnsaved, project.canUndo]).toEqual([1, true, false])
  setSeed(4)
  expect([project.canRedo, project.isUnsaved]).toEqual([false, true])
})

test('the edits of one gesture undo together', () => {
  for (const seed of [2, 3, 4]) setSeed(seed, 'drag')
  project.undo()
  expect(current().scenario.seed).toBe(1)
  project.redo()
  expect(current().scenario.seed).toBe(4)
})

test('results survive the undoing of something else', () => {
  project.add('notes', { ...newItem('Note'), text: '' })
  project.record('scenarios', item.id, { run })
  project.undo()
  expect([project.document.notes, current().run, project.isUnsaved]).toEqual([[], run, true])
})

test('a long history keeps every edit but only the latest results', () => {
  for (let seed = 2; seed <= 40; seed++) {
    setSeed(seed)
    project.record('scenarios', item.id, { run: { ...run } })
  }
  const seen = []
  for (; project.canUndo; project.undo()) seen.push(current())
  expect(seen.map(({ scenario }) => scenario.seed)).toEqual(
    Array.from({ length: 39 }, (_, step) => 40 - step),
  )
  expect(seen[1].run).toBeDefined()
  expect(seen.filter(({ run }) => run).length).toBeLessThan(10)
})

test('a duplicate has an id and a name of its own, which its scenario shares', () => {
  project.duplicate('scenarios', project.duplicate('scenarios', item.id))
  const { scenarios } = project.document
  expect(scenarios.map(({ name }) => name)).toEqual(['Scene', 'Scene (2)', 'Scene (3)'])
  expect(new Set(scenarios.map(({ id }) => id)).size).toBe(3)
  expect(scenarios[2].scenario.name).toBe('Scene (3)')
})
