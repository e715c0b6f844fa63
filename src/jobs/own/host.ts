/** Keeps a worker's programs outside it, so that they are cleared away however the worker ends. */
import { noCommandText } from '../../core/methods/own'
import type { Receivers } from '../../shared/jobs/receivers'
import type { StartWorker } from '../runner/worker'
import { Program } from './program'
import type { Answer, Question } from './protocol'

/** A program outlasts the gaps within a run or a drag, but not an edit of its code. */
const IDLE_MS = 2000
/** For a program with no frame in hand to end by itself. */
const GRACE_MS = 1000

function refusalOf(label: string, command: string, { code, message }: NodeJS.ErrnoException): Answer {
  const causes: Record<string, string> = {
    ENOENT: 'there is no such program',
    EACCES: 'it is not executable',
  }
  return { refusal: `${label}: cannot start "${command}": ${causes[code ?? ''] ?? message}` }
}

/** Workers that can ask the programs which their job allows. `cwd` is where those start. */
export function withPrograms(startWorker: StartWorker, cwd?: string): StartWorker {
  return (onMessage) => {
    const programs = new Map<string, Program>()
    /** Set while a job runs. */
    let allowed: Receivers | undefined
    let idle: NodeJS.Timeout | undefined

    function endAll(): void {
      clearTimeout(idle)
      for (const program of programs.values()) void program.end(allowed ? 0 : GRACE_MS)
      programs.clear()
      allowed = undefined
    }

    async function answerTo({ label, request }: Question): Promise<Answer> {
      if (!allowed || !Object.hasOwn(allowed, label)) return { refusal: noCommandText(label) }
      const receiver = allowed[label]
      const key = JSON.stringify([label, receiver])
      try {
        if (!programs.get(key)?.isSound) programs.set(key, new Program(receiver, cwd))
        const program = programs.get(key)!
        return request ? await program.ask(request) : { write: program.path }
      } catch (error) {
        return refusalOf(label, receiver.command, error as Error)
      }
    }

    const worker = startWorker((message) => {
      if (message.type === 'ask')
        return void answerTo(message.question).then((answer) => worker.post({ type: 'answer', answer }))
      if (message.type === 'died') endAll()
      if (message.type === 'done' && allowed) {
        allowed = undefined
        idle = setTimeout(endAll, IDLE_MS).unref()
      }
      onMessage(message)
    })

    return {
      post(message) {
        if (message.type === 'run' && message.receivers) {
          clearTimeout(idle)
          allowed = message.receivers
        }
        worker.post(message)
        if (message.type === 'cancel' && allowed) endAll()
      },
      kill() {
        worker.kill()
        endAll()
      },
    }
  }
}
