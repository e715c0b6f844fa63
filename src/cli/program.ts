import { Command, CommanderError } from 'commander'
import { InputError } from '../core/messages/input-error'
import { APP_VERSION } from '../shared/version'
import { clearProgress, printable, printError } from './output'

/** One line a command, in the order of the help. Only the command that is run is read from disk. */
const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  run: () => import('./commands/run'),
  theory: () => import('./commands/theory'),
  coverage: () => import('./commands/coverage'),
  simulate: () => import('./commands/simulate'),
  analyze: () => import('./commands/analyze'),
  study: () => import('./commands/study'),
  merge: () => import('./commands/merge'),
  inspect: () => import('./commands/inspect'),
  report: () => import('./commands/report'),
  export: () => import('./commands/export'),
}

const EXIT = { done: 0, fault: 1, badInput: 2 }

async function programFor(argv: string[]): Promise<Command> {
  const program = new Command('farecho')
    .description(
      'OFDM radar beyond the cyclic prefix: simulate scenes, analyse captures and compare receivers.',
    )
    .version(APP_VERSION)
    .showHelpAfterError('Add --help for the usage.')
    .configureOutput({ outputError: (text, write) => write(text.split('\n').map(printable).join('\n')) })
    .exitOverride()
  const names = Object.hasOwn(COMMANDS, argv[0]) ? [argv[0]] : Object.keys(COMMANDS)
  for (const name of names) (await COMMANDS[name]()).define(program.command(name))
  return program
}

/** Runs a command line, and gives the exit code. */
export async function main(argv: string[]): Promise<number> {
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') printError(`cannot write the output: ${error.message}`)
    process.exit(error.code === 'EPIPE' ? EXIT.done : EXIT.fault)
  })
  try {
    const spelled = argv[0] === 'analyse' ? ['analyze', ...argv.slice(1)] : argv
    await (await programFor(spelled)).parseAsync(spelled, { from: 'user' })
    return Number(process.exitCode ?? EXIT.done)
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput
    if (error instanceof InputError) {
      printError(error.message)
      return EXIT.badInput
    }
    const detail = process.env.FARECHO_DEBUG && error instanceof Error ? error.stack : String(error)
    printError(`${detail}\nThis is a fault in FarEcho, not in your input. Set FARECHO_DEBUG=1 to see where.`)
    return EXIT.fault
  } finally {
    clearProgress()
  }
}
