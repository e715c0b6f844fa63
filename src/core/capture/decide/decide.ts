/** Tries every remedy that a recording suggests, keeps those that the fit prefers, and says so. */
import { InputError } from '../../messages/input-error'
import { exchangeDoubts } from '../checks/exchange'
import { NoFrameError } from '../read/capture'
import type { Chosen } from '../settings'
import { type Files, hasEcho } from '../sync/pairing'
import { antennaOrder } from './antenna-order'
import { skews } from './skews'
import { otherMatches } from './causes'
import { driftingFrames, frameSpacing } from './frame-spacing'
import { fitsBetter } from './judge'
import { centring } from './centring'
import { earlyWindow } from './early-window'
import { changedBy, type Proposal, type Reading, readingOf, type Remedy } from './reading'
import { twoRadios } from './two-radios'

/** In the order in which each needs those before it. */
const REMEDIES: Remedy[] = [
  twoRadios,
  frameSpacing,
  driftingFrames,
  centring,
  earlyWindow,
  skews,
  antennaOrder,
]

export interface Decision extends Reading {
  /** The settings that were chosen. */
  decided: Chosen
}

function tried(files: Files): Reading | undefined {
  try {
    return readingOf(files)
  } catch (error) {
    if (error instanceof InputError) return undefined
    throw error
  }
}

function decideOn(files: Files): Decision {
  let reading = readingOf(files)
  const decided: Decision['decided'] = {}
  // Exchanged files mirror every echo, which any remedy would take for its own fault.
  const said = reading.pairing instanceof NoFrameError ? [] : exchangeDoubts(files, reading.pairing)
  if (said.length > 0) return { ...reading, decided, diagnostics: [...said, ...reading.diagnostics] }
  const weigh = (proposals: Iterable<Proposal>): void => {
    const { pairing } = reading
    for (const proposal of proposals) {
      const other = tried(changedBy(reading.files, proposal))
      if (!other || !hasEcho(other.pairing)) continue
      if (hasEcho(pairing) && !(proposal.isPreferred ?? fitsBetter)(other.pairing, pairing)) continue
      said.push(...proposal.said(proposal.isAllowed, other.pairing))
      if (!proposal.isAllowed) return
      Object.assign(decided, proposal.settings)
      reading = other
      return
    }
  }
  weigh(otherMatches(files, reading.pairing))
  for (const remedy of REMEDIES) if (hasEcho(reading.pairing)) weigh(remedy(reading.files, reading.pairing))
  return { ...reading, decided, diagnostics: [...said, ...reading.diagnostics] }
}

/** The later frames of a stream lie where its first ones show, whichever are wanted. */
export function decide(files: Files): Decision {
  const isLater = !files.signals.rx.layout.frames && files.settings.firstFrame > 0
  const fromStart = isLater ? decideOn({ ...files, isFromStart: true }) : undefined
  return fromStart && hasEcho(fromStart.pairing) ? fromStart : decideOn(files)
}
