import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import type { Scenario } from '../../core/scenario/scenario'
import type { CaptureItem } from '../../shared/project/capture-item'

export interface ImportRequest {
  /** Files that were dropped or opened. */
  paths?: string[]
  /** A scenario that came with them. */
  scenario?: Scenario
  /** The capture whose frames are to be read again. */
  replaces?: CaptureItem
}

/** The import dialog is shown while there is a request. */
export const useImportRequest = defineStore('importRequest', () => {
  const request = shallowRef<ImportRequest>()
  return { request, open: (opened: ImportRequest = {}) => void (request.value ??= opened) }
})

/** The JSON that a scenario was read from, which shows the keys that it leaves open. */
export const writtenScenarios = new WeakMap<Scenario, unknown>()

/** The scenario behind each recording that was exported since the app started, by path. */
export const exportedScenarios = new Map<string, Scenario>()
