import { spawnSync } from 'node:child_process'

/** Runs a script's body, and ends a failure with its message alone. */
export async function main(body) {
  try {
    await body()
  } catch (error) {
    console.error(error.message)
    process.exit(1)
  }
}

/** Runs a command in the foreground, and exits with its status if it fails. */
export function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit', ...options })
  if (error) throw error
  if (status !== 0) process.exit(status ?? 1)
}
