/** How often the check for lost samples blames a sound frame, and how often it finds a loss. */
import { expect, test } from 'vitest'
import { simulateRecord } from '../../src/core/analysis/run-frame'
import { findJump } from '../../src/core/capture/checks/jumps'
import { surveyOf } from '../../src/core/capture/survey'
import { RandomStream } from '../../src/core/numeric/random'
import { parseScenario } from '../../src/shared/schema/scenario'
import { range } from '../support/numbers'

const PATTERNS = [
  undefined,
  undefined,
  undefined,
  { tdd: 'DDDSU' },
  { prsComb: 4, data: 'none' },
  { dmrsSymbols: 3, data: 'unknown' },
]

/** Up to five targets. In a hard frame, half share a cell with the one before, and half the frames are sparse. */
function randomFrame(seed, leastSnrDb, isHard = true) {
  const random = new RandomStream(seed)
  const between = (low, high) => low + (high - low) * random.uniform()
  const pick = (choices) => choices[Math.floor(between(0, choices.length))]
  const [subcarriers, symbols] = [pick([64, 128]), pick([14, 28, 70])]
  const metres = 299_792_458 / (2 * subcarriers * 120e3)
  const level = between(leastSnrDb, 35)
  const targets = []
  for (const index of range(pick([1, 2, 3, 3, 4, 5]))) {
    const beats = isHard && index > 0 && between(0, 1) < 0.5
    targets.push({
      rangeM: beats
        ? targets.at(-1).rangeM + between(0, 0.4) * metres
        : between(0, pick([4, 12, subcarriers / 2])) * metres,
      velocityMps: between(-1, 1) * pick([5, 20, 80]),
      snrDb: level - between(0, pick([1, 10])),
    })
  }
  const waveform = {
    subcarriers,
    symbols,
    cpSamples: subcarriers / 8,
    centred: true,
    edgeSubcarriers: pick([0, 8, subcarriers / 4]),
    constellation: pick(['QPSK', '64-QAM']),
    pattern: isHard ? pick(PATTERNS) : undefined,
  }
  const scenario = parseScenario({ waveform, targets, seed, echoModel: 'bandlimited' })
  return { waveform: scenario.waveform, ...simulateRecord(scenario, 0), between }
}

function jumpOf({ waveform, transmitted }, samples) {
  const recorded = { waveform, transmitted, received: { samples }, skipSymbols: 0 }
  return findJump(recorded, surveyOf(recorded))
}

test('no sound frame is skipped and few are doubted, though their targets beat', () => {
  const jumps = range(3000).flatMap((seed) => {
    const frame = randomFrame(seed, -15)
    return jumpOf(frame, frame.samples) ?? []
  })
  console.log(`${jumps.length} of 3000 sound frames doubted`)
  expect(jumps.filter(({ isPlain }) => isPlain)).toEqual([])
  expect(jumps.length).toBeLessThan(30)
})

function shareFound(lost, frames) {
  const found = frames.filter((frame) => {
    const cut = 2 * Math.floor((frame.between(0.2, 0.6) * frame.samples.length) / 2)
    const samples = new Float64Array(frame.samples.length)
    samples.set(frame.samples.subarray(0, cut))
    samples.set(frame.samples.subarray(cut + 2 * lost), cut)
    return jumpOf(frame, samples)
  })
  return found.length / frames.length
}

test.each([1, 5, 40, 300])(
  'a loss of %d samples is found, most surely in a full frame whose targets do not beat',
  (lost) => {
    const [calm, hard] = [false, true].map((isHard) =>
      shareFound(
        lost,
        range(200).map((seed) => randomFrame(seed, 0, isHard)),
      ),
    )
    console.log(`a loss of ${lost}: found in ${calm} of calm frames, and ${hard} of hard ones`)
    expect(calm).toBeGreaterThan(0.95)
    expect(hard).toBeGreaterThan(0.85)
  },
)
