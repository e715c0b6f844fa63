import { execFileSync } from 'node:child_process'
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { unzlibSync } from 'fflate'
import Papa from 'papaparse'
import { beforeAll, describe, expect, test } from 'vitest'
import { runScenario } from '../../src/core/analysis/run-frame'
import { decodeNpy } from '../../src/formats/npy-codec'
import { readProject, writeProject } from '../../src/formats/project/file'
import { emptyProject } from '../../src/shared/project/document'
import { newItem } from '../../src/shared/project/item'
import { newRun } from '../../src/shared/project/run'
import { analyzeCommand } from '../../src/shared/report/commands'
import { captureSettingsSchema } from '../../src/shared/capture/settings'
import { parseScenario } from '../../src/shared/schema/scenario'
import { captureSettingsOf, addCaptureFlags } from '../../src/cli/capture/flags'
import { Command } from 'commander'
import { FORMULA_NAME, MARKUP_NAME, PATH_NAME } from '../support/awkward-text'
import { farecho, farechoJson, scratchFolder } from '../support/programs'

const at = scratchFolder()
const read = (name: string) => readFileSync(at(name), 'utf8')
const csv = (name: string) => Papa.parse<string[]>(read(name).trim()).data
const unescaped = (html: string) => html.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))

function succeeds(line: string | string[]) {
  const result = farecho(at(), line)
  expect(result.status, result.stderr).toBe(0)
  return result
}

/** How many bytes of a PNG's first rows differ from their neighbours'. It is near zero for a blank strip. */
function detailOnTop(name: string, rows: number) {
  const png = readFileSync(at(name))
  const pieces = []
  for (let offset = 8; offset < png.length; offset += png.readUInt32BE(offset) + 12) {
    if (png.toString('latin1', offset + 4, offset + 8) === 'IDAT')
      pieces.push(png.subarray(offset + 8, offset + 8 + png.readUInt32BE(offset)))
  }
  const strip = unzlibSync(Buffer.concat(pieces)).subarray(0, rows * (4 * png.readUInt32BE(16) + 1))
  return strip.filter((byte) => byte > 4 && byte < 255).length
}

beforeAll(() => copyFileSync('test/fixtures/version-1.farecho', at('all.farecho')))

