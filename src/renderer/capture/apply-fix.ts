import type { Fix } from '../../core/diagnostics/entry'
import { useRuns } from '../scene/runs'
import { changedScenario, useScene } from '../scene/store'
import { useProject } from '../stores/project'
import { useImportRequest } from './import-request'

/** The keys of a scenario, and the settings, that do not change which samples a capture's stored frames hold. */
const NEEDS_NO_READING =
  /^(echoModel|detector\..*|methods\..*|targets\..*|zeroRangeM|skipSymbols|neighbours|decode|track|tracker\..*)$/

/** Makes a change to the selected item. One that needs a capture's files opens the import dialog with it made. */
export async function applyFix(fix: Fix): Promise<void> {
  const changes = 'scenario' in fix ? fix.scenario : fix.settings
  const scene = useScene()
  if (scene.selected?.collection !== 'captures') return scene.edit(changes)
  const { item } = scene.selected
  const fixed =
    'scenario' in fix
      ? { scenario: changedScenario(item.scenario, changes) }
      : { settings: (await import('./import-form')).changedSettings(item.settings, changes) }
  if (!Object.keys(changes).every((path) => NEEDS_NO_READING.test(path)))
    return useImportRequest().open({ replaces: { ...item, ...fixed } })
  useProject().update('captures', item.id, (before) => ({ ...before, ...fixed }))
  if ('settings' in fix) useRuns().follow()
}
