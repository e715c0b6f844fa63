/** The worker's side: it writes each frame where the host says, and has the host pass on the request. */
import { rmSync, writeFileSync } from 'node:fs'
import type { Frame } from '../../core/frame/frame'
import { connectOwnReceivers, NoReceiverError, ReceiverFailure } from '../../core/methods/own'
import { antennaAxis, gridArray, type OutputArray } from '../../formats/writers/array'
import { multiArrayPieces } from '../../formats/writers/arrays'
import type { Answer, Question } from './protocol'

function arraysOf({ samples, transmitted, grid, waveform, array: { antennas } }: Frame): OutputArray[] {
  const rx = samples && {
    name: 'rx',
    shape: [...antennaAxis(antennas), samples.length / 2 / antennas],
    complex: true,
    pieces: () => [samples],
  }
  return [...(rx ? [rx] : []), gridArray('tx', transmitted, waveform), gridArray('grid', grid, waveform)]
}

export function exchangeThrough(ask: (question: Question) => Answer): void {
  connectOwnReceivers((label, frame, pfa) => {
    const { waveform, array } = frame
    const told = {
      waveform: { ...waveform, packetTimesS: waveform.packetTimesS && [...waveform.packetTimesS] },
      array,
      pfa,
    }
    let answer = ask({ label })
    while ('write' in answer) {
      // Some file systems send a file that is overwritten to the disk at once.
      rmSync(answer.write, { force: true })
      writeFileSync(answer.write, Buffer.concat([...multiArrayPieces(answer.write, arraysOf(frame))]))
      answer = ask({ label, request: { frame: answer.write, ...told } })
    }
    if ('detections' in answer) return answer.detections
    throw 'failure' in answer ? new ReceiverFailure(answer.failure) : new NoReceiverError(answer.refusal)
  })
}
