import type { Tracking } from '../core/results/tracks'
import { trackListTable, trackScoreTable } from '../shared/tables/tracks'
import { counted } from '../core/messages/numbers'
import { printLine, printTable } from './output'

const MAX_LISTED_TRACKS = 60

export function printTracks(tracking: Tracking): void {
  const list = trackListTable(tracking)
  printLine()
  printLine(`Tracks over ${counted(tracking.moments.length, 'frame')}`)
  printTable(trackScoreTable(tracking))
  if (list.rows.length === 0) return
  printLine()
  printTable({ ...list, rows: list.rows.slice(0, MAX_LISTED_TRACKS) })
  if (list.rows.length > MAX_LISTED_TRACKS)
    printLine(`and ${list.rows.length - MAX_LISTED_TRACKS} more, which --json lists`)
}
