/** What `run` and `analyze` print. */
import { diagnosticsOf, framesJson, type FramesReport, placesOf } from '../api/frames'
import { counted, prefixed, significant } from '../core/messages/numbers'
import { FAILED, ownLabels } from '../core/methods/own'
import type { FrameResult } from '../core/results/frame-result'
import type { Scenario } from '../core/scenario/scenario'
import { coverage, type Coverage } from '../core/waveform/coverage'
import { messageOf } from '../shared/diagnostics/words'
import { detectionTable, outcomes, scorecardTable, snrNote } from '../shared/tables/frame'
import { groundSentence, groundsOf } from '../shared/tables/ground'
import { limitsTitle, limitTable, measuringLabels } from '../shared/tables/limits'
import { printDiagnostics, printJson, printLine, printTable } from './output'
import { printTracks } from './tracks'

/** The size of the maps in a project that the CLI writes. */
export const PROJECT_MAPS = { rangeCells: 4096, velocityCells: 256 }

const MAX_LISTED_DETECTIONS = 20

export function printSummary({ name, waveform }: Scenario, ofPackets?: Coverage): void {
  const { rangeResolutionM, velocityResolutionMps, protectedRangeM, maxRangeM, maxVelocityMps } =
    ofPackets ?? coverage(waveform)
  const [resolution, protectedRange, maxRange, speedResolution, maxSpeed] = [
    rangeResolutionM,
    protectedRangeM,
    maxRangeM,
    velocityResolutionMps,
    maxVelocityMps,
  ].map((value) => significant(value, 4))
  const frame = ofPackets
    ? counted(waveform.symbols, 'packet')
    : `${counted(waveform.symbols, 'symbol')}, prefix ${waveform.cpSamples}`
  const protection = ofPackets ? '' : `, protected to ${protectedRange} m`
  printLine(
    `${name}: ${waveform.subcarriers} subcarriers × ${frame}, at ${prefixed(waveform.carrierHz, 'Hz')}`,
  )
  printLine(
    `Range to ${maxRange} m in bins of ${resolution} m${protection}; velocity to ±${maxSpeed} m/s in bins of ${speedResolution} m/s`,
  )
}

function printFrame(frame: FrameResult, { targets }: Scenario): void {
  if (frame.lock) printLine(messageOf({ code: 'locked', values: frame.lock }).replaceAll('−', '-'))
  printTable(scorecardTable(frame, targets.length))
  for (const [label, { detections, declined }] of Object.entries(frame.methods)) {
    const rows = outcomes(detections, targets.length > 0 ? targets : undefined)
    const listed = rows.slice(0, targets.length + MAX_LISTED_DETECTIONS)
    printLine()
    printLine(detections.length === 0 ? `${label}: ${declined ?? 'no detections'}` : label)
    if (detections.length > 0) printTable(detectionTable(label, listed))
    if (rows.length > listed.length)
      printLine(`and ${rows.length - listed.length} weaker ones, which --json lists`)
  }
  const note = snrNote(frame)
  if (note) printLine(note)
  const grounds = groundsOf(frame)
  if (grounds.length > 0) printLine()
  for (const ground of grounds) printLine(groundSentence(ground).replaceAll('−', '-'))
  for (const label of measuringLabels(frame)) {
    printLine()
    printLine(limitsTitle(label))
    printTable(limitTable(frame, label))
  }
}

export function printFrames(report: FramesReport, json: boolean | undefined): void {
  const { scenario, results, capture, tracking } = report
  const places = placesOf(report)
  if (json) printJson(framesJson(report))
  else {
    printSummary(scenario, results[0]?.coverage)
    // Tracks stand for the later frames.
    results.slice(0, tracking && 1).forEach((frame, position) => {
      const place = places[position]
      printLine()
      if (place) {
        const start = place.startSample === undefined ? '' : `, from sample ${Math.round(place.startSample)}`
        printLine(`Frame ${place.index} at ${prefixed(place.timeS, 's')}${start}`)
      }
      printFrame(frame, scenario)
    })
    if (tracking) printTracks(tracking)
    if (capture && capture.frameCount > results.length) {
      printLine()
      printLine(
        `The recording has room for ${capture.frameCount} frames. Choose others with --first-frame and --frames.`,
      )
    }
  }
  printDiagnostics(diagnosticsOf(report))
  const hasFailed = (label: string): boolean =>
    results.every(({ methods }) => methods[label]?.declined === FAILED)
  if (results.length > 0 && ownLabels(scenario).some(hasFailed)) process.exitCode = 1
}
