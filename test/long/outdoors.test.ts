/** Drones over the ground of the independent site in test/reference/numpy/outdoor.py, with default settings. */
import { describe, expect, it } from 'vitest'
import { mean } from '../support/numbers'
import { DRONES, LEAKAGE, overGround, python, SITE } from '../support/outdoors'

const stronger = (db) => [
  LEAKAGE,
  ...DRONES.map(([rangeM, velocityMps, snrDb]) => [rangeM, velocityMps, snrDb + db]),
]
const total = (frames, key) => frames.reduce((count, frame) => count + frame[key], 0)

describe.skipIf(!python)('over ground in wind', () => {
  it.each([
    ['a still day', { ground: { wind_mps: 0 } }],
    ['a breeze', { ground: { wind_mps: 1 } }],
    ['a gale', { ground: { wind_mps: 18 }, targets: [LEAKAGE, [150, 19, -22], [300, -25, -24]] }],
    ['ground to the end of the symbol', { ground: { farthest_m: 4800, falloff: 1.1 } }],
    ['silent symbols', { sent: 'tdd', targets: stronger(2) }],
    ['a staggered comb', { sent: 'prs', targets: stronger(6) }],
    [
      'pilots among data',
      { known: 'pilots', ground: { farthest_m: 330 }, targets: [LEAKAGE, [200, 14, -15], [300, -21, -17]] },
    ],
    ['a grid', { form: 'grid', targets: stronger(2) }],
    ['channel estimates', { form: 'estimates', symbols: 140, targets: stronger(3) }],
    ['a transmitter that never stops', { continuous: true }],
    ['four antennas', { antennas: 4, targets: [LEAKAGE, [1150, 14, -29, 25], [1630, -21, -30, -40]] }],
    ['an image and a DC offset', { radio: { image_db: 35, dc_db: 20 } }],
    ['an amplifier', { radio: { backoff_db: 8 } }],
    ['a clock offset', { radio: { clock_ppm: 10 } }],
    ['two oscillators', { radio: { linewidth_hz: 1 } }],
  ])('joint-ml finds both drones and no other mover, with %s', async (_, settings) => {
    const frames = await overGround({ frames: 2, ...settings })
    expect([total(frames, 'missed'), total(frames, 'ghosts')]).toEqual([0, 0])
  })

  it('no step in gain is fitted where only silent symbols would follow it', async () => {
    const frames = await overGround({ frames: 2, sent: 'tdd', targets: stronger(2) })
    expect(frames.flatMap(({ limits }) => limits.map(({ cause }) => cause))).not.toContain('gainStep')
  })

  it('the classic receivers find them once the ground is taken off as it sways, and not before', async () => {
    const settings = { frames: 2, targets: stronger(6) }
    for (const method of ['dft', 'sic-dft']) {
      const frames = await overGround(settings, method, { clutter: 'adaptive' })
      expect([total(frames, 'missed'), total(frames, 'ghosts')], method).toEqual([0, 0])
    }
    expect(total(await overGround(settings, 'dft'), 'missed')).toBe(4)
  })

  it.each([
    ['joint-ml', {}],
    ['dft', { clutter: 'adaptive' }],
  ])('%s has false movers within twice the setting', async (method, detector) => {
    const [count, pfa] = [12, 1e-4]
    const frames = await overGround({ frames: count, targets: [LEAKAGE] }, method, { ...detector, pfa })
    const ratio = total(frames, 'ghosts') / (count * pfa * SITE.cells)
    console.log(`${method}: ${ratio.toFixed(2)} times the setting`)
    expect(ratio).toBeLessThan(2)
    expect(ratio).toBeGreaterThan(0.25)
  })

  it.each([
    ['joint-ml', {}],
    ['dft', { clutter: 'adaptive' }],
  ])('%s loses at most 2 dB of a drone three bins from the strongest ground', async (method, detector) => {
    const targets = [[150, 3 * SITE.mpsPerBin, -12]]
    const snrDb = async (settings) =>
      mean(
        (await overGround({ frames: 8, ...settings }, method, detector)).map(({ found }) => found[0].snrDb),
      )
    const lossDb =
      (await snrDb({ targets, ground: { power_db: -100 } })) -
      (await snrDb({ targets: [LEAKAGE, ...targets] }))
    console.log(`${method}: loses ${lossDb.toFixed(2)} dB`)
    expect(lossDb).toBeLessThan(2)
  })

  it('the fitted ground has the power and the reach of the true one', async () => {
    const [{ ground, limits }] = await overGround({
      targets: DRONES,
      ground: { buildings: 0, spread_db: 0, falloff: 0.1 },
    })
    const powers = ground.powerDb.map((db) => 10 ** (db / 10))
    expect(Math.abs(10 * Math.log10(powers.reduce((a, b) => a + b)) - 40)).toBeLessThan(2)
    const last = powers.findLastIndex((power) => power > 1)
    expect(Math.abs(last * ground.rangeM.step - 2000)).toBeLessThan(100)
    expect(limits.map(({ cause }) => cause)).toContain('ground')
  })
})
