/** One running copy of a user's receiver, with the folder in which it gets its frames. */
import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onExit } from 'signal-exit'
import { parseArgsStringToArgv } from 'string-argv'
import type { Receiver } from '../../shared/jobs/receivers'
import { type Answer, type Format, replyIn } from './protocol'

const MOST_OUTPUT = 2 ** 22
const LAST = { lines: 5, characters: 200 }
/** How long the pipes may stay open after a kill, which a process that has left the group would keep them. */
const DRAIN_MS = 500
const IS_WINDOWS = process.platform === 'win32'

const ending = new Set<Promise<void>>()

/** Resolves once the programs that were told to end, and their files, are gone. */
export async function programsEnded(): Promise<void> {
  await Promise.all(ending)
}

function lastLines(text: string): string[] {
  const lines = text.split('\n').map((line) => line.trim().slice(0, LAST.characters))
  return lines.filter(Boolean).slice(-LAST.lines)
}

export class Program {
  private readonly child: ChildProcessWithoutNullStreams
  private readonly folder: string
  private readonly closed: Promise<void>
  private readonly forgetExit: () => void
  private format: Format = 'npz'
  private output = ''
  private errors = ''
  private exit?: string
  private startError?: Error
  private wake = (): void => {}
  private ended?: Promise<void>

  constructor(
    private readonly receiver: Receiver,
    cwd?: string,
  ) {
    const [file, ...words] = parseArgsStringToArgv(receiver.command)
    // In a group of its own, it can be ended with all that it has started, and Ctrl+C reaches only FarEcho.
    const options = { cwd, detached: !IS_WINDOWS, windowsHide: true }
    this.child = spawn(file, words, { ...options, env: { ...process.env, PYTHONUNBUFFERED: '1' } })
    this.folder = mkdtempSync(join(tmpdir(), 'farecho-frames-'))
    this.forgetExit = onExit(() => (this.kill(), this.removeFolder()))
    this.closed = new Promise((resolve) => this.child.once('close', () => resolve()))
    this.child.on('error', (error) => {
      this.startError = error
      this.wake()
    })
    this.child.on('exit', (code, signal) => {
      this.exit = signal ?? `exit code ${code}`
      this.wake()
    })
    // That it no longer reads shows in its exit or its silence.
    this.child.stdin.on('error', () => {})
    this.child.stdout.setEncoding('utf8').on('data', (text: string) => {
      if (this.output.length < MOST_OUTPUT) this.output += text
      this.wake()
    })
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.errors = (this.errors + text).slice(-16 * LAST.lines * LAST.characters)
    })
  }

  get path(): string {
    return join(this.folder, `frame.${this.format}`)
  }

  /** False once it has failed: it may be out of step, so the next frame gets a fresh copy. */
  get isSound(): boolean {
    return !this.ended
  }

  async ask(request: object): Promise<Answer> {
    this.child.stdin.write(`${JSON.stringify(request)}\n`)
    const fault = await this.nextLine()
    const reply = fault ?? replyIn(this.output)
    if (typeof reply !== 'string' && !('format' in reply && reply.format === this.format)) {
      this.output = this.errors = ''
      if ('detections' in reply) return reply
      this.format = reply.format
      return { write: this.path }
    }
    await this.end()
    if (this.startError) throw this.startError
    const last = [...lastLines(this.errors), ...lastLines(this.output)].join(' | ')
    const what = typeof reply === 'string' ? reply : 'asked for the format that it had been given'
    return { failure: `the program ${what}.${last && ` Its last lines: ${last}`}` }
  }

  /** Closes its input, and kills it once the grace is over. */
  end(graceMs = 0): Promise<void> {
    if (this.ended) return this.ended
    this.child.stdin.end()
    const ended = (this.ended = this.closedWithin(graceMs)
      .then(() => (this.kill(), this.closedWithin(DRAIN_MS)))
      .then(() => {
        for (const pipe of [this.child.stdout, this.child.stderr]) pipe.destroy()
        this.removeFolder()
        this.forgetExit()
        ending.delete(ended)
      }))
    ending.add(ended)
    return ended
  }

  /** Waits for one line of output, and says what came instead, if anything. */
  private async nextLine(): Promise<string | undefined> {
    const { timeoutS } = this.receiver
    let isLate = false
    const timer = setTimeout(() => {
      isLate = true
      this.wake()
    }, 1000 * timeoutS)
    const hasLine = (): boolean => /\n/.test(this.output.trimStart())
    while (!(hasLine() || isLate || this.exit || this.startError || this.output.length >= MOST_OUTPUT))
      await new Promise<void>((resolve) => (this.wake = resolve))
    clearTimeout(timer)
    // Its exit may be heard before its last output.
    if (this.exit) await this.closedWithin(DRAIN_MS)
    if (hasLine()) return undefined
    if (isLate)
      return `gave no answer within ${timeoutS} s; it must end each reply with a line break, and flush it`
    return this.exit ? `ended (${this.exit}) before it answered` : 'wrote a line that is too long'
  }

  private closedWithin(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms)
      void this.closed.then(() => (clearTimeout(timer), resolve()))
    })
  }

  private kill(): void {
    const { pid } = this.child
    if (pid === undefined) return
    try {
      if (!IS_WINDOWS) process.kill(-pid, 'SIGKILL')
      else if (!this.exit) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true })
    } catch {
      // Nothing of it is left.
    }
  }

  private removeFolder(): void {
    try {
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 })
    } catch {
      // Windows keeps a file that some other program holds open.
    }
  }
}
