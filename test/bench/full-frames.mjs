// Frames as users have them: 100 MHz of NR, an array, a long capture and measured recordings.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { CLI, farecho, folder, here, median, rounded, run, saved, unitMs } from './measure.mjs'

/** Targets from 15 down to −25 dB, spread out to 3.5 km and ±50 m/s by steps that never repeat. */
export function targetsOf(count) {
  return Array.from({ length: count }, (_, index) => ({
    rangeM: 50 + 3450 * ((0.9 + index * 0.7548776662) % 1),
    velocityMps: 100 * ((0.2 + index * 0.569840291) % 1) - 50,
    azimuthDeg: 100 * ((index * 0.6180339887) % 1) - 50,
    snrDb: 15 - (40 * index) / (count - 1),
  }))
}

function nrScenario(subcarriers, symbols, targets, rest = {}) {
  const waveform = {
    carrierHz: 4e9,
    spacingHz: 30e3,
    subcarriers,
    symbols,
    cpSamples: (288 * subcarriers) / 4096,
    edgeSubcarriers: Math.round((410 * subcarriers) / 4096),
    constellation: '64-QAM',
    centred: true,
  }
  return { waveform, echoModel: 'bandlimited', detector: { pfa: 1e-8 }, targets: targetsOf(targets), ...rest }
}

/** The median of some runs of one method. The machine's pace drifts, so each run is held against the units on either side of it. */
function timed(scenario, method, runs, unitOf = () => NaN) {
  const units = [unitOf()]
  const results = Array.from({ length: runs }, (_, index) => {
    const { stdout, peakMb } = farecho('run', saved('scenario.json', scenario), '--methods', method, '--json')
    const result = JSON.parse(stdout).frames[0].methods[method]
    units.push(unitOf())
    return { ...result, peakMb, inUnits: (2 * result.elapsedMs) / (units[index] + units[index + 1]) }
  })
  const [{ detections, missed }] = results
  const found = scenario.targets.length - missed.length
  const middle = (key) => rounded(median(results.map((result) => result[key])))
  return {
    ms: middle('elapsedMs'),
    'fft2, ms': rounded(median(units)),
    units: middle('inUnits'),
    MB: middle('peakMb'),
    found,
    false: detections.length - found,
  }
}

export function nr() {
  const cases = [
    [280, 20, 'dft'],
    [280, 20, 'sic-dft'],
    [280, 20, 'joint-ml'],
    [280, 100, 'joint-ml'],
    [3584, 5, 'joint-ml'],
  ]
  const rows = cases.map(([symbols, targets, method]) => {
    const runs = symbols > 1000 ? 1 : 9
    const result = timed(nrScenario(4096, symbols, targets), method, runs, () => unitMs(4096, symbols))
    return { symbols, targets, method, ...result }
  })
  console.log('\n100 MHz of NR, 3,276 of 4,096 subcarriers')
  console.table(rows)
}

export function cores() {
  const [file, rx, tx] = [
    saved('scenario.json', nrScenario(1024, 112, 5)),
    join(folder, 'rx.npy'),
    join(folder, 'tx.npy'),
  ]
  farecho('simulate', file, '--rx', rx, '--tx', tx, '--frames', '100')
  const methods = 'dft,sic-dft,joint-ml'
  const analysis = [
    CLI,
    'analyze',
    rx,
    '--tx',
    tx,
    '--scenario',
    file,
    '--methods',
    methods,
    '--json',
    '--workers',
  ]
  const ways = {
    'two workers': [process.execPath, [...analysis, '2']],
    // V8 compiles and collects on threads of its own, so one worker still uses part of a second core.
    'one worker': [process.execPath, [...analysis, '1']],
    ...(process.platform === 'linux' && {
      'one worker, held to one core': ['taskset', ['-c', '0', process.execPath, ...analysis, '1']],
      // On a shared machine, two busy cores may each be slower than one. No program can win that back.
      'two of those at once': [
        'sh',
        [
          '-c',
          'taskset -c 0 "$@" >/dev/null & taskset -c 1 "$@" && wait $!',
          'sh',
          process.execPath,
          ...analysis,
          '1',
        ],
      ],
    }),
  }
  const rounds = Array.from({ length: 5 }, () => Object.values(ways).map((way) => run(...way).wallMs))
  const timeOf = (index) => ({
    seconds: rounded(median(rounds.map((round) => round[index])) / 1e3),
    'over two workers': rounded(median(rounds.map((round) => round[index] / round[0]))),
  })
  console.log('\n100 frames of 1024 × 112')
  console.table(Object.fromEntries(Object.keys(ways).map((name, index) => [name, timeOf(index)])))
  if (process.platform !== 'linux') return
  const gains = rounds.map(([, , alone, together]) => (2 * alone) / together)
  console.log(`The machine's own gain from a second core: ${rounded(median(gains))}`)
}

