import { expect, test } from 'vitest'
import { impairmentsOf } from '../../../src/core/simulation/site-echoes'
import { predict } from '../../../src/core/theory/predict'
import { siteCoverage } from '../../../src/core/theory/site-coverage'
import { emptyProject } from '../../../src/shared/project/document'
import { newItem } from '../../../src/shared/project/item'
import { WHOLE_REPORT } from '../../../src/shared/project/report-settings'
import { reportOf } from '../../../src/shared/report/contents'
import { reportHtml } from '../../../src/shared/report/template'
import { parseScenario } from '../../../src/shared/schema/scenario'
import { foundAt } from '../../support/sites'
import { pointsOf } from '../../support/studies'

const drone = { rangeM: 500, velocityMps: 60, heightM: 60, class: 'small-drone' }
const MAST = {
  waveform: {
    carrierHz: 3.5e9,
    spacingHz: 30e3,
    subcarriers: 64,
    symbols: 56,
    cpSamples: 4,
    constellation: '16-QAM',
  },
  site: { heightM: 30 },
  radio: { txPowerDbm: 40, txGainDbi: 15, rxGainDbi: 15 },
  targets: [drone],
  methods: ['dft', 'joint-ml'],
}
const coverageOf = (changes) => siteCoverage(parseScenario({ ...MAST, ...changes }))

test('a target half a beamwidth off the tilted axis loses 3 dB each way', () => {
  const snrDb = (site) =>
    predict(parseScenario({ site, targets: [{ rangeM: 200, heightM: 100, rcsM2: 1 }] })).targets[0].snrDb
  expect(snrDb({ tiltDeg: -20, verticalBeamwidthDeg: 20 }) - snrDb({})).toBeCloseTo(-6, 6)
})

test('isolation gives the leakage over kTBF', () => {
  const scenario = parseScenario({ radio: { txPowerDbm: 40, noiseFigureDb: 3, isolationDb: 90 } })
  expect(impairmentsOf(scenario).leakageDb).toBeCloseTo(40 - 90 - (-173.975 + 71.864 + 3), 2)
})

test('integration can be typed as a time', () => {
  const waveform = { spacingHz: 30e3, subcarriers: 1024, cpSamples: 72, longCpExtraSamples: 16 }
  expect(parseScenario({ waveform: { ...waveform, symbols: '10 ms' } }).waveform.symbols).toBe(280)
  expect(() => parseScenario({ waveform: { ...waveform, symbols: '1 s' } })).toThrow(
    /symbols: must be at most 8192/,
  )
})

test.each([
  [{ site: { terrain: 'city' } }, /site.terrain: .*site.heightM/],
  [{ site: { heightM: 9, terrain: 'forrest' } }, /site.terrain: .*forest/],
  [{ site: { heightM: 9, terrain: -10 }, impairments: { clutterDb: 3 } }, /site.terrain: .*only one/],
  [{ radio: { isolationDb: 80 }, impairments: { leakageDb: 3 } }, /radio.isolationDb: .*only one/],
])('%j is refused', (input, message) => expect(() => parseScenario(input)).toThrow(message))

test("in free space, joint-ml's reach goes as the fourth root of the time and of the cells", () => {
  const { reachM, limitedBy, byTime, byShare } = coverageOf({}).methods['joint-ml']
  expect(limitedBy).toBe('noise')
  for (const { seconds, reachM: at } of byTime)
    expect(at / reachM!).toBeCloseTo((seconds / byTime[3].seconds) ** 0.25, 2)
  for (const { share, reachM: at } of byShare) expect(at / reachM!).toBeCloseTo(share ** 0.25, 2)
})

test.each([
  ['leakage', { radio: { ...MAST.radio, isolationDb: 60 } }],
  ['ground', { site: { heightM: 30, terrain: 'city', windMps: 3 } }],
])(
  'where %s hides the target from dft at every range, coverage says so, and joint-ml still reaches',
  (cause, changes) => {
    const scenario = parseScenario({ ...MAST, ...changes })
    const { methods } = siteCoverage(scenario)
    expect(methods.dft).toMatchObject({ reachM: 0, limitedBy: cause, contour: [] })
    expect(foundAt(scenario, scenario.methods[0], 400, 10)).toBe(0)
    expect(foundAt(scenario, scenario.methods[1], methods['joint-ml'].reachM! / 2, 3)).toBe(1)
  },
)

test('a hovering target is never reported once the ground is taken off', () => {
  const { methods } = coverageOf({
    targets: [{ ...drone, velocityMps: 0 }],
    detector: { clutter: 'adaptive' },
  })
  expect(Object.values(methods)).toMatchObject(Array(2).fill({ reachM: 0, limitedBy: 'ground' }))
})

test('theory gives no reach for what it cannot count', () => {
  const { methods, diagnostics } = coverageOf({ methods: ['dft', 'esprit'], impairments: { adcBits: 8 } })
  expect(Object.values(methods).map(({ reachM }) => reachM)).toEqual([null, null])
  expect(diagnostics.map(({ code }) => code)).toEqual(['reach-unknown', 'no-reach-theory'])
})

test("a study does not count the site's leakage as a false alarm", () => {
  const scenario = { radio: { isolationDb: 120 }, detector: { pfa: 1e-9 } }
  const [{ methods }] = pointsOf({
    scenario,
    sweep: { parameter: 'radio.isolationDb', values: [120] },
    methods: ['dft'],
    trials: 5,
  })
  expect(methods[0].falseAlarms!.value).toBe(0)
})

test('only a scenario on a site has a page of coverage in the report', async () => {
  const scenarios = [MAST, { ...MAST, site: {} }].map((input) => ({
    ...newItem('Cell'),
    scenario: parseScenario(input),
  }))
  const report = reportOf({ ...emptyProject(), scenarios }, WHOLE_REPORT, 'Report')
  expect(report.chapters.map(({ kind }) => kind)).toEqual(['Coverage', 'Scenario', 'Scenario'])
  expect(await reportHtml({ ...report, sections: ['coverage'] })).toMatch(
    /30 m mast see a small drone.*joint-ml: to \d+ m/s,
  )
})
