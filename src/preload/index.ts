import { contextBridge, ipcRenderer, webUtils } from 'electron'
import type { Bridge, Events, MainCalls } from '../shared/bridge/ipc'
import type { Outcome } from '../shared/outcome'

function call<Name extends keyof MainCalls>(
  name: Name,
): (...request: Parameters<MainCalls[Name]>) => Promise<Outcome<ReturnType<MainCalls[Name]>>> {
  return (...request) => ipcRenderer.invoke(name, request[0])
}

function listen<Name extends keyof Events>(
  name: Name,
): (listener: (event: Events[Name]) => void) => () => void {
  return (listener) => {
    const relay = (_source: unknown, event: Events[Name]): void => listener(event)
    ipcRenderer.on(name, relay)
    return () => void ipcRenderer.off(name, relay)
  }
}

/** Empty for a File that a script made. Before `webUtils`, the path was a getter of File. */
function pathOnDisk(file: File): string {
  if (!(file instanceof File)) return ''
  return webUtils ? webUtils.getPathForFile(file) : (Reflect.get(File.prototype, 'path', file) as string)
}

const bridge: Bridge = {
  appInfo: call('appInfo'),
  runJob: call('runJob'),
  cancelJob: call('cancelJob'),
  allowProgram: call('allowProgram'),
  chooseFiles: call('chooseFiles'),
  chooseSavePath: call('chooseSavePath'),
  readFile: call('readFile'),
  scenarioBeside: call('scenarioBeside'),
  exportFile: call('exportFile'),
  exportPdf: call('exportPdf'),
  exportFigure: call('exportFigure'),
  takeFilesToOpen: call('takeFilesToOpen'),
  setProjectState: call('setProjectState'),
  confirmUnsaved: call('confirmUnsaved'),
  closeWindow: call('closeWindow'),
  setTheme: call('setTheme'),
  openProject: call('openProject'),
  recoverProject: call('recoverProject'),
  saveProject: call('saveProject'),
  autosaveProject: call('autosaveProject'),
  changesToProject: call('changesToProject'),
  projectStamp: call('projectStamp'),
  reopenCaptureFiles: call('reopenCaptureFiles'),
  keepArrays: call('keepArrays'),
  putArrays: call('putArrays'),
  getArrays: call('getArrays'),
  acceptDrop: (files) => call('grantDropped')({ paths: files.map(pathOnDisk).filter(Boolean) }),
  onCommand: listen('command'),
  onJobProgress: listen('jobProgress'),
  onFilesToOpen: listen('filesToOpen'),
  onSaveWaits: listen('saveWaits'),
}

contextBridge.exposeInMainWorld('farecho', bridge)
