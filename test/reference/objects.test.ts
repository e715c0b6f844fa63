/** Bodies, rotors and interference from the independent site in numpy/outdoor.py, with default settings. */
import { describe, expect, it } from 'vitest'
import { overGround, python } from '../support/outdoors'

const RATE_HZ = 256 * 30e3

async function rightFrame(settings) {
  const [frame] = await overGround({ ground: null, ...settings })
  expect([frame.missed, frame.ghosts]).toEqual([0, 0])
  const named = (cause) => frame.limits.filter((limit) => limit.cause === cause)
  return { ...frame, named }
}

describe.skipIf(!python)('outdoors', () => {
  it('a lorry of 16 m is one detection with its extent', async () => {
    const [, , lorry] = (await rightFrame({ vehicles: [[620, -23, 30]] })).found
    expect(Math.abs(lorry.extentM - 16)).toBeLessThan(9)
    expect(lorry.parts.length).toBeGreaterThan(1)
    expect(lorry.microDoppler).toBeUndefined()
  })

  it("a quadcopter is one detection with its tips' speed", async () => {
    const [, , quadcopter] = (await rightFrame({ drones: [[480, 9, 15]] })).found
    expect(Math.abs(quadcopter.microDoppler.spreadMps / (2 * Math.PI * 95 * 0.12) - 1)).toBeLessThan(0.25)
    expect(quadcopter.extentM).toBeUndefined()
  })

  it('drones that fly together, four cells apart, stay apart', async () => {
    const flight = [30, 12, 12].map((snrDb, place) => [300 + 80 * place, 20, snrDb])
    const { found } = await rightFrame({ symbols: 56, targets: [[0, 0, 35], ...flight] })
    expect(found.map(({ extentM }) => extentM)).toEqual([undefined, undefined, undefined])
  })

  it('tones are named with their frequencies, a modulated one too', async () => {
    const tones = [
      [-2e6, 30, 0],
      [1.2e6, 30, 12e3],
    ]
    const named = (await rightFrame({ interference: { tones } })).named('tone')
    expect(named.map(({ frequencyHz }) => Math.round(frequencyHz / 2e4) * 2e4).sort((a, b) => a - b)).toEqual(
      [-2e6, 1.2e6],
    )
  })

  it('clicks and a gain step are named with their times', async () => {
    const clicks = [
      [3000, 4, 70],
      [60000, 30, 50],
    ]
    const { named } = await rightFrame({ interference: { clicks, steps: [[41234, -3]] } })
    const tens = (cause) => named(cause)[0].timesS.map((time) => Math.round((time * RATE_HZ) / 10))
    expect([tens('clicks'), tens('gainStep')]).toEqual([[300, 6000], [4123]])
    expect(named('gainStep')[0].stepDb).toBeCloseTo(-3, 1)
  })

  it('a settling DC offset is fitted', async () => {
    const { calibration } = await rightFrame({ interference: { drift: [50, 3e-3] } })
    expect(calibration.dcDb).toBeGreaterThan(35)
  })
})
