import { Option, type Command } from 'commander'
import { type CaptureSettings, SETTING_GROUPS, SettingError, SETTINGS } from '../../core/capture/settings'
import { flagOf, flagWith } from '../../shared/capture/flags'
import { captureSettingsSchema } from '../../shared/capture/settings'
import { check, FieldError } from '../../shared/schema/check'

function optionOf(path: string): Option {
  const { argument, help, choices, group } = SETTINGS[path]
  const sentence = help.replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase()).replace(/\.$/, '')
  const text = path.startsWith('tx.')
    ? `as ${flagOf(path.replace('tx', 'rx'))}`
    : sentence + (choices ? ` (${choices.join(', ')})` : '')
  return new Option(flagOf(path) + (argument ? ` <${argument}>` : ''), text).helpGroup(`${group}:`)
}

export function addCaptureFlags(command: Command): void {
  for (const heading of SETTING_GROUPS) {
    for (const [path, { group, kind, whenAbsent }] of Object.entries(SETTINGS)) {
      if (group !== heading) continue
      command.addOption(optionOf(path))
      if (kind === 'boolean' && whenAbsent)
        command.addOption(
          new Option(flagWith(path, false), 'forbids that, where the recording would decide it').helpGroup(
            `${group}:`,
          ),
        )
    }
  }
}

export function captureSettingsOf(options: object): CaptureSettings {
  const input: Record<string, unknown> = { rx: {}, tx: {} }
  for (const path of Object.keys(SETTINGS)) {
    const [first, second] = path.split('.')
    const value: unknown = Reflect.get(options, optionOf(path).attributeName())
    Reflect.set(second ? (input[first] as object) : input, second ?? first, value)
  }
  const checked = check(captureSettingsSchema, input)
  if (!checked.ok)
    throw new FieldError(checked.issues.map(({ path, message }) => ({ path: flagOf(path), message })))
  return checked.value
}

/** Adds to an error the flag that can mend it, unless it names that already, and throws it again. */
export function nameFlag(error: unknown): never {
  if (error instanceof SettingError && !error.message.includes(`Use ${flagOf(error.setting)}`))
    error.message = error.message.replace(/$/m, ` (${flagOf(error.setting)})`)
  throw error
}