describe('a project with every kind of item', () => {
  test('makes one page that needs no other file, and whose scenario repeats its results', async () => {
    succeeds('report all.farecho --out all.html --full')
    const html = read('all.html')
    for (const text of [
      'Scenario ·',
      'Capture ·',
      'Pinned run ·',
      'Study ·',
      'Note ·',
      'Link budget',
      'Cramér-Rao',
    ])
      expect(html).toContain(text)
    expect(html).not.toMatch(/<script|<link|(src|href)="(?!data:|#)|url\((?!data:|#)|NaN<|undefined</)

    const [scenario, , , study] = [...html.matchAll(/<pre class="json">(.*?)<\/pre>/gs)].map(([, json]) =>
      unescaped(json),
    )
    const project = await readProject(at('all.farecho'))
    expect(JSON.parse(study)).toEqual(project.studies[0].run!.study)
    writeFileSync(at('scenario.json'), scenario)
    const [again] = farechoJson(at(), 'run scenario.json').frames[0].methods.dft.detections
    expect(again.rangeM).toBeCloseTo(project.scenarios[0].run!.frames[0].methods.dft.detections[0].rangeM, 4)
  })

  test('exports charts with their text, tables with every digit, and maps with their axes', async () => {
    const { stdout } = succeeds('export all.farecho --dir out/all')
    const names = readdirSync(at('out/all'))
    expect(stdout.trim().split('\n')).toHaveLength(names.length)
    for (const name of ['02-Two-frames-timeline.csv', '03-Baseline-maps.png', '04-Prefix-sweep-pd.png'])
      expect(names).toContain(name)
    // The strip holds nothing but the title.
    expect(detailOnTop('out/all/01-Two-targets-range-cut.png', 56)).toBeGreaterThan(1000)

    const { detections } = (await readProject(at('all.farecho'))).scenarios[0].run!.frames[0].methods.dft
    const [, first] = csv('out/all/01-Two-targets-detections.csv')
    expect(first.slice(0, 3)).toEqual(['dft', 'Near', String(detections[0].rangeM)])

    const { data, shape } = decodeNpy(readFileSync(at('out/all/01-Two-targets-map-dft.npy')))
    const peak = [...data].indexOf(Math.max(...data))
    const axes = csv('out/all/01-Two-targets-axes-dft.csv').slice(1)
    expect(Number(axes[Math.floor(peak / shape[1])][1])).toBeCloseTo(195, -1)
    expect(Number(axes[peak % shape[1]][2])).toBeCloseTo(40, -1)
  })

  test("names a capture's files without their folders, in the page and in every export", async () => {
    const project = await readProject(at('all.farecho'))
    const [capture] = project.captures
    capture.source = { rx: '/home/secret/rx.npy', tx: 'C:\\Users\\secret\\tx.npy' }
    capture.excerpt.diagnostics = [
      { code: 'no-match', file: capture.source.rx, values: { tx: capture.source.tx } },
      { code: 'start-elsewhere', file: capture.source.rx, values: { start: 9 } },
      { code: 'saved', values: { level: 'note', text: '../secret/rx.npy: read as samples.' } },
    ]
    await writeProject(at('paths.farecho'), { ...emptyProject(), captures: [capture] })
    succeeds('report paths.farecho --out paths.html')
    succeeds('export paths.farecho --dir paths --sections finding,parameters,reproduce')
    expect(read('paths.html')).toMatch(
      /Set “Start” to auto.*rx.npy: it does not match tx.npy.*rx.npy: read as samples/s,
    )
    for (const name of ['../paths.html', ...readdirSync(at('paths'))])
      expect(read(`paths/${name}`)).not.toContain('secret')
  })

  test('can be cut down to some items and sections', () => {
    succeeds('report all.farecho --out few.html --item Baseline --sections detections --title Short')
    expect(read('few.html').match(/(?<=<h[13]>)[^<]+/g)).toEqual(['Short', 'Detections'])
  })
})

describe('a stale scenario with awkward names', () => {
  beforeAll(async () => {
    const scenario = parseScenario({
      waveform: { subcarriers: 32, symbols: 16 },
      targets: [MARKUP_NAME, FORMULA_NAME, 'bell\x07'].map((name, index) => ({
        name,
        rangeM: 200 * (index + 1),
        velocityMps: 0,
        snrDb: 10,
      })),
      methods: [MARKUP_NAME, FORMULA_NAME, PATH_NAME, 'a', 'A'].map((label) => ({ method: 'dft', label })),
    })
    const run = newRun(scenario, [runScenario(scenario, { maps: { rangeCells: 32, velocityCells: 16 } })])
    await writeProject(at('odd.farecho'), {
      ...emptyProject(),
      scenarios: [
        { ...newItem(PATH_NAME), scenario: { ...scenario, seed: 2 }, run },
        { ...newItem('Never run'), scenario: parseScenario({ noise: false }) },
      ],
      notes: [{ ...newItem(MARKUP_NAME), text: MARKUP_NAME }],
    })
  })

  test('is marked in the page, where the names stay text', () => {
    const { stderr } = succeeds(['report', 'odd.farecho', '--out', 'odd.html', '--title', MARKUP_NAME])
    expect(stderr).toContain('is stale')
    const html = read('odd.html')
    expect(html).toMatch(/class="stale">Stale.*Seed<\/td><td class="text">1<\/td><td class="text">2</s)
    expect(html).toContain('has not been run')
    expect(html).not.toContain('<img')
    expect(html.match(/<\/svg>/g)).toHaveLength(html.match(/<svg /g)!.length)
    expect(unescaped(html)).toContain(`<h1>${MARKUP_NAME}</h1>`)
  })

  test('is marked in file names, which stay in the folder, and no cell is a formula', () => {
    succeeds('export odd.farecho --dir deep/er/odd')
    expect(readdirSync(at('deep/er'))).toEqual(['odd'])
    expect(readdirSync(at('deep'))).toEqual(['er'])
    const names = readdirSync(at('deep/er/odd'))
    expect(names.filter((name) => !/^\d\d[\w-]+\.\w+$/.test(name))).toEqual([])
    expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(names.length)
    expect(names.filter((name) => /^01-.*-stale-map-.*npy$/.test(name))).toHaveLength(5)
    const cells = names
      .filter((name) => name.endsWith('.csv'))
      .flatMap((name) => csv(`deep/er/odd/${name}`).flat())
    expect(cells).toContain(`'${FORMULA_NAME}`)
    expect(cells.filter((cell) => cell.startsWith('='))).toEqual([])
  })
})

test.skipIf(process.platform === 'win32')(
  "a shell reads a capture's command back to the same files and settings",
  () => {
    const file = { type: 'ci16', variable: "it's $HOME", channel: 1, layout: 'samples', order: 'fft' }
    const settings = captureSettingsSchema.parse({
      ...{ rx: file, tx: file, start: 'auto', searchFrom: 5, skipSymbols: 1, frames: 'all', firstFrame: 2 },
      ...{ framePeriod: 9000.5, neighbours: 'silent', zeroRangeM: -3, sampleRateHz: 2e7, swapIq: true },
      ...{ frequencyOffsetHz: -1e3, firstSubcarrier: -6 },
    })
    const line = analyzeCommand({ rx: '/data/a b; echo c.npy', tx: 'C:\\lab\\-tx.npy' }, settings)
    const words = execFileSync('sh', ['-c', `printf '%s\\n' ${line}`], { encoding: 'utf8' })
      .trim()
      .split('\n')
    const command = new Command()
      .argument('<rx>')
      .option('--tx <file>')
      .option('--scenario <file>')
      .exitOverride()
    addCaptureFlags(command)
    command.parse(words.slice(2), { from: 'user' })
    expect([command.args[0], command.opts().tx]).toEqual(['a b; echo c.npy', './-tx.npy'])
    expect(captureSettingsOf(command.opts())).toEqual(settings)
  },
)

test.each([
  ['report all.farecho --out all.farecho', 'would destroy it'],
  ['report all.farecho --out bad.pdf', 'the report is HTML'],
  ['report all.farecho --out bad.html --sections mpas', '"maps"'],
  ['export absent.farecho --dir bad', 'no such file'],
  ['export all.farecho --dir all.farecho', 'not a folder'],
])('farecho %s is refused', (line, cause) => {
  const { status, stderr } = farecho(at(), line)
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)])
  expect(['bad', 'bad.html', 'bad.pdf'].filter((name) => existsSync(at(name)))).toEqual([])
})

test('charts export though their curves lie far outside the axes', () => {
  const targets = [200, -200].map((snrDb, index) => ({ rangeM: 600 - 300 * index, snrDb }))
  writeFileSync(at('extreme.json'), JSON.stringify({ targets, methods: ['dft', 'joint-ml'] }))
  succeeds('run extreme.json --out extreme.farecho')
  succeeds('export extreme.farecho --dir extreme')
  expect(readdirSync(at('extreme'), { recursive: true })).toContainEqual(
    expect.stringMatching(/link.budget.*\.png$/i),
  )
})
