import { expect, test } from 'vitest'
import { framesJson } from '../../src/api/frames'
import { runScenario } from '../../src/core/analysis/run-frame'
import { scenarioWarnings } from '../../src/core/analysis/scenario-warnings'
import { pairTargets } from '../../src/core/scoring/pairing'
import { trialsAt } from '../../src/core/study/study'
import { theoryCaveats } from '../../src/core/theory/caveats'
import { rangeBudget } from '../../src/core/theory/range-budget'
import { readProject, writeProject } from '../../src/formats/project/file'
import { shadeTable } from '../../src/shared/charts/map/colours'
import { DEFAULT_OVERLAYS, overlayPaths } from '../../src/shared/charts/map/overlays'
import { spectrogramChart } from '../../src/shared/charts/spectrogram'
import { chartToSvg } from '../../src/shared/charts/svg'
import { withoutMaps } from '../../src/shared/project/without-maps'
import { editableChapter } from '../../src/shared/report/run-chapter'
import { runFinding } from '../../src/shared/report/run-finding'
import { targetTable } from '../../src/shared/report/tables'
import { parseScenario } from '../../src/shared/schema/scenario'
import { parseStudy } from '../../src/shared/study/schema'
import { detectionTable, outcomes, scorecardTable } from '../../src/shared/tables/frame'
import { limitTable } from '../../src/shared/tables/limits'
import { rotorObjects } from '../../src/shared/tables/objects'
import { studyParameters } from '../../src/shared/tables/parameters'
import { range } from '../support/numbers'
import { scratchFolder } from '../support/programs'
import { sampleProject } from '../support/sample-project'
import { warningsIn } from '../support/words'

const at = scratchFolder()
const TARGETS = [
  { name: 'Lorry', rangeM: 620, velocityMps: -23, snrDb: 30, lengthM: 16 },
  { name: '<Quad>', rangeM: 480, velocityMps: 9, snrDb: 15, rotors: {} },
]
/** Lit only late, and approaching. */
const SPECTROGRAM = {
  timeS: { first: 1e-3, step: 2e-3, count: 3 },
  velocityMps: { first: -50, step: 100, count: 2 },
  powerDb: Float32Array.of(0, 0, 0, 0, 0, 20),
}
const LORRY = { rangeM: 618, velocityMps: -23, snrDb: 30, extentM: 14, target: 0 }
const PARTS = [611, 625].map((rangeM) => ({ rangeM, snrDb: 27 }))

function street(spectrogram = SPECTROGRAM) {
  const project = sampleProject(0)
  const [item] = project.scenarios
  item.scenario = item.run.scenario = parseScenario({ targets: TARGETS, methods: ['dft'] })
  const [frame] = item.run.frames
  const microDoppler = { spreadMps: 72, rotorHz: 95, spectrogram }
  const detections = [
    { ...LORRY, parts: PARTS },
    { rangeM: 480, velocityMps: 9, snrDb: 15, microDoppler, target: 1 },
  ]
  Object.assign(frame.methods.dft, { detections, missed: [], history: [{ detections, residualDb: 0 }] })
  return { project, item, frame, detections, scenario: item.scenario }
}

test("objects' columns appear only when they are used, and a body's parts come after the objects", () => {
  const { detections, scenario } = street()
  const { columns, rows } = detectionTable('', outcomes(detections, scenario.targets))
  expect(columns.slice(-3).map(({ title }) => title)).toEqual(['Extent', 'Tips', 'Rotor'])
  expect(rows.map((row) => [row[0], row[1], ...row.slice(-3)])).toEqual([
    ['Lorry', 618, 14, undefined, undefined],
    ['<Quad>', 480, undefined, 72, 95],
    ['· in Lorry', 611, undefined, undefined, undefined],
    ['· in Lorry', 625, undefined, undefined, undefined],
  ])
  expect(detectionTable('', outcomes([{ rangeM: 1, velocityMps: 2, snrDb: 3 }])).columns).toHaveLength(4)
})

