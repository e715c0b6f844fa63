import { execFileSync, spawnSync } from 'node:child_process'
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { XMLValidator } from 'fast-xml-parser'
import { create, type Font } from 'fontkit'
import Papa from 'papaparse'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { figureOf } from '../../src/shared/charts/figure'
import { studyChart } from '../../src/shared/charts/study'
import { readProject } from '../../src/formats/project/file'
import { MARKUP_NAME } from '../support/awkward-text'
import { farecho, farechoJson, scratchFolder, unlessMissing } from '../support/programs'

const at = scratchFolder()
const read = (name: string) => readFileSync(at(name), 'utf8')
const hasPoppler = unlessMissing(!spawnSync('pdftotext', ['-v']).error, 'Poppler')
const poppler = (tool: string, ...words: string[]) =>
  execFileSync(tool, words, { cwd: at(), encoding: 'utf8' })

/** Mathematical script capitals are as absent from the bundled font as Chinese is. */
const LABELS = ['dft', 'Приёмник 𝒜', MARKUP_NAME]
const STUDY = {
  name: 'Family',
  scenario: { waveform: { subcarriers: 32, symbols: 16 } },
  sweep: { parameter: 'snrDb', values: [-10, 0, 10] },
  series: { parameter: 'waveform.cpSamples', values: [2, 10, 20] },
  randomTargets: { count: 1 },
  methods: ['dft', 'tdcc', 'sic-dft'].map((method, index) => ({ method, label: LABELS[index] })),
  trials: 4,
  charts: ['sinrDb'],
}
const FIGURE = 'out/01-Family-sinrDb'
let points

beforeAll(() => {
  writeFileSync(at('study.json'), JSON.stringify(STUDY))
  points = farechoJson(at(), 'study study.json --workers 2 --out family.farecho').points
  mkdirSync(at('fonts'))
  copyFileSync('node_modules/dejavu-fonts-ttf/ttf/DejaVuMathTeXGyre.ttf', at('fonts/math.ttf'))
  vi.stubEnv('XDG_DATA_HOME', at())
  const { status, stderr } = farecho(at(), 'export family.farecho --dir out --width 88.9mm')
  vi.unstubAllEnvs()
  expect(status, stderr).toBe(0)
})

test('a series gives the same points from a resumed shard and another, merged', () => {
  for (const index of [1, 2])
    farecho(at(), `study study.json --workers 1 --shard ${index}/2 --out ${index}.json`)
  const shard = JSON.parse(read('1.json'))
  const { state } = JSON.parse(read('2.json'))
  const tally = { trials: 0, failed: 0, failures: [], theory: {}, methods: LABELS.map(() => ({})) }
  expect(state).toHaveLength(9)
  shard.state[4] = { done: [], tally }
  writeFileSync(at('1.json'), JSON.stringify(shard))
  farecho(at(), 'study study.json --workers 1 --shard 1/2 --out 1.json --resume')
  expect(farechoJson(at(), 'merge 2.json 1.json').points).toEqual(points)
})

test("a figure's CSV has each point with its interval and its series", () => {
  const { sinrDb, intervals } = points.find(({ value, series }) => value === 0 && series === 20).methods.dft
  const row = ['dft, Cyclic prefix = 20 samples', 0, sinrDb, ...intervals.sinrDb, 20].map(String)
  expect(Papa.parse(read(`${FIGURE}.csv`)).data).toContainEqual(row)
  expect(read('out/01-Family-statistics.csv')).toMatch(/^\W?SNR \(dB\),Cyclic prefix \(samples\),Method,/)
})

test('an SVG has its printed size, keeps names as text, and embeds their glyphs', () => {
  const svg = read(`${FIGURE}.svg`)
  expect(XMLValidator.validate(svg)).toBe(true)
  expect(svg).toMatch(/^<svg width="252pt"/)
  expect(svg).not.toContain('<img')
  const font = create(Buffer.from(/font\/ttf;base64,([^)]*)/.exec(svg)![1], 'base64')) as Font
  expect([...'SПё<Ж'].map((letter) => font.hasGlyphForCodePoint(letter.codePointAt(0)!))).toEqual([
    true,
    true,
    true,
    true,
    false,
  ])
})

test('no two curves of a figure differ by colour alone', async () => {
  const { run } = (await readProject(at('family.farecho'))).studies[0]
  const { svg } = figureOf(studyChart(run!, 'sinrDb'), { widthPt: 252 })
  const markers = [
    ...svg.matchAll(/<path d="([^"]*)" transform="matrix[^>]*ecmeta_series_index="(\d+)"[^>]*"chart"/g),
  ]
  const shapeOf = new Map(markers.map(([, shape, series]) => [series, shape]))
  const dashes = [
    ...svg.matchAll(/<g clip-path[^>]*>\s*<path [^>]*stroke-width="1.5"( stroke-dasharray="[^"]*")?/g),
  ]
  expect(shapeOf.size).toBe(9)
  expect(new Set([...shapeOf.values()].map((shape, index) => shape + dashes[index][1])).size).toBe(9)
})

describe.runIf(hasPoppler)('a PDF, as Poppler reads it,', () => {
  test('is one page of the width that was asked for, with no picture and every font inside', () => {
    expect(poppler('pdfinfo', `${FIGURE}.pdf`)).toMatch(/Pages: +1\n.*Page size: +252 x/s)
    expect(poppler('pdfimages', '-list', `${FIGURE}.pdf`).trim().split('\n')).toHaveLength(2)
    const fonts = poppler('pdffonts', `${FIGURE}.pdf`).trim().split('\n').slice(2)
    expect(fonts.length).toBeGreaterThan(0)
    for (const font of fonts) expect(font).toMatch(/yes yes yes/)
  })

  test('has its words in type of 8 pt, on the page and clear of each other', () => {
    const text = poppler('pdftotext', '-raw', `${FIGURE}.pdf`, '-').replace(/\s+/g, ' ')
    const label = process.platform === 'linux' ? LABELS[1] : 'Приёмник'
    for (const words of ['SINR (dB)', 'Cyclic prefix (samples) = 2', label, MARKUP_NAME])
      expect(text).toContain(words)
    const sizes = poppler('pdftohtml', '-xml', '-stdout', '-zoom', '1', `${FIGURE}.pdf`).match(
      /(?<=size=")\d+/g,
    )
    expect(new Set(sizes)).toEqual(new Set(['8']))

    const page = poppler('pdftotext', '-bbox', `${FIGURE}.pdf`, '-')
    const boxes = [...page.matchAll(/xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">[^𝒜]*?</gu)].map(
      (match) => match.slice(1).map(Number),
    )
    const height = Number(/<page .*height="(.*?)"/.exec(page)![1])
    expect(boxes.length).toBeGreaterThan(20)
    expect(
      boxes.filter(([left, top, right, bottom]) => left < 0 || top < 0 || right > 252 || bottom > height),
    ).toEqual([])
    const meet = (a: number[], b: number[]) =>
      a !== b && a[0] < b[2] && b[0] < a[2] && a[1] + 1 < b[3] && b[1] + 1 < a[3]
    expect(boxes.filter((box) => boxes.some((other) => meet(box, other)))).toEqual([])
  })
})

test.each([
  ['--width 3.5', '--width: expected a length in in, mm, cm or pt'],
  ['--height 2mm', '--height: must be from 1.5 to 20 in'],
])('export %s is refused before anything is written', (flags, cause) => {
  const { status, stderr } = farecho(at(), `export family.farecho --dir bad ${flags}`)
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)])
  expect(readdirSync(at())).not.toContain('bad')
})
