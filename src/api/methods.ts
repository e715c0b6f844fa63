/** `--methods` and `--receiver`. */
import { InputError } from '../core/messages/input-error'
import { noCommandText, own, ownLabels } from '../core/methods/own'
import type { MethodEntry, Scenario } from '../core/scenario/scenario'
import { type Receivers, timeoutSchema, USUAL_TIMEOUT_S } from '../shared/jobs/receivers'
import { parse } from '../shared/schema/check'
import { methodsSchema } from '../shared/schema/methods'
import { quoted } from '../shared/text/suggest'
import type { ReceiverOptions } from './options'

export function receiversOf({ receivers = {}, receiverTimeoutS }: ReceiverOptions): Receivers | undefined {
  const timeoutS = parse(timeoutSchema, receiverTimeoutS ?? USUAL_TIMEOUT_S, '--receiver-timeout')
  const entries = Object.entries(receivers).map(([label, command]) => {
    if (typeof command !== 'string' || !command.trim())
      throw new InputError(`--receiver: ${quoted(label)} has no command`)
    return [label, { command, timeoutS }]
  })
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

function checked(entries: (MethodEntry | string)[], flag: string): MethodEntry[] {
  try {
    return parse(methodsSchema, entries)
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(error.message.replace(/^(\d+[.\w]*: )?/gm, `${flag}: `))
      : error
  }
}

/** With the named methods in place of its own, and an entry for each receiver. A name that is a label keeps its options. */
export function withMethods(
  scenario: Scenario,
  names: readonly string[] | undefined,
  receivers: Receivers = {},
): Scenario {
  const added = Object.keys(receivers).map((label) => ({ method: own.name, label }))
  const entryOf = (name: string): MethodEntry | string =>
    [...scenario.methods, ...added].find(({ label }) => label === name) ?? name
  const chosen = names ? checked([...new Set(names)].map(entryOf), '--methods') : scenario.methods
  const present = ownLabels({ methods: chosen })
  const unknown = present.find((label) => !Object.hasOwn(receivers, label))
  if (unknown !== undefined) throw new InputError(noCommandText(unknown))
  const missing = added.filter(({ label }) => !present.includes(label))
  return { ...scenario, methods: checked([...chosen, ...missing], '--receiver') }
}
