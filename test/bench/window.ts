/**
 * How quickly the window answers, in real Electron: `npm run build && npm run bench:window`.
 * A time runs from the input event's own timestamp to the end of the first frame that shows its result.
 */
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { cpus, loadavg } from 'node:os'
import { join, resolve } from 'node:path'
import type { Page } from '@playwright/test'
import { DEFAULT_SCENARIO } from '../../src/core/scenario/scenario'
import { metresPerSample } from '../../src/core/waveform/coverage'
import { expect, test, type App } from '../e2e/harness'
import { centreOf, choose, enter, scenarioFile, settled } from '../e2e/scene-page'
import SITES from './waits.json'

const FRAME_MS = 1000 / 60
const DRAG_MOVES = 150
/** From the first map until a quick hand has hold of a target. */
const REACH_MS = 1500
const AFTER_DRAG_MS = 1500
const REPEATS = 16
/** A dragged target's range is a whole number of metres. */
const ROUNDING_M = 0.51
const { waveform } = DEFAULT_SCENARIO
const { subcarriers } = waveform
const SIZES: [number, number][] = [
  [1280, 720],
  [1920, 1080],
]

interface Log {
  inputs: { atMs: number; x: number }[]
  frames: { drawnMs: number; paintedMs: number; rangeM: number }[]
  longTasksMs: number[]
}

/** Logs events of one type, each painting of the maps, and tasks over 50 ms. Ranges are the first target's. */
function startLog(page: Page, type: string) {
  return page.evaluateHandle((type) => {
    const log: Log = { inputs: [], frames: [], longTasksMs: [] }
    addEventListener(type, (event) =>
      log.inputs.push({ atMs: event.timeStamp, x: (event as MouseEvent).clientX }),
    )
    const mark = performance.mark.bind(performance)
    performance.mark = (name, options) => {
      const drawnMs = performance.now()
      if (name === 'maps drawn') {
        const { rangeM } = options!.detail[0]
        const painted = () => log.frames.push({ drawnMs, paintedMs: performance.now(), rangeM })
        requestAnimationFrame(() =>
          (window as any).scheduler.postTask(painted, { priority: 'user-blocking' }),
        )
      }
      return mark(name, options)
    }
    new PerformanceObserver((tasks) =>
      log.longTasksMs.push(...tasks.getEntries().map(({ duration }) => duration)),
    ).observe({ type: 'longtask' })
    return log
  }, type)
}

function report(name: string, timesMs: number[], targetMs: number, longTasksMs?: number[]) {
  const sorted = [...timesMs].sort((a, b) => a - b)
  const at = (share: number) => sorted[Math.floor(share * sorted.length)].toFixed(0)
  const tasks = longTasksMs && `; tasks over 50 ms: ${longTasksMs.map(Math.round).join(', ') || 'none'}`
  console.log(
    `${name}: median ${at(0.5)} ms (target ${targetMs}), 90th percentile ${at(0.9)} ms, of ${sorted.length}${tasks ?? ''}`,
  )
}

test.beforeAll(() => console.log(`${cpus().length} × ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`))

test('launch to first map', async ({ launch }) => {
  const timesMs: number[] = []
  for (let run = 0; run < 5; run++) {
    const startedMs = Date.now()
    const app = await launch({ isPlain: true })
    const markedMs = await app.page.waitForFunction(() => {
      const [mark] = performance.getEntriesByName('first-map')
      return mark && performance.timeOrigin + mark.startTime
    })
    timesMs.push((await markedMs.jsonValue()) - startedMs)
    await app.kill()
  }
  report('launch to first map, with the debugger attached', timesMs, 2000)
})

/** The processor time that each kind of process has spent since the last call. Other work does not add to it. */
function processorMs(app: App) {
  return app.main(({ app }, cores) => {
    const elapsedMs = Date.now() - (globalThis as any).measuredMs
    Object.assign(globalThis, { measuredMs: Date.now() })
    const spentMs: Record<string, number> = {}
    for (const { type, cpu } of app.getAppMetrics())
      spentMs[type] = (spentMs[type] ?? 0) + (cpu.percentCPUUsage / 100) * cores * elapsedMs
    return spentMs
  }, cpus().length)
}

