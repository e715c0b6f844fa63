import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from '@playwright/test'
import Papa from 'papaparse'
import { seriousFaults } from './accessibility'
import { expect, test } from './harness'

const STUDY = {
  name: 'Two far targets',
  sweep: { parameter: 'snrDb', values: [-20, -10, 0] },
  randomTargets: { count: 2 },
  methods: ['dft', 'sic-dft'],
  trials: 100_000,
}
const SLOW = { timeout: 90_000 }

const state = (page: Page) => page.getByTestId('study-state')
const trialsDone = async (page: Page) => parseInt((await state(page).textContent())!) || 0
const press = (page: Page, name: string) =>
  page.getByRole('main').getByRole('button', { name, exact: true }).click()

async function enterSweep(page: Page, label: string, text: string) {
  const field = page.getByRole('region', { name: 'Sweep' }).getByLabel(label)
  await field.fill(text)
  await field.press('Enter')
}

/** Measures each plot by its upright axis: the longest run of ink down the left of its canvas. */
async function expectTallPlots(page: Page) {
  const heights = () =>
    page.locator('main [role="img"] canvas').evaluateAll((canvases: HTMLCanvasElement[]) =>
      canvases.map((canvas) => {
        const { data, width, height } = canvas.getContext('2d')!.getImageData(0, 0, 100, canvas.height)
        const pixels = new Uint32Array(data.buffer)
        let longest = 0
        for (let x = 0; x < width; x++)
          for (let y = 0, run = 0; y < height; y++) {
            run = pixels[y * width + x] === pixels[0] ? 0 : run + 1
            longest = Math.max(longest, run)
          }
        return longest / devicePixelRatio
      }),
    )
  await expect.poll(async () => (await heights()).length).toBeGreaterThan(1)
  await expect.poll(async () => Math.min(...(await heights()))).toBeGreaterThanOrEqual(250)
}

/** A CSV file without its run times. Electron and Node round sines and powers differently in the last digit. */
function statistics(path: string) {
  const { data } = Papa.parse<Record<string, string>>(readFileSync(path, 'utf8').trim(), { header: true })
  return data.map((row) =>
    Object.entries(row)
      .filter(([heading]) => !heading.startsWith('Run time'))
      .map(([heading, text]) => [heading, heading === 'Method' ? text : Number(text).toPrecision(9)]),
  )
}

test('a study that is cancelled, saved, reopened and resumed exports what the command line gives', async ({
  launch,
  folder,
}) => {
  test.setTimeout(240_000)
  const file = (name: string) => join(folder, name)
  writeFileSync(file('study.json'), JSON.stringify(STUDY))
  let app = await launch({ files: [file('study.json')] })
  await expect(state(app.page)).toHaveText('300000 trials to run')

  await press(app.page, 'Run')
  await expect(app.page.getByRole('img', { name: 'Range RMSE against SNR' })).toBeVisible(SLOW)
  await expect(state(app.page)).toContainText(/of 300000 trials, .* left/)
  await press(app.page, 'Cancel')
  await expect(app.page.getByText('Unfinished')).toBeVisible()
  const kept = await trialsDone(app.page)
  expect(kept).toBeGreaterThan(0)

  await app.saveAs(file('work.farecho'))
  await app.requestClose()
  await app.waitForExit()
  app = await launch({ files: [file('work.farecho')] })
  const { page } = app
  await expect.poll(() => app.title()).toContain('work')
  await app.menu('view-studies')
  await expect(state(page)).toHaveText(`${kept} of 300000 trials`)

  await press(page, 'Resume')
  await expect(state(page)).toContainText('left', SLOW)
  await expect.poll(() => trialsDone(page), SLOW).toBeGreaterThan(kept)
  await app.killWorkers()
  await page.waitForTimeout(400)
  const atKill = await trialsDone(page)
  await expect.poll(() => trialsDone(page), SLOW).toBeGreaterThan(atKill)
  await press(page, 'Cancel')
  await expect(page.getByText('Unfinished')).toBeVisible()

  // A number of trials that no point has passed yet, however fast the machine is.
  const trials = (await trialsDone(page)) + 20
  await enterSweep(page, 'Trials', String(trials))
  await press(page, 'Resume')
  await expect(state(page)).toHaveText(`${3 * trials} of ${3 * trials} trials`, SLOW)

  await app.answerSave(file('window.csv'))
  await press(page, 'Export Statistics as CSV')
  await app.answerSave(file('chart.png'))
  await press(page, 'Export Range RMSE against SNR')
  await page.getByRole('menuitem', { name: /^PNG, / }).click()
  await expect.poll(() => existsSync(file('chart.png')) && existsSync(file('window.csv'))).toBe(true)
  expect(readFileSync(file('chart.png')).subarray(1, 4).toString()).toBe('PNG')

  const flags = ['--trials', String(trials), '--out', file('cli.csv')]
  execFileSync(process.execPath, ['out/cli/index.js', 'study', file('study.json'), ...flags])
  expect(statistics(file('window.csv'))).toHaveLength(6)
  expect(statistics(file('window.csv'))).toEqual(statistics(file('cli.csv')))
})

