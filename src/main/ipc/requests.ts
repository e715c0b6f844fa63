import * as z from 'zod/mini'
import { JOB_HANDLERS } from '../../jobs/registry'
import type { MainCalls } from '../../shared/bridge/ipc'
import type { JobKind } from '../../shared/jobs/contract'
import { isStoredArray, type StoredArray } from '../../shared/project/packing'

const nothing = z.undefined()
const text = z.string()
const texts = z.array(text)
const optionalPath = z.nullable(text)
const seenFile = z.strictObject({ path: text, stamp: text, digests: z.record(text, text) })
const filters = z.array(z.strictObject({ name: text, extensions: texts }))
const jobPaths = z.optional(z.record(text, z.optional(text)))

/** The shape of each call's request. The compiler keeps this list in step with the contract. */
export const REQUESTS: { [Name in keyof MainCalls]: z.ZodMiniType<Parameters<MainCalls[Name]>[0]> } = {
  appInfo: nothing,
  runJob: z.strictObject({
    id: text,
    kind: z.enum(Object.keys(JOB_HANDLERS) as JobKind[]),
    request: z.looseObject({ reads: jobPaths, writes: jobPaths }),
    background: z.boolean(),
    receivers: z.optional(z.record(text, z.strictObject({ command: text, timeoutS: z.number() }))),
  }),
  cancelJob: z.strictObject({ id: text }),
  allowProgram: z.strictObject({ label: text, command: text }),
  chooseFiles: z.strictObject({ title: text, filters, multiple: z.boolean() }),
  chooseSavePath: z.strictObject({ suggestedName: text, filters }),
  readFile: z.strictObject({ path: text }),
  scenarioBeside: z.strictObject({ path: text }),
  exportFile: z.strictObject({ suggestedName: text, data: z.union([text, z.instanceof(Uint8Array)]) }),
  exportPdf: z.strictObject({ suggestedName: text, html: text }),
  exportFigure: z.strictObject({
    figure: z.strictObject({ title: text, svg: text, widthPt: z.number(), heightPt: z.number() }),
    format: z.enum(['pdf', 'svg']),
    csv: text,
  }),
  takeFilesToOpen: nothing,
  grantDropped: z.strictObject({ paths: texts }),
  setProjectState: z.strictObject({ name: text, unsaved: z.boolean(), typing: z.boolean() }),
  confirmUnsaved: nothing,
  closeWindow: nothing,
  setTheme: z.strictObject({ source: z.enum(['system', 'light', 'dark']) }),
  openProject: z.strictObject({ path: optionalPath, remember: z.boolean() }),
  recoverProject: nothing,
  saveProject: z.strictObject({
    json: text,
    path: optionalPath,
    suggestedName: text,
    seen: z.optional(seenFile),
  }),
  autosaveProject: z.strictObject({ json: text, path: optionalPath, seen: z.optional(seenFile) }),
  changesToProject: z.strictObject({ seen: seenFile }),
  projectStamp: z.strictObject({ path: text }),
  reopenCaptureFiles: z.strictObject({ paths: texts }),
  keepArrays: z.strictObject({ ids: texts }),
  putArrays: z.strictObject({ arrays: z.array(z.tuple([text, z.custom<StoredArray>(isStoredArray)])) }),
  getArrays: z.strictObject({ ids: texts }),
}
