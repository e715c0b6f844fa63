/** Command lines that repeat a result, for a POSIX shell. */
import { SETTINGS } from '../../core/capture/settings'
import { ownLabels } from '../../core/methods/own'
import type { Scenario } from '../../core/scenario/scenario'
import { flagOf, flagWith } from '../capture/flags'
import { captureSettingsSchema } from '../capture/settings'
import { fileName } from '../text/file-names'

function shellWord(word: string): string {
  return /^[\w.,/=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`
}

/** Without its folder, which means nothing on the reader's machine. */
function fileWord(path: string): string {
  return shellWord(fileName(path).replace(/^-/, './-'))
}

/** A flag for each setting that is not at its default. */
function flags(settings: object, defaults: object, prefix = ''): string[] {
  return Object.entries(settings).flatMap(([key, value]) => {
    const usual: unknown = Reflect.get(defaults, key)
    if (
      value === undefined ||
      value === null ||
      (value === false && !SETTINGS[prefix + key]?.whenAbsent) ||
      value === usual
    )
      return []
    if (typeof value === 'object') return flags(value, usual ?? {}, `${key}.`)
    if (typeof value === 'boolean') return shellWord(flagWith(prefix + key, value))
    return `${shellWord(flagOf(prefix + key))} ${shellWord(String(value))}`
  })
}

/** No file holds the commands of the user's own receivers, so the reader must fill them in. */
export function withReceivers(line: string, scenario: Scenario): string {
  return [line, ...ownLabels(scenario).map((label) => `--receiver ${shellWord(`${label}=COMMAND`)}`)].join(
    ' ',
  )
}

export function analyzeCommand({ rx, tx }: { rx: string; tx?: string }, settings: object): string {
  const sent = tx && !Reflect.get(settings, 'estimates') ? [`--tx ${fileWord(tx)}`] : []
  const chosen = flags(settings, captureSettingsSchema.parse({}))
  return ['farecho analyze', fileWord(rx), ...sent, '--scenario scenario.json', ...chosen].join(' ')
}
