import { computed, shallowRef, watch, type ComputedRef, type ShallowRef } from 'vue'
import { type CaptureSettings, type FileRole, SETTINGS } from '../../core/capture/settings'
import { type Diagnostic, levelOf } from '../../core/diagnostics/catalogue'
import { InputError } from '../../core/messages/input-error'
import { DEFAULT_SCENARIO, type Scenario } from '../../core/scenario/scenario'
import { distinctRecordings } from '../../shared/capture/formats'
import type { CapturePreview } from '../../shared/capture/preview'
import { type CapturePaths, captureSettingsSchema } from '../../shared/capture/settings'
import { toFailure, unwrap } from '../../shared/outcome'
import type { CaptureItem } from '../../shared/project/capture-item'
import { newItem } from '../../shared/project/item'
import { check } from '../../shared/schema/check'
import { parseScenario } from '../../shared/schema/scenario'
import { captureName, fileName } from '../../shared/text/file-names'
import { bridge, runJob } from '../bridge'
import { useRuns } from '../scene/runs'
import { type Changes, useScene } from '../scene/store'
import { readScenario, sortFiles } from '../shell/open-files'
import { useNotices } from '../stores/notices'
import { useProject } from '../stores/project'
import { useTasks } from '../stores/tasks'
import { useFoundEstimates } from './found-estimates'
import { type FoundWaveform, useFoundWaveform } from './found-waveform'
import { exportedScenarios, type ImportRequest } from './import-request'
import { useSourceFiles } from './source-files'

export type Paths = Partial<CapturePaths>

export interface ImportForm {
  paths: ShallowRef<Paths>
  /** The files that a capture needs: channel estimates have no transmitted one. */
  roles: ComputedRef<FileRole[]>
  scenario: ShallowRef<Scenario>
  settings: ShallowRef<CaptureSettings>
  found: FoundWaveform
  /** What was taken from the files for the form. */
  notes: FoundWaveform['notes']
  preview: ShallowRef<CapturePreview | undefined>
  /** The preview is of the form as it is now. */
  isCurrent: ShallowRef<boolean>
  canImport: ComputedRef<boolean>
  /** Takes a scenario as the form's, and gives recordings their roles, or the one that is named. */
  addFiles(paths: string[], role?: FileRole): Promise<void>
  /** Reads the files as another capture was read. Nothing carries over unasked. */
  takeSettings(capture: CaptureItem): void
  /** A scenario that the user has set is no longer changed to suit the files. */
  setScenario(scenario: Scenario): void
  submit(signal: AbortController): Promise<void>
}

const TRANSMITTED_NAME = /(?<![a-z])(tx|transmit|sent|ref|pilot|training)/i
const DEFAULTS = captureSettingsSchema.parse({})

const extensionOf = (path: string): string => fileName(path).replace(/^.*\./, '').toLowerCase()

/** The settings with changes made at dotted paths, or an InputError. A plain switch that is off is as by default. */
export function changedSettings(settings: CaptureSettings, changes: Changes): CaptureSettings {
  const draft = structuredClone(settings)
  for (const [path, value] of Object.entries(changes)) {
    const [first, second] = path.split('.')
    Reflect.set(
      second ? draft[first as FileRole] : draft,
      second ?? first,
      value === false && !SETTINGS[path].whenAbsent ? undefined : value,
    )
  }
  const checked = check(captureSettingsSchema, draft)
  if (!checked.ok) throw new InputError(checked.issues[0].message)
  return checked.value
}

/** The titles of the setting that a problem blames, or else of all that have been set. */
export function suspectTitles(settings: CaptureSettings, blamed?: string): string[] {
  const valueAt = (values: object, path: string): unknown =>
    path.split('.').reduce((value, key) => Reflect.get(value, key), values)
  return Object.entries(SETTINGS)
    .filter(([path]) => (blamed ? path === blamed : valueAt(settings, path) !== valueAt(DEFAULTS, path)))
    .map(([path, { title }]) => (path.includes('.') ? `${title} (${path.slice(0, 2).toUpperCase()})` : title))
}

/** A scenario's waveform, detector and methods, without what only its simulation has. */
export function asCaptureScenario(scenario: Scenario): Scenario {
  const methods = scenario.methods.filter(({ sufficientCp }) => !sufficientCp)
  return parseScenario({
    ...scenario,
    targets: [],
    time: undefined,
    methods: methods.length > 0 ? methods : undefined,
  })
}

/** The model that a scene is simulated with says nothing of a radio. */
export function asRadioScenario(simulated: Scenario): Scenario {
  return asCaptureScenario({ ...simulated, echoModel: undefined })
}