/** Drags the truck for two and a half seconds, and puts it back. */
async function drag(app: App, name?: string) {
  const { page } = app
  const { x, y } = await centreOf(page, 'Move Truck')
  const { x: left, width } = (await page.getByRole('application').first().boundingBox())!
  await page.mouse.move(x, y)
  await page.mouse.down()
  const log = await startLog(page, 'pointermove')
  // Like a hand, the pointer does not wait for the window. Playwright's own moves would run scripts in the page.
  const path = Array.from({ length: DRAG_MOVES }, (_, move) => ({
    x: Math.round(x + 5 + (0.4 * width * move) / DRAG_MOVES),
    y: Math.round(y - (0.2 * width * move) / DRAG_MOVES),
  }))
  await processorMs(app)
  await app.main(
    async ({ BrowserWindow }, { path, intervalMs }) => {
      const { webContents } = BrowserWindow.getAllWindows()[0]
      for (const point of path) {
        webContents.sendInputEvent({
          type: 'mouseMove',
          button: 'left',
          modifiers: ['leftbuttondown'],
          ...point,
        })
        await new Promise((resolve) => setTimeout(resolve, intervalMs))
      }
    },
    { path, intervalMs: FRAME_MS },
  )
  const spentMs = await processorMs(app)
  await page.mouse.up()
  // The log takes in the full run that follows, but not Playwright's search for elements, itself a long task.
  await page.waitForTimeout(AFTER_DRAG_MS)

  const rangeAt = (pixel: number) =>
    (((pixel - left) / width) * subcarriers - 0.5) * metresPerSample(waveform)
  // The range only rises, so an input has been answered once the maps have reached or passed its range.
  const { inputs, frames, longTasksMs } = await log.jsonValue()
  const timesMs = inputs.map(
    (input) =>
      frames.find(({ rangeM, drawnMs }) => rangeM >= rangeAt(input.x) - ROUNDING_M && drawnMs > input.atMs)
        ?.paintedMs ?? Infinity,
  )
  if (name)
    report(
      `${name}, ${frames.length} frames`,
      timesMs.map((paintedMs, index) => paintedMs - inputs[index].atMs),
      50,
      longTasksMs,
    )
  const each = Object.entries(spentMs).map(([kind, ms]) => `${kind} ${(ms / frames.length).toFixed(1)}`)
  if (name) console.log(`  processor time for each frame, in ms: ${each.join(', ')}`)
  await app.menu('undo')
  await page.waitForTimeout(500)
  await settled(page)
}

for (const size of SIZES) {
  test(`dragging at ${size.join(' × ')}`, async ({ launch }) => {
    const app = await launch({ size, isPlain: true })
    await settled(app.page)
    await app.page.waitForTimeout(REACH_MS)
    await drag(app, `first drag at ${size.join(' × ')}`)
    await drag(app)
    await drag(app, `third drag at ${size.join(' × ')}`)
  })
}

