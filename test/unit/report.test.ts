import { describe, expect, test } from 'vitest'
import opening from '../../resources/examples/1-truck-car-drone.json'
import { runScenario } from '../../src/core/analysis/run-frame'
import { captureSettingsSchema } from '../../src/shared/capture/settings'
import { emptyProject } from '../../src/shared/project/document'
import { newItem } from '../../src/shared/project/item'
import { USUAL_REPORT, WHOLE_REPORT } from '../../src/shared/project/report-settings'
import { newRun } from '../../src/shared/project/run'
import { blocksOf, SECTION_NAMES } from '../../src/shared/report/chapter'
import { omitting, reportOf } from '../../src/shared/report/contents'
import { budgetText, moverFinding, runFinding } from '../../src/shared/report/run-finding'
import { parseScenario } from '../../src/shared/schema/scenario'
import { withFileNames } from '../../src/shared/text/file-names'

function findingOf(input: object) {
  const scenario = parseScenario(input)
  return runFinding(scenario, runScenario(scenario), false)
}

const result = (method: string, more: object) => ({
  method,
  detections: [],
  iterations: 0,
  elapsedMs: 1,
  dynamicRangeDb: 40,
  history: [],
  ...more,
})

describe('the finding', () => {
  test('says when something moves in a recording', () => {
    const scenario = parseScenario({})
    const frames = [0, 40, 0, -40].map((velocityMps) => ({
      methods: { dft: result('dft', { detections: [{ rangeM: 100, velocityMps }] }) },
    }))
    const places = frames.map((_, index) => ({ index, timeS: index / 2 }))
    expect(moverFinding(scenario, frames, places)).toEqual([
      'dft sees something move in 2 of the 4 frames, from 500 ms to 1.5 s.',
    ])
    expect(moverFinding(scenario, [frames[0], frames[2]], places.slice(2))).toEqual([
      'dft sees nothing move in any of the 2 frames.',
    ])
  })

  test('states the power and the cross-sections only where they count', () => {
    expect(budgetText(parseScenario(opening))).toBe('')
    const sized = { radio: { txPowerDbm: 46 }, targets: [{ name: 'Drone', rangeM: 900, rcsM2: 0.05 }] }
    expect(budgetText(parseScenario(sized))).toMatch(/sends 46 dBm.* Drone 0.05 m²\.$/)
  })

  test('names what each method found, the best first, and the cost of the prefix', () => {
    const [found, prefix, limit] = findingOf({ ...opening, methods: ['dft', 'sic-dft', 'joint-ml'] })
    expect(found).toBe(
      'joint-ml found every target (Truck, Car and Drone); sic-dft found all but Drone; dft found only Truck.',
    )
    // 9 samples at 15.36 MS/s.
    expect(prefix).toMatch(
      /^The prefix protects 87\.8 m, and all 3 targets lie further\. By theory that costs Drone/,
    )
    expect(limit).toMatch(/^Noise limits the result: the floor of joint-ml/)
  })

  test.each([
    ['1024-QAM', 60, /costs nothing here/, /is the symbols' uneven power/],
    ['QPSK', 600, /Target 1 lies further/, /is interference from past the prefix/],
  ])('tells why the floor of a %s target at %d m is high', (constellation, rangeM, prefix, limit) => {
    const sentences = findingOf({
      waveform: { constellation },
      targets: [{ rangeM, snrDb: 25 }],
      methods: ['dft'],
    })
    expect(sentences.slice(1)).toEqual([expect.stringMatching(prefix), expect.stringMatching(limit)])
  })

  test("names a recording's strongest mover, where the strongest echo stands still", () => {
    const detections = [0, 40].map((velocityMps) => ({ rangeM: 5 * velocityMps, velocityMps, snrDb: 9 }))
    const frame = { methods: { dft: result('dft', { detections }) }, diagnostics: [] }
    expect(runFinding(parseScenario({}), frame, true)[0]).toContain('that moves, at 200.0 m and 40.0 m/s.')
  })

  test("takes a recording's from its detections and measured limits, and passes over a method that declined", () => {
    const detections = [{ rangeM: 700, velocityMps: -3, snrDb: 30, excess: 0.5 }]
    const limits = [
      { cause: 'noise', beforeDb: 0, afterDb: 0 },
      { cause: 'image', beforeDb: 20, afterDb: -9 },
      { cause: 'phaseNoise', beforeDb: 12, afterDb: 4 },
    ]
    const methods = {
      dft: result('dft', { detections }),
      esprit: result('esprit', { declined: 'the frame is sparse' }),
      'joint-ml': result('joint-ml', { detections, limits, dynamicRangeDb: 80 }),
    }
    const [found, prefix, limit] = runFinding(parseScenario({}), { methods, diagnostics: [] }, true)
    expect(found).toBe('joint-ml and dft detected 1 echo. The strongest lies at 700.0 m and −3.0 m/s.')
    // Half of the amplitude.
    expect(prefix).toContain('loses 6.0 dB of its peak')
    expect(limit).toMatch(
      /80\.0 dB .* 40\.0 dB for dft\. What limits it is phase noise, at 4\.0 dB.* I\/Q image, at 20\.0 dB/,
    )
  })
})

test('a chapter opens on finding, maps and scorecard, closes on parameters, and has no chart of nothing', () => {
  const scenario = parseScenario({
    waveform: { symbols: 1 },
    targets: [],
    methods: ['dft', 'sic-dft'],
    detector: { pfa: 1e-9 },
  })
  const run = newRun(scenario, [runScenario(scenario, { maps: { rangeCells: 64, velocityCells: 8 } })])
  const [chapter] = reportOf(
    { ...emptyProject(), scenarios: [{ ...newItem('A'), scenario, run }] },
    WHOLE_REPORT,
    '',
  ).chapters
  const names = blocksOf(chapter, SECTION_NAMES).map((block) => ('name' in block ? block.name : block.kind))
  expect(names.slice(0, 4)).toEqual(['about', 'finding', 'maps', 'scorecard'])
  expect(names.slice(-4)).toEqual(['parameters', 'text', 'commands', 'scenario'])
  expect(names).toContain('range-cut')
  expect(names).not.toContain('velocity-cut')
})

test.each([
  [[0, 40, 40], [0, 2], 12],
  [[0, 40, 0], [0, 2], 10],
  [[40, 0, 40], [0, 2], 10],
])('a capture with velocities %j and maps at %j is reported by frame %i', (velocities, mapped, index) => {
  const maps = { rangeCells: 64, velocityCells: 64 }
  const scenarios = velocities.map((velocityMps) =>
    parseScenario({
      targets: [{ rangeM: 50, velocityMps, snrDb: 0 }],
      methods: ['dft'],
      detector: { pfa: 1e-12 },
    }),
  )
  const frames = scenarios.map((each, at) => runScenario(each, mapped.includes(at) ? { maps } : {}))
  const [scenario, settings] = [{ ...scenarios[0], targets: [] }, captureSettingsSchema.parse({})]
  const excerpt = { frames: frames.map((_, at) => ({ index: 10 + at, timeS: at })), diagnostics: [] }
  const capture = {
    ...newItem('A'),
    scenario,
    settings,
    excerpt,
    source: {},
    run: newRun(scenario, frames, settings),
  }
  const [chapter] = reportOf({ ...emptyProject(), captures: [capture] }, USUAL_REPORT, '').chapters
  expect(chapter.opening()[0].text).toContain(`Maps and scores are of frame ${index}.`)
  const objects = chapter.summary().find(({ name }) => name === 'objects')
  expect(objects.table.rows[0][0]).toContain(Math.abs(velocities[index - 10]) > 0 ? 'Mover' : 'Still')
})

describe('the choice of what to report', () => {
  const example = { ...newItem(opening.name), scenario: parseScenario(opening) }
  const own = { ...newItem('Mine'), scenario: parseScenario({}) }
  const projectOf = (...scenarios: (typeof own)[]) => ({ ...emptyProject(), scenarios })
  const names = (project: ReturnType<typeof projectOf>, settings = USUAL_REPORT) =>
    reportOf(project, settings, '').chapters.map(({ name }) => name)

  test("leaves out the untouched opening example beside the user's own items, unless it is asked for", () => {
    const both = projectOf(example, own)
    const edited = { ...example, scenario: { ...example.scenario, seed: 99 } }
    expect(names(both)).toEqual(['Mine'])
    expect(names(projectOf(example))).toEqual([opening.name])
    for (const kept of [
      names(projectOf(edited, own)),
      names(both, { ...USUAL_REPORT, ...omitting(both, []) }),
      names(both, WHOLE_REPORT),
    ])
      expect(kept).toEqual([opening.name, 'Mine'])
  })

  test('keeps to the sections that an earlier release saved', () => {
    expect(reportOf(projectOf(own), USUAL_REPORT, '').isFull).toBe(false)
    const { isFull, sections } = reportOf(projectOf(own), { ...USUAL_REPORT, omittedSections: ['maps'] }, '')
    expect([isFull, sections]).toEqual([true, SECTION_NAMES.filter((name) => name !== 'maps')])
  })
})

test.each([
  [
    '/home/me/My Lab/tx.npy does not match /home/me/rx.dat: 3 m/s. I/Q',
    [],
    'tx.npy does not match rx.dat: 3 m/s. I/Q',
  ],
  ['../data/rx.npy: clipped', [], 'rx.npy: clipped'],
  ['\\\\server\\lab\\rx.mat and D:\\a b\\tx.mat', [], 'rx.mat and tx.mat'],
  ['my data/take 2: clipped', ['/home/me/my data/take 2'], 'take 2: clipped'],
])('"%s" keeps only the names of its files', (text, paths, expected) => {
  expect(withFileNames(text, paths)).toBe(expected)
})
