/** Objects and interference together on the independent site, and how seldom points are taken for either. */
import { describe, expect, it } from 'vitest'
import { runScenario } from '../../src/core/analysis/run-frame'
import { RandomStream } from '../../src/core/numeric/random'
import { range } from '../support/numbers'
import { DRONES, LEAKAGE, overGround, python } from '../support/outdoors'
import { scene, target } from '../support/scenes'

const STREET = { vehicles: [[620, -23, 30]], drones: [[480, 9, 15]] }
const stronger = [LEAKAGE, ...DRONES.map(([rangeM, velocityMps, snrDb]) => [rangeM, velocityMps, snrDb + 2])]

describe.skipIf(!python)('a lorry, a quadcopter and two weak drones are four movers', () => {
  it.each([
    ['over ground in wind', {}],
    ['with silent symbols', { sent: 'tdd', targets: stronger }],
    ['in a grid', { ground: null, form: 'grid', targets: stronger }],
    ['with an image and a DC offset', { radio: { image_db: 35, dc_db: 20 } }],
  ])('%s', async (_, settings) => {
    const frames = await overGround({ frames: 4, ...STREET, ...settings })
    const right = frames.filter(
      ({ missed, ghosts, found }) => missed + ghosts === 0 && found[2].extentM > 0 && found[3].microDoppler,
    )
    expect(right.length).toBeGreaterThanOrEqual(3)
  })
})

it.skipIf(!python)('four antennas null another cell, and one antenna names it', async () => {
  const interference = { cell: [30, -10] }
  const targets = [
    [0, 0, 45, 10],
    [1150, 14, -26, 25],
    [1630, -21, -27, -40],
  ]
  for (const [antennas, missed] of [
    [4, 0],
    [1, 2],
  ]) {
    const [frame] = await overGround({ ground: null, antennas, interference, targets })
    expect([frame.missed, frame.ghosts]).toEqual([missed, 0])
    expect(frame.limits.map(({ cause }) => cause)).toContain('otherCell')
  }
})

it('at most 2 of 500 clean frames of points get a body, a rotor or an interferer', () => {
  const random = new RandomStream(1)
  const anywhere = (snrDb) => target(random.uniform(100, 1150), random.uniform(-60, 60), snrDb)
  const beside = ({ rangeM, velocityMps, snrDb }, metres, mps) =>
    target(rangeM + metres, velocityMps + mps, snrDb - random.uniform(0, 10))
  const kinds = [
    (first) => [first],
    (first) => [first, anywhere(60), anywhere(-15)],
    (first) => [first, ...range(9).map(() => anywhere(random.uniform(-10, 30)))],
    (first) => [first, beside(first, random.uniform(1, 30), 0)],
    (first) => [first, beside(first, 0, random.uniform(20, 90)), beside(first, 0, -random.uniform(20, 90))],
  ]
  const mistaken = range(500).filter((seed) => {
    const scenario = scene({
      seed,
      echoModel: ['ideal', 'bandlimited', 'physical'][seed % 3],
      waveform: { cpSamples: 9, centred: seed % 3 > 0 },
      detector: { pfa: 1e-8 },
      methods: ['joint-ml'],
      targets: kinds[seed % kinds.length](anywhere(random.uniform(0, 40))),
    })
    const { detections, limits = [] } = runScenario(scenario).methods['joint-ml']
    return (
      detections.some(({ extentM, microDoppler }) => extentM !== undefined || microDoppler) ||
      limits.some(({ cause }) => ['tone', 'clicks', 'gainStep', 'otherCell'].includes(cause))
    )
  })
  console.log(`${mistaken.length} of 500`)
  expect(mistaken.length).toBeLessThanOrEqual(2)
})
