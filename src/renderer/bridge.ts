import type { Bridge } from '../shared/ipc'
import { createJobClient } from '../shared/jobs/client'
import { createProjectClient } from '../shared/project/client'

declare global {
  interface Window {
    farecho: Bridge
  }
}

export const bridge = window.farecho
export const runJob = createJobClient(bridge)
export const projectClient = createProjectClient(bridge)