test('a preset runs in one click, takes more trials, and goes stale when it is edited', async ({ app }) => {
  const { page } = app
  await app.menu('view-studies')
  await expect(page.getByRole('heading', { name: 'Start a study' })).toBeVisible()
  expect(await seriousFaults(page)).toEqual([])
  await expect(page.getByRole('button', { name: /^Drones over a rural NR cell/ })).toBeInViewport()
  await app.screenshot('studies-presets')
  await page.getByRole('button', { name: /^Which receiver or remedy does best/ }).click()
  await page.getByRole('button', { name: /^RMSE against the bound/ }).click()
  await expect(state(page)).toContainText('left', SLOW)

  await enterSweep(page, 'Values', '-20:10:10, 20 dB')
  await expect(page.getByLabel('Values')).toHaveValue('-20, -10, 0, 10, 20')
  await expect(state(page)).toHaveText('The results are for earlier settings')
  await enterSweep(page, 'Trials', '4')
  await app.menu('run')
  await expect(state(page)).toHaveText('20 of 20 trials', SLOW)
  await enterSweep(page, 'Trials', '8')
  await expect(state(page)).toHaveText('20 of 40 trials')
  await press(page, 'Resume')
  await expect(state(page)).toHaveText('40 of 40 trials', SLOW)

  for (const theme of ['first', 'second']) {
    expect(await seriousFaults(page)).toEqual([])
    await app.resize(1920, 1080)
    await page.waitForTimeout(500)
    await app.screenshot(`studies-${theme}-theme-1920`)
    await app.resize(1280, 720)
    await page.waitForTimeout(500)
    await app.screenshot(`studies-${theme}-theme-1280`)
    await app.menu('toggle-theme')
  }

  await enterSweep(page, 'Values', '10, 3 GHz')
  await expect(page.getByRole('alert')).toContainText('not "3 GHz"')
  await expect(state(page)).toHaveText('40 of 40 trials')
})

test('a series from the editor is drawn, compared, and exported as a figure with its CSV', async ({
  launch,
  folder,
}) => {
  const file = (name: string) => join(folder, name)
  const methods = ['dft', 'sic-dft', 'joint-ml']
  writeFileSync(file('study.json'), JSON.stringify({ ...STUDY, methods, trials: 4 }))
  writeFileSync(file('plain.json'), JSON.stringify({ ...STUDY, name: 'Plain', trials: 4 }))
  const app = await launch({ files: [file('study.json')] })
  const { page } = app
  const sweep = page.getByRole('region', { name: 'Sweep' })
  await expect(state(page)).toHaveText('12 trials to run')
  await expect(sweep.getByLabel('Series')).toHaveCount(0)
  await sweep.getByRole('button', { name: 'A second parameter' }).click()
  await sweep.getByLabel('Series').selectOption('waveform.cpSamples')
  await enterSweep(page, 'Its values', '9, 9')
  await expect(page.getByRole('alert')).toContainText('9 is there twice')
  await enterSweep(page, 'Its values', '9, 40, 82')
  await press(page, 'Run')
  await expect(state(page)).toHaveText('36 of 36 trials', SLOW)
  await expect(page.getByRole('columnheader', { name: 'Cyclic prefix' })).toBeVisible()
  expect(await seriousFaults(page)).toEqual([])
  await app.screenshot('studies-series')
  await expectTallPlots(page)

  // The second row of the legend starts with the first value of the series.
  const chart = page.getByRole('img', { name: 'SINR against SNR' })
  await chart.scrollIntoViewIfNeeded()
  const plot = { ...(await chart.boundingBox())!, height: 60 }
  const picture = () => page.screenshot({ clip: { ...plot, y: plot.y + 70 } })
  const whole = await picture()
  await chart.click({ position: { x: 60, y: 28 } })
  await expect.poll(async () => whole.equals(await picture())).toBe(false)
  await app.screenshot('studies-series-hidden')

  async function exportFigure(name: string) {
    await press(page, 'Export SINR against SNR')
    await page.getByRole('menuitem', { name: 'Figure for a paper…' }).click()
    await page.getByLabel('Width').fill('8 cm')
    await page.getByLabel('Width').press('Enter')
    await page.getByLabel('Preview in grey').check()
    expect(await seriousFaults(page)).toEqual([])
    await app.screenshot('figure-dialog')
    await app.answerSave(file(name))
    await page.getByRole('button', { name: `Export ${name.slice(-3).toUpperCase()}` }).click()
  }
  writeFileSync(file('figure.csv'), 'my own')
  await exportFigure('figure.pdf')
  await expect.poll(async () => (await app.dialogs()).at(-1)!.message).toBe('Replace “figure.csv”?')
  expect(readFileSync(file('figure.csv'), 'utf8')).toBe('my own')
  await app.answerMessage('Replace')
  await expect(page.getByText('Exported figure.pdf, with its CSV beside it')).toBeVisible()
  expect(readFileSync(file('figure.pdf'), 'latin1')).toMatch(/^%PDF.*\/MediaBox \[0 0 226.77 .*\/FontFile2/s)
  expect(readFileSync(file('figure.csv'), 'utf8')).toContain('"joint-ml, Cyclic prefix = 82 samples",-20,')
  // The CSV is the same, so nothing is asked.
  await exportFigure('figure.svg')
  await expect(page.getByText('Exported figure.svg')).toBeVisible()
  const svg = readFileSync(file('figure.svg'), 'utf8')
  expect(svg).toMatch(/^<svg width="226.77pt"/)
  const loaded = (source: string) => new FontFace('Embedded', source).load().then(({ status }) => status)
  expect(await page.evaluate(loaded, /url\(data:font[^)]*\)/.exec(svg)![0])).toBe('loaded')

  await app.drop(file('plain.json'))
  await expect(state(page)).toHaveText('12 trials to run')
  await press(page, 'Run')
  await expect(state(page)).toHaveText('12 of 12 trials', SLOW)
  await app.menu('view-compare')
  await page.getByRole('tab', { name: 'Studies' }).click()
  await expect(page.getByRole('row', { name: /^Its values 9, 40, 82 samples/ })).toBeVisible()
  await app.screenshot('compare-series')
  await expectTallPlots(page)
})
