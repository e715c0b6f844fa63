import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readProject } from '../../src/formats/project/file'
import { expectTargets } from '../support/captures'
import {
  atherosLog,
  band,
  esp32Log,
  fftRows,
  GROUPED_20,
  intelLog,
  LIGHT_MPS,
  nexmonLog,
  walkerPackets,
} from '../support/cards'
import { farecho, farechoJson, scratchFolder, unlessMissing } from '../support/programs'

const at = scratchFolder()
const json = (line) => farechoJson(at(), line)
const room = (velocityMps = 1.5) => [
  { rangeM: 0, velocityMps: 0 },
  { rangeM: 45, velocityMps },
]

describe("a card's log", () => {
  test.each([
    ['intel.dat', () => intelLog(walkerPackets(GROUPED_20, 3)), 1.5],
    ['atheros.dat', () => atherosLog(walkerPackets(band(28), 2)), 1.5],
    ['nexmon.pcap', () => nexmonLog(walkerPackets(fftRows(128), 1)), 1.5],
    // The log names channel 6.
    ['esp32.csv', () => esp32Log(walkerPackets(fftRows(64), 1)), (1.5 * 5.32) / 2.437],
  ])('needs no flag: %s', (name, contents, velocityMps) => {
    writeFileSync(at(name), contents())
    const { frames, warnings } = json(`analyze ${name} --methods joint-ml`)
    expect(frames[0].methods['joint-ml'].detections).toHaveLength(2)
    expectTargets(frames[0].methods['joint-ml'].detections, room(velocityMps), 0.3)
    expect(warnings).toEqual(name === 'intel.dat' ? [expect.stringMatching(/Nothing gives the carrier/)] : [])
  })

  test('gives what a scenario leaves out, and goes into a project and a report', async () => {
    writeFileSync(at('log.dat'), intelLog(walkerPackets(GROUPED_20, 2)))
    writeFileSync(at('short.json'), JSON.stringify({ waveform: { symbols: 64 }, methods: ['dft'] }))
    const { frames, warnings } = json(
      'analyze log.dat --scenario short.json --carrier 2.66GHz --out log.farecho',
    )
    expect([frames.length, warnings]).toEqual([2, []])
    const [{ run }] = (await readProject(at('log.farecho'))).captures
    expectTargets(run!.frames[1].methods.dft.detections, room(3), 0.5)
    expect(farecho(at(), 'report log.farecho --out log.html').status).toBe(0)
    expect(readFileSync(at('log.html'), 'utf8')).toContain('is the log of a Wi-Fi card (Intel 5300)')
  })

  test('is refused with the cause where a flag or a scenario contradicts it', () => {
    writeFileSync(at('log.dat'), intelLog(walkerPackets(GROUPED_20, 2, 20)))
    writeFileSync(at('wide.json'), JSON.stringify({ waveform: { subcarriers: 256 } }))
    expect(farecho(at(), 'analyze log.dat --scenario wide.json').stderr).toMatch(
      /Set waveform.subcarriers to 64/,
    )
    expect(farecho(at(), 'analyze log.dat --stream 1').stderr).toMatch(/no stream 1; the last is 0/)
  })
})

const DATA = resolve('../shared/data')

describe.skipIf(!unlessMissing(existsSync(DATA), `the recordings in ${DATA}`))('measured estimates', () => {
  /** Each frame's movers' velocities, the strongest first. */
  function movers(file: string, flags: string[], stillMps: number, method = 'joint-ml'): number[][] {
    const { stdout } = farecho(at(), ['analyze', `${DATA}/${file}`, ...flags, '--methods', method, '--json'])
    return JSON.parse(stdout).frames.map(({ methods }) =>
      methods[method].detections
        .map(({ velocityMps }) => velocityMps)
        .filter((velocity) => Math.abs(velocity) > stillMps),
    )
  }
  function withoutStill(scenario = {}) {
    writeFileSync(
      at('static.json'),
      JSON.stringify({ ...scenario, detector: { pfa: 1e-8, clutter: 'static' } }),
    )
    return ['--scenario', 'static.json']
  }

  test.each([
    [
      'intel-gesture.dat',
      [1479, 30, 3, 1],
      [
        [-18, 17],
        [-5, -24],
        [-9, 18],
      ],
    ],
    // Antenna 0's two streams, and antenna 1's first.
    [
      'atheros.dat',
      [401, 56, 3, 2],
      [
        [-177, 84],
        [60, 196],
        [-33, 103],
      ],
    ],
    ['nexmon.pcap', [566, 256, 1, 1], [[14373, 0]]],
    [
      'esp32.csv',
      [1594, 64, 1, 1],
      [
        [96, 38],
        [0, 2],
        [-28, 12],
      ],
    ],
  ])('%s has the shape and the first values that NumPy reads', (name, shape, head) => {
    const [array] = JSON.parse(farecho(at(), ['inspect', `${DATA}/cards/${name}`, '--json']).stdout).arrays
    expect([array.shape, array.head.slice(0, head.length)]).toEqual([shape, head])
  })

  test.each([
    ['nexmon.pcap', [], 0.05],
    ['esp32.csv', ['--frames', '5'], 0.03],
    [
      'cable.mat',
      ['--estimates', '--interval', '10ms', '--frames', '4', '--scenario', `${DATA}/cards/cable.json`],
      0.01,
    ],
  ])('%s has at most one mover a frame while nothing moves', (name, flags, stillMps) => {
    expect(Math.max(...movers(`cards/${name}`, flags, stillMps).map(({ length }) => length))).toBeLessThan(2)
  })

  test('the hand goes and comes, and is not taken for ground that sways', () => {
    const frames = movers('cards/intel-gesture.dat', ['--carrier', '5.825GHz'], 0.1)
    expect([2, 3, 4, 6, 7, 8, 9].map((frame) => Math.sign(frames[frame][0]))).toEqual([
      -1, -1, -1, 1, 1, 1, 1,
    ])
    for (const frame of [6, 7, 9]) expect(frames[frame]).toEqual([expect.closeTo(0.15, 1)])
  })

  test('timed packets are recognised, and keep their Dopplers', () => {
    const frames = movers(
      'csi/motion.npz',
      withoutStill(JSON.parse(readFileSync(`${DATA}/csi/radio.json`, 'utf8'))),
      0.3,
      'dft',
    )
    for (const [frame, hertz] of [
      [4, 82],
      [6, 68],
      [9, 53],
      [15, -58],
      [16, -69],
      [17, -70],
    ])
      expect(Math.abs((2 * frames[frame][0] * 5.32e9) / LIGHT_MPS - hertz), `frame ${frame}`).toBeLessThan(4)
  })
})
