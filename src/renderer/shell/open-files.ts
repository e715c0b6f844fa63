import { unwrap } from '../../shared/outcome'
import { decodeScenario } from '../../shared/schema/scenario'
import { bridge } from '../bridge'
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
  for (const path of paths.filter((path) => SCENARIO.test(path))) await addScenarioFile(path)
}

export async function chooseScenarioFiles(): Promise<void> {
  const filters = [{ name: 'Scenario', extensions: ['json', 'jsonc'] }]
  const paths = unwrap(await bridge.chooseFiles({ title: 'Add scenarios', filters, multiple: true }))
  for (const path of paths) await addScenarioFile(path)
}
