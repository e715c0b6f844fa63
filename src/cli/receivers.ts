/** The flags that choose receivers, as the library's options. */
import type { Command } from 'commander'
import type { Control, ReceiverOptions, RunOptions } from '../api/options'
import { InputError } from '../core/messages/input-error'
import { USUAL_TIMEOUT_S } from '../shared/jobs/receivers'
import { quoted } from '../shared/text/suggest'
import { showProgress } from './output'

export interface ReceiverFlags {
  methods?: string
  receiver?: string[]
  receiverTimeout?: string
}

export function addReceiverFlags(command: Command): void {
  command
    .option(
      '--receiver <label=command>',
      'add a program of your own as a receiver; may be repeated',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option('--receiver-timeout <s>', `how long it may take to answer (default: ${USUAL_TIMEOUT_S})`)
}

export function choicesOf(flags: ReceiverFlags): Control & ReceiverOptions & Pick<RunOptions, 'methods'> {
  const receivers = new Map<string, string>()
  for (const text of flags.receiver ?? []) {
    const [, label, command] = /^\s*([^=]+?)\s*=(.*)$/s.exec(text) ?? []
    if (label === undefined) throw new InputError(`--receiver: expected LABEL=COMMAND, not ${quoted(text)}`)
    if (receivers.has(label)) throw new InputError(`--receiver: ${quoted(label)} is given twice`)
    receivers.set(label, command)
  }
  return {
    methods: flags.methods?.split(',').flatMap((name) => name.trim() || []),
    receivers: Object.fromEntries(receivers),
    receiverTimeoutS: flags.receiverTimeout,
    onProgress: showProgress,
  }
}