export function antennas() {
  const positionsWavelengths = Array.from({ length: 32 }, (_, at) => [0, (at % 8) / 2, (at >> 3) / 2])
  const rows = ['dft', 'sic-dft', 'joint-ml'].map((method) => {
    const [one, four] = [1, 4].map(
      (count) => timed(nrScenario(4096, 112, 5, { array: { antennas: count } }), method, 3).ms,
    )
    const [alone, panel] = [{}, { positionsWavelengths }].map(
      (array) => timed(nrScenario(1024, 56, 5, { array }), method, 3).ms,
    )
    return [method, { 'four against one': rounded(four / one), '4 × 8 against one': rounded(panel / alone) }]
  })
  console.log('\nAntennas, with five targets: four at 4096 × 112, and a panel at 1024 × 56')
  console.table(Object.fromEntries(rows))
}

export function recordings() {
  const data = here('../../../shared/data')
  if (!existsSync(data)) return console.log('\nSkipped: the measured recordings, which are absent.')
  const link = saved('usrp.json', {
    waveform: {
      carrierHz: 3.2e9,
      spacingHz: 48828.125,
      subcarriers: 4096,
      symbols: 17,
      cpSamples: 512,
      centred: true,
    },
    detector: { pfa: 1e-8 },
  })
  const usrp = [
    join(data, 'usrp-ofdm/rx_samples_raw.fc32.dat'),
    '--tx',
    join(data, 'usrp-ofdm/tx.txt'),
    '--scenario',
    link,
  ]
  const dab = [
    join(data, 'dab/rx.cf32'),
    '--tx',
    join(data, 'dab/tx.npz'),
    '--scenario',
    join(data, 'dab/radio.json'),
  ]
  const cases = {
    'USRP, inside the prefix': [...usrp, '--start', '28561', '--skip-symbols', '1'],
    'USRP, four prefixes late': [...usrp, '--start', '26769', '--skip-symbols', '1'],
    'DAB, 1,000 samples late': [
      ...dab,
      '--start',
      '62862',
      '--frame-period',
      '196608',
      '--frequency-offset',
      '21.7',
    ],
  }
  const rows = Object.entries(cases).map(([name, words]) => {
    const runs = Array.from({ length: 3 }, () =>
      JSON.parse(farecho('analyze', ...words, '--methods', 'joint-ml', '--workers', '1', '--json').stdout),
    ).map(({ frames }) => frames.map(({ methods }) => methods['joint-ml']))
    /** Of the frames of a run, and the median of that over the runs. */
    const worst = (pick, valueOf) => rounded(median(runs.map((results) => pick(...results.map(valueOf)))))
    return [
      name,
      {
        ms: worst(Math.max, (result) => result.elapsedMs),
        detections: worst(Math.max, (result) => result.detections.length),
        'dynamic range, dB': worst(Math.min, (result) => result.dynamicRangeDb),
      },
    ]
  })
  console.log('\njoint-ml on measured recordings, calibrating')
  console.table(Object.fromEntries(rows))
}