test('three 4096 × 256 maps', async ({ launch, folder }) => {
  const scenario = {
    waveform: { subcarriers: 4096, symbols: 256, cpSamples: 288 },
    targets: [300, 600, 800].map((rangeM, index) => ({ rangeM, velocityMps: 25 * index - 20, snrDb: 0 })),
    detector: { pfa: 1e-7 },
    methods: ['dft', 'sic-dft', 'joint-ml'],
  }
  const { page } = await launch({ files: [scenarioFile(folder, scenario)], size: [1920, 1080] })
  await page.getByRole('button', { name: 'Move Target 1', exact: true }).first().waitFor({ timeout: 300_000 })
  await settled(page)

  async function measure(name: string, type: string, act: (repeat: number) => Promise<unknown>) {
    const log = await startLog(page, type)
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      await act(repeat)
      await page.waitForFunction(([{ frames }, count]) => frames.length > count, [log, repeat] as const)
      await settled(page)
    }
    const { inputs, frames } = await log.jsonValue()
    report(
      name,
      inputs.map(({ atMs }) => frames.find(({ drawnMs }) => drawnMs > atMs)!.paintedMs - atMs),
      100,
    )
  }

  // Both stay near the whole map, where every cell is read.
  await page.getByRole('application').first().hover()
  await measure('zoom of three 4096 × 256 maps', 'wheel', (repeat) =>
    page.mouse.wheel(0, repeat % 2 ? 100 : -100),
  )
  await page.getByRole('button', { name: /Marks and colours/ }).click()
  await page.getByLabel('Highest level').focus()
  await measure('recolour of three 4096 × 256 maps', 'keydown', (repeat) =>
    page.keyboard.press(repeat % 2 ? 'ArrowUp' : 'ArrowDown'),
  )
})

for (const [size, scenario] of Object.entries(SITES)) {
  test(`the waits of a ${size} site`, async ({ launch, folder }) => {
    const [file, rx, tx] = [scenarioFile(folder, scenario), join(folder, 'rx.npy'), join(folder, 'tx.npy')]
    execFileSync(process.execPath, [
      'out/cli/index.js',
      'simulate',
      file,
      '--rx',
      rx,
      '--tx',
      tx,
      '--frames',
      '2',
    ])
    writeFileSync(join(folder, 'radio.json'), JSON.stringify(scenario))
    const sweep = { parameter: 'targets.0.rangeM', values: [400, 800] }
    const series = { parameter: 'site.windMps', values: [2, 8] }
    writeFileSync(
      join(folder, 'study.json'),
      JSON.stringify({ name: 'Family', scenario, sweep, series, trials: 2 }),
    )
    const app = await launch({ isPlain: true })
    const { page } = app
    const shows = (selector: string, text = '') =>
      page.waitForFunction(
        ([css, words]) =>
          [...document.querySelectorAll(css)].some((each) => each.textContent!.includes(words)),
        [selector, text],
      )
    async function timed(job: string, work: () => Promise<unknown>) {
      const started = performance.now()
      await work()
      console.log(`${size}, ${job}: ${((performance.now() - started) / 1e3).toFixed(2)} s`)
    }

    await settled(page)
    await timed('run', () => app.drop(file).then(() => shows('tbody th', 'Target 1')))
    await app.menu('view-coverage')
    await shows('.work[aria-busy=false]')
    await timed('coverage', () => enter(page, 'Wind', '6').then(() => shows('.work[aria-busy=false]')))

    await app.menu('view-scene')
    await settled(page)
    await page.getByRole('button', { name: 'Choose methods' }).click()
    await page.getByRole('menuitemcheckbox', { name: /Your own program/ }).click()
    await enter(page, 'Command', `python3 -B "${resolve('resources/receivers/dft.py')}"`)
    await app.answerMessage('Run')
    await timed('run, with the Python example', () => app.menu('run').then(() => shows('tbody th', 'own')))

    await timed('analyze, two frames', async () => {
      await app.drop(rx, tx)
      await page.getByRole('dialog').getByRole('button', { name: 'Import', exact: true }).click()
      await shows('[aria-label=Objects] tbody')
    })

    await app.drop(join(folder, 'study.json'))
    await expect(page.getByTestId('study-state')).toBeVisible()
    await timed('study, 8 trials in a series', () =>
      app.menu('run').then(() => shows('[data-testid=summary]', 'Family: done')),
    )
    await app.answerSave(join(folder, 'figure.pdf'))
    await timed('one figure', async () => {
      await choose(page, /^Export Detection probability/, 'Figure for a paper…')
      await page.getByRole('dialog').getByRole('button', { name: /PDF/ }).click()
      await shows('footer', 'figure.pdf')
    })
  })
}