test('a spectrogram has time across and velocity up, and its name stays text', () => {
  const { frame, scenario } = street()
  const images = []
  const chart = spectrogramChart(rotorObjects(frame, scenario.targets)[0])
  const svg = chartToSvg(
    chart,
    { width: 500, height: 300 },
    { image: (raster) => (images.push(raster), 'x') },
  )
  const [{ pixels, width, height }] = images
  const corners = [0, width - 1, width * (height - 1), width * height - 1]
  const [dark, lit] = [shadeTable('viridis')[0], shadeTable('viridis').at(-1)]
  expect(corners.map((corner) => new Uint32Array(pixels.buffer)[corner])).toEqual([dark, lit, dark, dark])
  expect(svg).toContain('Spectrogram of &lt;Quad&gt;, by dft')
  expect(svg).toContain('Time (ms)')
})

test("a body's extent is drawn where the map is close enough", () => {
  const path = (reachM) =>
    overlayPaths(
      { detections: [LORRY], targets: [], isScored: false },
      DEFAULT_OVERLAYS,
      { x: 0, y: 0, width: 400, height: 200 },
      { rangeM: [618 - reachM, 618 + reachM], velocityMps: [-46, 0] },
    )[0][1]
  expect(path(20)).toContain('M130 96v8m0 -4H270')
  expect(path(2000)).not.toContain('H')
})

test('a report words the objects, lists their parameters, and has a spectrogram only for rotors', () => {
  const { item, frame, scenario } = street()
  expect(runFinding(scenario, frame, false)[1]).toBe(
    'By dft, Lorry spans 14 m; <Quad> has blades whose tips move at 72 m/s, at 95 turns a second.',
  )
  expect(targetTable(scenario).rows.map((row) => row.slice(-5))).toEqual([
    [16, undefined, undefined, undefined, undefined],
    [undefined, 4, 95, 0.12, -15],
  ])
  const [, figure, ...rest] = editableChapter(item).sections.rotors()
  expect([figure.chart.table().rows.at(-1), rest]).toEqual([[5e-3, 50, 20], []])
  expect(editableChapter(sampleProject(0).scenarios[0]).sections.rotors).toBeUndefined()
})

test('spectrograms go where maps go: into projects, and not into JSON', async () => {
  const { project, frame, scenario } = street()
  const { detections } = framesJson({ scenario, results: [frame] }).frames[0].methods.dft
  expect(detections[1].microDoppler).toEqual({ spreadMps: 72, rotorHz: 95 })
  expect(JSON.stringify(withoutMaps(frame.methods.dft))).not.toContain('powerDb')
  await writeProject(at('street.farecho'), project)
  expect(await readProject(at('street.farecho'))).toEqual(project)
  const bad = street({ ...SPECTROGRAM, powerDb: new Float32Array(5) }).project
  await expect(writeProject(at('bad.farecho'), bad)).rejects.toThrow('the spectrogram does not have the size')
})

function limited(limits) {
  const { frame, scenario } = street()
  frame.methods.dft.limits = limits.map((limit) => ({ beforeDb: 20, afterDb: -30, ...limit }))
  return { rows: limitTable(frame, 'dft').rows, finding: runFinding(scenario, frame, false).at(-1) }
}

test('each interferer is named with its frequency or its times, and is not blamed on the radio', () => {
  const { rows, finding } = limited([
    { cause: 'tone', frequencyHz: 1.2345e6, widthHz: 2e4 },
    { cause: 'tone', frequencyHz: -5e5 },
    { cause: 'clicks', timesS: [2e-3, 1.5e-5] },
    { cause: 'gainStep', timesS: [5.4e-4], stepDb: -3, beforeDb: 10 },
  ])
  expect(rows.map(([title, , , measured]) => [title, measured])).toEqual([
    ['Tone 1', '−500 kHz'],
    ['Tone 2', '1.2345 MHz, 20 kHz wide'],
    ['Clicks', '2 clicks, at 15 µs, 2 ms'],
    ['Gain step', '−3.0 dB at 540 µs'],
  ])
  expect(finding).toMatch(/worst flaw would be a step in gain.* holds 2 interfering tones and clicks\.$/)
})

