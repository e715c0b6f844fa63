import type { Scenario } from '../../core/scenario/scenario'
import { unwrap } from '../../shared/outcome'
import { isRecord } from '../../shared/schema/fields'
import { parseScenario } from '../../shared/schema/scenario'
import { legacyTextWarnings } from '../../shared/text/decode'
import { decodeJson } from '../../shared/text/json'
import { bridge } from '../bridge'
import { useImportRequest, writtenScenarios } from '../capture/import-request'
import { useScene } from '../scene/store'
import { useNotices } from '../stores/notices'
import { fileName, useProjectFile } from '../stores/project-file'

const PROJECT = /\.farecho$/i
const SCENARIO = /\.jsonc?$/i

async function readJson(path: string): Promise<unknown> {
  const bytes = unwrap(await bridge.readFile({ path }))
  const json = decodeJson(bytes, fileName(path))
  legacyTextWarnings(bytes, fileName(path)).forEach(useNotices().done)
  return json
}

/** A scenario, a study or a study's result. */
async function addJsonFile(path: string): Promise<void> {
  const source = fileName(path)
  const json = await readJson(path)
  const isStudy = isRecord(json) && ['sweep', 'trials', 'study'].some((key) => key in json)
  if (isStudy) (await import('../studies/store')).useStudies().addJson(json, source)
  else useScene().addScenario(parseScenario(json, source))
}

export async function readScenario(path: string): Promise<Scenario> {
  const json = await readJson(path)
  const scenario = parseScenario(json, fileName(path))
  writtenScenarios.set(scenario, json)
  return scenario
}

export function sortFiles(paths: string[]): Record<'projects' | 'scenarios' | 'recordings', string[]> {
  return {
    projects: paths.filter((path) => PROJECT.test(path)),
    scenarios: paths.filter((path) => SCENARIO.test(path)),
    recordings: paths.filter((path) => !PROJECT.test(path) && !SCENARIO.test(path)),
  }
}

/** Opens what was dropped, named on the command line or picked from the recent files. */
export async function openFiles(paths: string[]): Promise<void> {
  const { projects, scenarios, recordings } = sortFiles(paths)
  if (projects.length > 0 && !(await useProjectFile().open(projects[0]))) return
  // Beside recordings, a scenario only says how to read them.
  const described = recordings.length > 0 ? scenarios.pop() : undefined
  const scenario = described ? await readScenario(described) : undefined
  for (const path of scenarios) await addJsonFile(path)
  if (recordings.length > 0) useImportRequest().open({ paths: recordings, scenario })
}

export async function chooseJsonFiles(title: string): Promise<void> {
  const filters = [{ name: 'JSON', extensions: ['json', 'jsonc'] }]
  const paths = unwrap(await bridge.chooseFiles({ title, filters, multiple: true }))
  for (const path of paths) await addJsonFile(path)
}