export function useImportForm({ paths: dropped = [], scenario: given, replaces }: ImportRequest): ImportForm {
  const scene = useScene()
  const project = useProject()
  const inView = scene.scenario ?? parseScenario({})
  const paths = shallowRef<Paths>({})
  const scenario = shallowRef(
    replaces?.scenario ??
      given ??
      // Another capture's antennas are its own radio's.
      asRadioScenario(
        scene.selected?.collection === 'captures' ? { ...inView, array: DEFAULT_SCENARIO.array } : inView,
      ),
  )
  let isStated = Boolean(replaces ?? given)
  /** A scenario file has come with the recordings. */
  let isDescribed = Boolean(given)
  const settings = shallowRef(replaces?.settings ?? DEFAULTS)
  const roles = computed((): FileRole[] => (settings.value.estimates ? ['rx'] : ['rx', 'tx']))
  const reads = computed((): Paths => (settings.value.estimates ? { rx: paths.value.rx } : paths.value))
  const beside = shallowRef<{ path: string; scenario: Scenario }>()
  const preview = shallowRef<CapturePreview>()
  const isCurrent = shallowRef(false)
  const canImport = computed(
    () => isCurrent.value && Boolean(preview.value?.frame) && !preview.value?.problem,
  )

  function setScenario(chosen: Scenario): void {
    scenario.value = chosen
    isStated = true
  }

  function takeSettings(capture: CaptureItem): void {
    setScenario(asCaptureScenario(capture.scenario))
    settings.value = { ...capture.settings, firstFrame: 0, searchFrom: 0 }
  }

  function setPath(role: FileRole, path: string): void {
    const before = paths.value[role] ?? replaces?.source[role]
    if (before && extensionOf(before) !== extensionOf(path))
      settings.value = { ...settings.value, [role]: DEFAULTS[role] }
    const exported = role === 'rx' && !isDescribed && exportedScenarios.get(path)
    if (exported) {
      setScenario(asCaptureScenario(exported))
      settings.value = DEFAULTS
    }
    paths.value = { ...paths.value, [role]: path }
  }

  function addPaths(added: string[]): void {
    const recordings = distinctRecordings(added)
    const tx = recordings.find((path) => TRANSMITTED_NAME.test(fileName(path)))
    const others = recordings.filter((path) => path !== tx)
    // One more file, beside a received one, is what was transmitted.
    const completes =
      recordings.length === 1 && paths.value.rx && !reads.value.tx && roles.value.includes('tx')
    const [rx, sent = tx] = completes ? [undefined, recordings[0]] : tx ? others.slice(0, 1) : others
    if (rx) setPath('rx', rx)
    if (sent) setPath('tx', sent)
    if (sent && settings.value.estimates)
      settings.value = changedSettings(settings.value, { estimates: false })
  }

  async function addFiles(added: string[], role?: FileRole): Promise<void> {
    const { projects, scenarios, recordings } = sortFiles(added)
    if (projects.length > 0)
      throw new InputError(`${fileName(projects[0])} is a project. Close this dialog to open it.`)
    if (scenarios.length > 1) throw new InputError('A capture has one scenario. Drop only one.')
    for (const path of scenarios) {
      setScenario(await readScenario(path))
      isDescribed = true
      estimates.adopt()
    }
    if (role) recordings.forEach((path) => setPath(role, path))
    else addPaths(recordings)
  }

  function adopt(): void {
    const waveform = found.waveform.value
    if (!isStated && waveform) scenario.value = { ...scenario.value, waveform }
  }

  /** A file of that name that is no scenario is someone else's. */
  async function takeScenarioBeside(rx: string): Promise<void> {
    const path = unwrap(await bridge.scenarioBeside({ path: rx }))
    const read = path && (await readScenario(path).catch(() => undefined))
    if (!read || isStated || paths.value.rx !== rx) return
    setScenario(read)
    beside.value = { path, scenario: read }
    estimates.adopt()
  }

  addPaths(dropped)
  if (replaces)
    void useNotices().guard(async () => void (paths.value = await useSourceFiles().reopen(replaces)))
  const found = useFoundWaveform(reads, settings, () => scenario.value.waveform, adopt)
  const estimates = useFoundEstimates(paths, settings, scenario, () => isStated)
  const notes = computed((): Diagnostic[] => [
    ...(beside.value?.scenario === scenario.value
      ? [{ code: 'scenario-beside', file: beside.value.path } as const]
      : []),
    ...(settings.value.estimates ? estimates : found).notes.value,
  ])
  watch(
    () => paths.value.rx,
    (rx) => rx && !isStated && useNotices().guard(() => takeScenarioBeside(rx)),
    { immediate: true },
  )
  watch(
    [
      reads,
      () => scenario.value.waveform,
      () => scenario.value.array,
      settings,
      found.isSearching,
      estimates.isSearching,
    ],
    async ([files, waveform, array], _previous, onCleanup) => {
      const controller = new AbortController()
      onCleanup(() => controller.abort())
      isCurrent.value = false
      if (estimates.isSearching.value || (found.isSearching.value && !isStated)) return
      try {
        const request = { reads: files, waveform, array, settings: settings.value }
        const result = await runJob('previewCapture', request, { signal: controller.signal })
        preview.value = result
        // A file of several arrays probably holds both signals.
        if (!files.tx && roles.value.includes('tx') && (result.files.rx?.arrays.length ?? 0) > 1)
          return setPath('tx', files.rx!)
      } catch (error) {
        if (controller.signal.aborted) return
        preview.value = { files: {}, diagnostics: [], problem: { message: toFailure(error).message } }
      }
      isCurrent.value = true
    },
    { immediate: true },
  )

  async function submit(controller: AbortController): Promise<void> {
    const { rx, tx = rx } = reads.value as CapturePaths
    const { waveform, array } = scenario.value
    const request = {
      reads: reads.value as CapturePaths,
      waveform,
      array,
      settings: settings.value,
    }
    const excerpt = await useTasks().track(
      'Import',
      (options) => runJob('readCapture', request, options),
      controller,
    )
    const read = {
      scenario: { ...scenario.value, waveform: excerpt.waveform },
      source: { rx, tx },
      settings: request.settings,
      excerpt: {
        ...excerpt,
        diagnostics: [...notes.value.filter((each) => levelOf(each) === 'warning'), ...excerpt.diagnostics],
      },
    }
    useSourceFiles().noteOpen(read.source)
    if (replaces) {
      project.update('captures', replaces.id, ({ run: _run, ...item }) => ({ ...item, ...read }))
      scene.frameIndex = 0
      void useRuns().run()
    } else scene.show(project.add('captures', { ...newItem(captureName(rx)), ...read }))
  }

  return {
    paths,
    roles,
    scenario,
    settings,
    found,
    notes,
    preview,
    isCurrent,
    canImport,
    addFiles,
    takeSettings,
    setScenario,
    submit,
  }
}