test('a long comb and many clicks take a row each', () => {
  const { rows } = limited([
    ...range(10).map((index) => ({ cause: 'tone', frequencyHz: 1e6 - index * 2e5 })),
    { cause: 'clicks', timesS: range(50).map((index) => 1e-4 * (index + 1)) },
  ])
  expect(rows).toEqual([
    ['10 tones', expect.closeTo(30), expect.closeTo(-20), '−800 kHz to 1 MHz, every 200 kHz'],
    ['Clicks', 20, -30, '50 clicks, from 100 µs to 5 ms'],
  ])
})

test('a detection anywhere along a body finds it', () => {
  const { waveform } = parseScenario({})
  const pairs = (lengthM) => pairTargets(waveform, [{ ...TARGETS[0], lengthM }], [{ ...LORRY, rangeM: 635 }])
  expect([pairs(16), pairs(undefined)]).toEqual([[0], [undefined]])
})

test('still echoes of the simulated site are no false alarms, and others still are', () => {
  const scenario = parseScenario({
    waveform: { cpSamples: 64, constellation: 'QPSK' },
    impairments: { leakageDb: 10, clutterDb: 10, clutterNearM: 200, clutterRangeM: 205 },
    detector: { pfa: 1e-2 },
    methods: ['dft'],
  })
  const frame = runScenario(scenario)
  const rows = outcomes(frame.methods.dft.detections, [])
  const places = (name) => rows.filter((row) => row.name === name).map(({ detection }) => detection.rangeM)
  expect(places('Leakage')).toEqual([expect.closeTo(0, 0)])
  expect(places('Ground')).toEqual([expect.closeTo(200, -1.3)])
  expect(places('False alarm').length).toBeGreaterThan(20)
  expect(scorecardTable(frame, 0).rows[0][2]).toBe(rows.length - 2)
})

test('theory says that it knows only points and no interferer, and tips that alias get a warning', () => {
  const scenario = parseScenario({ targets: TARGETS, impairments: { toneDb: 10, toneCount: 3 } })
  expect(theoryCaveats(scenario).join()).toMatch(/leave out the impairments.*for a point/)
  expect(rangeBudget(scenario).chosen.leavesOut).toEqual(['tones', "targets' lengths and rotors"])
  expect(warningsIn(scenarioWarnings(scenario))).toEqual([])
  expect(
    warningsIn(scenarioWarnings(parseScenario({ targets: [{ ...TARGETS[1], rotors: { bladeM: 1 } }] }))),
  ).toEqual([expect.stringMatching(/^targets.0.rotors: the blades' tips move at 596.9 m\/s/)])
})

test("a study sweeps a target's rotors, and gives random targets a length and rotors", () => {
  const file = (parameter) => ({
    scenario: { targets: TARGETS },
    randomTargets: { count: 1, lengthM: '2 m', rotors: { count: 6 } },
    sweep: { parameter, values: ['0.2 kHz'] },
  })
  const study = parseStudy(file('targets.1.rotors.rateHz'))
  expect(trialsAt(study, study.sweep.values[0])(0).targets.slice(1)).toMatchObject([
    { rotors: { count: 4, rateHz: 200 } },
    { lengthM: 2, rotors: { count: 6, rateHz: 95 } },
  ])
  const parameters = Object.fromEntries(studyParameters(study).map(({ title, value }) => [title, value]))
  expect(parameters).toMatchObject({
    'Rotor rate of <Quad>': 'swept',
    'Their rotors': '6',
    'Length of Lorry': '16 m',
  })
  expect(() => parseStudy(file('targets.0.rotors.rateHz'))).toThrow('needs a target that has rotors')
})
