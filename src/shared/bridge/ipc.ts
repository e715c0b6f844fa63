import type { Figure, FigureFormat } from '../charts/figure'
import type { JobKind, JobProgress } from '../jobs/contract'
import type { Receivers } from '../jobs/receivers'
import type { Outcome } from '../outcome'
import type { SeenFile } from '../project/merge'
import type { StoredArray } from '../project/packing'

export interface FileFilter {
  name: string
  /** Without the dot. */
  extensions: string[]
}

export type ViewName = 'scene' | 'coverage' | 'studies' | 'compare' | 'report'

/** What the native menus ask of the window. */
export type Command =
  | 'new'
  | 'open'
  | 'save'
  | 'save-as'
  /** The user chose Save while closing: save, and if that works call `closeWindow`. */
  | 'save-and-close'
  | 'import-capture'
  | 'undo'
  | 'redo'
  | 'run'
  | 'cancel'
  | 'pin'
  | 'toggle-theme'
  | 'toggle-detail'
  | 'help'
  | `view-${ViewName}`

/** A project on its way to the window: its JSON, whose arrays are fetched by id. */
export interface PackedProject {
  json: string
  arrayIds: string[]
  /** Null for recovered work that was never saved. */
  path: string | null
  seen?: SeenFile
}

/** Without `seen`, nothing was written: another program had changed the file, and its changes come first. */
export interface SavedProject {
  path: string
  seen?: SeenFile
}

/** What the window can ask of the main process. A null path in a result means that the user cancelled. */
export interface Calls {
  appInfo(): { electron: string; platform: string; workers: number }

  runJob(job: {
    id: string
    kind: JobKind
    request: object
    background: boolean
    receivers?: Receivers
  }): unknown
  cancelJob(job: { id: string }): void
  /** Shows the command, and asks. Jobs may then start it. */
  allowProgram(receiver: { label: string; command: string }): boolean

  /** Shows an open dialog. Jobs and `readFile` may then read the chosen files. */
  chooseFiles(dialog: { title: string; filters: FileFilter[]; multiple: boolean }): string[]
  /** Shows a save dialog. Jobs may then write the chosen file. */
  chooseSavePath(dialog: { suggestedName: string; filters: FileFilter[] }): string | null
  /** The bytes of a small file that the user chose, such as a scenario. */
  readFile(file: { path: string }): Uint8Array
  /** The scenario that is kept with a recording that the user chose. `readFile` may then read it. */
  scenarioBeside(recording: { path: string }): string | null
  /** Asks where, then writes. The name's extension sets the file type; the rest of it may be any text. */
  exportFile(file: { suggestedName: string; data: Uint8Array | string }): string | null
  /** Asks where, then prints a self-contained page, without scripts, to A4 or to the size of its `@page` rule. */
  exportPdf(page: { suggestedName: string; html: string }): string | null
  /** Asks where, then writes a figure, and its CSV under the same name. It asks before it replaces another CSV. */
  exportFigure(files: {
    figure: Figure
    format: FigureFormat
    csv: string
  }): { path: string; warnings: string[] } | null
  /** Files from the command line or a double click that have not been handed over yet. */
  takeFilesToOpen(): string[]
  /**
   * Lets jobs read files that a capture of an opened project names as its source. Returns where each is now: at its
   * path, or else beside the project; '' if it is at neither. Call it only when the user asks for these files.
   */
  reopenCaptureFiles(files: { paths: string[] }): string[]

  /** Sets the title and tells whether closing needs a prompt. Once nothing is unsaved, the autosave is dropped. */
  setProjectState(state: { name: string; unsaved: boolean; typing: boolean }): void
  confirmUnsaved(): 'save' | 'discard' | 'cancel'
  /** Closes without a prompt. */
  closeWindow(): void
  /** Changes whenever the open project's file does. Empty while there is no such file. */
  projectStamp(project: { path: string }): string
  setTheme(theme: { source: 'system' | 'light' | 'dark' }): void

  // The rest serve `createProjectClient`.
  openProject(project: { path: string | null; remember: boolean }): PackedProject | null
  recoverProject(): PackedProject | null
  saveProject(project: {
    json: string
    path: string | null
    suggestedName: string
    seen?: SeenFile
  }): SavedProject | null
  autosaveProject(project: { json: string; path: string | null; seen?: SeenFile }): void
  /** The items that are new or changed since the file was seen. */
  changesToProject(project: { seen: SeenFile }): PackedProject & { seen: SeenFile }
  /** Drops every held array but these, and returns those of them that are not held. */
  keepArrays(arrays: { ids: string[] }): string[]
  putArrays(batch: { arrays: [id: string, array: StoredArray][] }): void
  /** The first of these arrays, as many as make a small message. */
  getArrays(arrays: { ids: string[] }): StoredArray[]
}

/** What the main process tells the window. */
export interface Events {
  command: Command
  jobProgress: { id: string; progress: JobProgress }
  /** `takeFilesToOpen` has something new. */
  filesToOpen: undefined
  /** A sentence that says whose lock a save is waiting for. */
  saveWaits: string
}

type CallFunctions = {
  [Name in keyof Calls]: (...request: Parameters<Calls[Name]>) => Promise<Outcome<ReturnType<Calls[Name]>>>
}

/** Each returns a function that stops listening. */
type EventFunctions = {
  [Name in keyof Events as `on${Capitalize<Name>}`]: (listener: (event: Events[Name]) => void) => () => void
}

/** `window.farecho`. */
export interface Bridge extends CallFunctions, EventFunctions {
  /** The paths of dropped files, which then count as chosen by the user. */
  acceptDrop(files: File[]): Promise<Outcome<string[]>>
}

/** All that the main process answers. The page cannot reach `grantDropped`: only the preload calls it. */
export interface MainCalls extends Calls {
  grantDropped(drop: { paths: string[] }): string[]
}
