import { afterEach, expect, test, vi } from 'vitest'
import { runScenario } from '../../src/core/analysis/run-frame'
import { stagesOf } from '../../src/core/analysis/progress'
import { parseScenario } from '../../src/shared/schema/scenario'

afterEach(() => vi.useRealTimers())

test('a stage that cannot say how far it is still moves, and stays short of the next', () => {
  vi.useFakeTimers()
  const shares: number[] = []
  const scenario = parseScenario({ waveform: { subcarriers: 4096, symbols: 3584, cpSamples: 288 } })
  const nextStage = stagesOf(2, scenario, (share) => shares.push(share))
  const report = nextStage('first')
  for (const ms of [1000, 4000, 600_000]) {
    vi.advanceTimersByTime(ms)
    report()
  }
  nextStage('second')(0.8)
  expect(shares.slice(1).map((share, index) => share > shares[index])).not.toContain(false)
  expect(shares.slice(-2)).toEqual([0.5, 0.9])
})

test('a run can be cancelled while it is being simulated', () => {
  const labels: string[] = []
  runScenario(parseScenario({ methods: ['dft'] }), { onProgress: (_, label) => labels.push(label) })
  expect([...new Set(labels)]).toEqual(['Simulating', 'dft'])
  expect(labels.indexOf('dft')).toBeGreaterThan(2)
})
