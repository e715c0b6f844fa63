/** The command line's names for a capture's settings. */

/** `rx.channel` is `--rx-channel`, and `zeroRangeM` is `--zero-range`. */
export function flagOf(path: string): string {
  const words = path.replace(/(Hz|M|S)$/, '').replace('.', '-')
  return `--${words.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
}

/** The flag that gives a setting this value. */
export function flagWith(path: string, value: string | number | boolean): string {
  if (typeof value !== 'boolean') return `${flagOf(path)} ${value}`
  return value ? flagOf(path) : flagOf(path).replace('--', '--no-')
}
