import { defineStore } from 'pinia'
import { InputError } from '../../core/messages/input-error'
import { ownLabels } from '../../core/methods/own'
import type { Scenario } from '../../core/scenario/scenario'
import type { RunJob } from '../../shared/jobs/contract'
import { type Receiver, type Receivers, USUAL_TIMEOUT_S } from '../../shared/jobs/receivers'
import { unwrap } from '../../shared/outcome'
import { bridge, runJob } from '../bridge'
import { remembered } from './settings'

/** Lets every job that goes this way start these programs. */
function allowing(receivers: Receivers | undefined, run: RunJob): RunJob {
  return (kind, request, options) => run(kind, request, { ...options, receivers })
}

/**
 * The commands of the user's own receivers, by label. They stay on this computer, and go into no file. An item may start
 * one only once the user has agreed to that for this item, so that a file which borrows the label starts nothing.
 */
export const useReceivers = defineStore('receivers', () => {
  const known = remembered<Record<string, Receiver>>('receivers', {})
  const agreed = new Set<string>()

  const receiverOf = (label: string): Receiver => ({
    command: '',
    timeoutS: USUAL_TIMEOUT_S,
    ...(Object.hasOwn(known.value, label) && known.value[label]),
  })
  const keyOf = (itemId: string, label: string): string =>
    JSON.stringify([itemId, label, receiverOf(label).command])

  function set(label: string, changes: Partial<Receiver>): void {
    known.value[label] = { ...receiverOf(label), ...changes }
  }

  /** Asks about each of an item's programs that is not agreed yet. False if the user says no. */
  async function ask(itemId: string, scenario: Scenario): Promise<boolean> {
    for (const label of ownLabels(scenario)) {
      const [{ command }, key] = [receiverOf(label), keyOf(itemId, label)]
      if (!command || agreed.has(key)) continue
      if (!unwrap(await bridge.allowProgram({ label, command }))) return false
      agreed.add(key)
    }
    return true
  }

  /** The way to run an item's jobs. It throws while one of its programs may not start. */
  function jobsOf(itemId: string, scenario: Scenario): RunJob {
    const receivers = ownLabels(scenario).map((label) => {
      if (agreed.has(keyOf(itemId, label))) return [label, receiverOf(label)]
      const step = receiverOf(label).command
        ? 'Press Run to start it'
        : 'Type its command at the left, and press Run'
      throw new InputError(`“${label}” is your own program. ${step}.`)
    })
    return receivers.length > 0 ? allowing(Object.fromEntries(receivers), runJob) : runJob
  }

  return { known, receiverOf, set, ask, jobsOf, forget: (): void => agreed.clear() }
})
