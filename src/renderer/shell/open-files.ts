import { unwrap } from '../../shared/outcome'
import { decodeScenario } from '../../shared/schema/scenario'
import { bridge } from '../bridge'
import { useImportRequest } from '../capture/import-request'
import { useScene } from '../scene/store'
import { fileName, useProjectFile } from '../stores/project-file'

const PROJECT = /\.farecho$/i
const SCENARIO = /\.jsonc?$/i

async function addScenarioFile(path: string): Promise<void> {
  useScene().addScenario(decodeScenario(unwrap(await bridge.readFile({ path })), fileName(path)))
}

/** Opens what was dropped, named on the command line or picked from the recent files. */
export async function openFiles(paths: string[]): Promise<void> {
  const project = paths.find((path) => PROJECT.test(path))
  if (project && !(await useProjectFile().open(project))) return
  const scenarios = paths.filter((path) => SCENARIO.test(path))
  for (const path of scenarios) await addScenarioFile(path)
  const recordings = paths.filter((path) => !PROJECT.test(path) && !SCENARIO.test(path))
  const scenario = scenarios.length > 0 ? useScene().scenario : undefined
  if (recordings.length > 0) useImportRequest().open({ paths: recordings, scenario })
}

export async function chooseScenarioFiles(): Promise<void> {
  const filters = [{ name: 'Scenario', extensions: ['json', 'jsonc'] }]
  const paths = unwrap(await bridge.chooseFiles({ title: 'Add scenarios', filters, multiple: true }))
  for (const path of paths) await addScenarioFile(path)
}
