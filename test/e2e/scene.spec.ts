import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { drawnPeak, watchCanvasText } from './drawn-peak'
import { expect, test, type App } from './harness'
import { clipboardImageSize } from './runtimes'
import { centreOf, choose, enter, scenarioFile, settled, tableRow } from './scene-page'

/** The default waveform's bins: c / 2B, and c / (2 f M T) with 137 samples a symbol. */
const RANGE_BIN_M = 299_792_458 / (2 * 128 * 120e3)
const VELOCITY_BIN_MPS = (299_792_458 * 128 * 120e3) / (2 * 28e9 * 64 * 137)

async function exported(app: App, path: string, act: () => Promise<unknown>) {
  await app.answerSave(path)
  await act()
  await expect(app.page.getByRole('status').filter({ hasText: path.split(/[\\/]/).pop() })).toBeVisible()
  return readFileSync(path)
}

function pngSize(png: Buffer) {
  expect(png.subarray(1, 4).toString()).toBe('PNG')
  return [png.readUInt32BE(16), png.readUInt32BE(20)]
}

/** A PNG's corner colour, and the share of its pixels that are not grey. */
function pngColours({ page }: App, png: Buffer) {
  return page.evaluate(async (base64) => {
    const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob())
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!
    context.drawImage(image, 0, 0)
    const { data } = context.getImageData(0, 0, image.width, image.height)
    let coloured = 0
    for (let at = 0; at < data.length; at += 4) if (Math.abs(data[at] - data[at + 2]) > 12) coloured++
    return { corner: [...data.slice(0, 4)], coloured: (4 * coloured) / data.length }
  }, png.toString('base64'))
}

test('edit a target, see its peak, cancel, lose a worker, save, reopen and export', async ({
  launch,
  folder,
}) => {
  const app = await launch()
  const { page } = app
  const project = join(folder, 'scene.farecho')
  await settled(page)

  await test.step('an edited target peaks at its own range and velocity', async () => {
    await watchCanvasText(page)
    // Axes are drawn again only when their look changes.
    for (const theme of ['dark', 'light']) {
      await app.menu('toggle-theme')
      await expect(page.locator('html')).toHaveAttribute('data-theme', theme)
      await settled(page)
    }
    await page.getByRole('button', { name: /Marks and colours/ }).click()
    for (const overlay of await page
      .getByRole('group', { name: 'Marks and colours' })
      .locator('> label input')
      .all())
      await overlay.uncheck()
    await page.keyboard.press('Escape')
    const [rangeM, velocityMps] = [52 * RANGE_BIN_M, -13 * VELOCITY_BIN_MPS]
    await enter(page, 'Range of Truck', `${(rangeM / 1000).toFixed(5)} km`)
    await enter(page, 'Velocity of Truck', velocityMps.toFixed(2))
    await expect(async () => {
      const peak = await drawnPeak(page)
      // A third of a bin: taking axis values for cell edges would be off by half of one.
      expect(Math.abs(peak.rangeM - rangeM)).toBeLessThan(0.35 * RANGE_BIN_M)
      expect(Math.abs(peak.velocityMps - velocityMps)).toBeLessThan(0.35 * VELOCITY_BIN_MPS)
    }).toPass({ timeout: 30_000 })
    await settled(page)
    expect((await tableRow(page, /^Detections/, 'Truck'))['Range m']).toBeCloseTo(rangeM, 0)
  })

  await test.step('a long run can be cancelled, and the last result stays, marked stale', async () => {
    await page.getByLabel('Live').uncheck()
    await enter(page, 'Subcarriers', '2^12')
    await enter(page, 'Symbols', '1024')
    await app.menu('run')
    await expect(page.getByRole('progressbar')).toBeVisible()
    await page.getByRole('button', { name: 'Cancel' }).click()
    await expect(page.getByTestId('summary')).toHaveText('Run: cancelled')
    await expect(page.getByRole('region', { name: 'Range-Doppler maps' }).getByText('Stale')).toBeVisible()
  })

  await test.step('a killed worker is reported and replaced', async () => {
    await app.menu('run')
    await expect(page.getByText(/^Run: (dft|sic-|joint-ml)/)).toBeVisible()
    await app.killWorkers()
    await expect(page.getByRole('alert')).toContainText('The worker stopped unexpectedly')
    await app.menu('undo')
    await app.menu('undo')
    await expect(page.getByLabel('Subcarriers', { exact: true })).toHaveValue('128')
    await enter(page, 'Range of Truck', '450')
    await app.menu('run')
    await expect
      .poll(async () => (await tableRow(page, /^Detections/, 'Truck'))['Range m'])
      .toBeCloseTo(450, 0)
    await expect(page.getByRole('alert')).toHaveCount(0)
  })

  const scorecard = await page.getByRole('region', { name: 'Scorecard' }).innerText()
  await app.answerSave(project)
  await app.menu('save')
  await expect.poll(() => app.title()).toBe('scene — FarEcho')
  // A kill could lose the last change of theme, which Chromium writes to the disk at its leisure.
  await app.requestClose()
  await app.waitForExit()

  const reopened = await launch({ files: [project] })
  await test.step('the project reopens with its results, down to their run times', async () => {
    await expect(reopened.page.getByLabel('Range of Truck')).toHaveValue('450')
    await settled(reopened.page)
    expect(await reopened.page.getByRole('region', { name: 'Scorecard' }).innerText()).toBe(scorecard)
    await expect(reopened.page.getByTestId('summary')).toHaveText('Ready')
  })

  await test.step('the maps export as a PNG, on white in the dark theme', async () => {
    await reopened.page.getByRole('button', { name: 'Dark theme' }).click()
    const png = await exported(reopened, join(folder, 'maps.png'), () =>
      choose(reopened.page, 'Export Range-Doppler maps', /^PNG, /),
    )
    expect(pngSize(png)).toEqual([2400, 1200])
    const { corner, coloured } = await pngColours(reopened, png)
    expect(corner).toEqual([255, 255, 255, 255])
    expect(coloured).toBeGreaterThan(0.4)
  })
})

test('the opening example, dragging, bad values, items and undo', async ({ app }) => {
  const { page } = app
  const range = page.getByLabel('Range of Truck')
  const items = page.getByRole('list', { name: 'Project items' }).getByRole('listitem')
  await settled(page)

  await test.step('DFT finds the truck, SIC adds the car, and joint-ml finds all three', async () => {
    for (const [method, found] of Object.entries({ dft: 1, 'sic-dft': 2, 'sic-esprit': 2, 'joint-ml': 3 })) {
      expect(await tableRow(page, 'Scorecard', method)).toMatchObject({ Found: found, False: 0 })
    }
    expect(await app.title()).toBe('Untitled — FarEcho')
  })

  await test.step('iteration 0 is the frame as received', async () => {
    const level = async (method: string) => {
      await page.getByRole('button', { name: method, exact: true }).click()
      return (await page.getByTestId('readout').innerText()).replace(method, '')
    }
    const received = await level('dft')
    expect(await level('sic-dft')).not.toBe(received)
    await page.getByRole('slider', { name: 'Iteration' }).press('Home')
    expect(await level('sic-dft')).toBe(received)
    await page.getByRole('slider', { name: 'Iteration' }).press('End')
  })

  await test.step('the maps zoom together, by pointer and by keyboard', async () => {
    const [first, last] = [page.getByRole('application').first(), page.getByRole('application').last()]
    const { x, y, width, height } = (await first.boundingBox())!
    const readRangeM = async () => parseFloat(await page.getByTestId('readout').innerText())
    await page.mouse.move(x + width / 2, y + 5)
    await page.mouse.down()
    await page.mouse.move(x + width + 30, y + height / 4, { steps: 3 })
    await page.mouse.up()
    await last.click()
    const middleM = await readRangeM()
    expect(Math.abs(middleM - 95.5 * RANGE_BIN_M)).toBeLessThan(RANGE_BIN_M)

    await page.mouse.move(0, 0)
    await page.keyboard.press('Shift+ArrowLeft')
    expect(middleM - (await readRangeM())).toBeCloseTo(10 * RANGE_BIN_M, -1)
    await page.keyboard.press('0')
    await expect(page.getByRole('button', { name: 'Show the whole map' })).toHaveCount(0)
  })

  await test.step('results follow a drag, which is one undo step', async () => {
    const before = await range.inputValue()
    const { x, y } = await centreOf(page, 'Move Truck')
    const { width } = (await page.getByRole('application').first().boundingBox())!
    await page.mouse.move(x, y)
    await page.mouse.down()
    await page.mouse.move(x + width / 8, y - 20, { steps: 6 })
    // The editor and the tables follow while the button is still down.
    await expect(async () => {
      const after = Number(await range.inputValue())
      expect(Math.abs(after - Number(before) - 16 * RANGE_BIN_M)).toBeLessThan(RANGE_BIN_M)
      expect((await tableRow(page, /^Detections/, 'Truck'))['Range m']).toBeCloseTo(after, 0)
    }).toPass({ timeout: 30_000 })
    await page.mouse.up()
    // The drag's quick runs are followed by a full one, with a map for each iteration.
    await settled(page)
    await page.getByRole('slider', { name: 'Iteration' }).press('Home')
    await page.getByRole('button', { name: 'dft', exact: true }).click()
    const received = await page.getByTestId('readout').innerText()
    await page.getByRole('button', { name: 'sic-dft', exact: true }).click()
    await expect(page.getByTestId('readout')).toHaveText(received.replace('dft', 'sic-dft'))
    await app.menu('undo')
    await expect(range).toHaveValue(before)
    await expect.poll(() => app.title()).toBe('Untitled — FarEcho')
    await settled(page)

    await page.getByRole('button', { name: 'Move Truck', exact: true }).first().press('ArrowRight')
    expect(Number(await range.inputValue()) - Number(before)).toBeCloseTo(RANGE_BIN_M, 0)
    await settled(page)
  })

  await test.step('a bad value says why in place and keeps the results', async () => {
    const [before, scorecard] = [await range.inputValue(), await tableRow(page, 'Scorecard', 'dft')]
    await enter(page, 'Range of Truck', '3 GHz')
    await expect(page.getByRole('group', { name: 'Truck' }).getByRole('alert')).toContainText(
      'expected a distance',
    )
    expect(await tableRow(page, 'Scorecard', 'dft')).toEqual(scorecard)
    await range.press('Escape')
    await expect(range).toHaveValue(before)
    await enter(page, 'Subcarriers', '8')
    await expect(page.getByRole('alert')).toContainText('Cyclic prefix: a prefix of 9 samples is longer')
  })

  await test.step('items can be pinned, duplicated, renamed, deleted and brought back', async () => {
    await app.menu('pin')
    await expect(items).toHaveCount(2)
    await choose(page, /^Actions for/, 'Duplicate')
    await choose(page, /^Actions for/, 'Rename')
    await enter(page, 'Name', '<b>Copy</b>')
    await choose(page, 'Add to the project', 'Note')
    await page.getByLabel('Text of the note').fill('Try a longer prefix')
    const names = ['Truck, car and drone', '<b>Copy</b>', 'Pin 1: Truck, car and drone', 'Note']
    await expect(items).toHaveText(names)
    await choose(page, /^Actions for/, 'Delete')
    await expect(items).toHaveText(names.slice(0, 3))
    await expect(range).toBeDisabled()
    await app.menu('undo')
    await expect(page.getByText('Undid a change to “Note”')).toBeVisible()
    await items.last().click()
    await expect(page.getByLabel('Text of the note')).toHaveValue('Try a longer prefix')
  })
})

test('charts and tables export in every format, and names stay text', async ({ launch, folder }) => {
  const name = '=1+1 <img src=x>'
  const scenario = {
    targets: [
      { name, rangeM: 1400, snrDb: 0 },
      { rangeM: 300, velocityMps: 30, snrDb: 10 },
    ],
    methods: [{ method: 'dft', label: name }],
  }
  const app = await launch({ files: [scenarioFile(folder, scenario)] })
  const { page } = app
  await expect(page.getByRole('status', { name: 'Warnings' })).toContainText(
    `Range of ${name}: 1400 m is past the unambiguous range`,
  )
  await settled(page)

  // The cut is drawn some time after the maps, and shows nothing for a pointer that came before.
  await expect(async () => {
    await page.mouse.move(0, 0)
    await page.getByRole('img', { name: /^Range cut/ }).hover()
    await expect(page.getByText(/^Range \(m\): /)).toBeVisible({ timeout: 2000 })
  }).toPass({ timeout: 30_000 })
  await expect(page.locator('img')).toHaveCount(0)

  const png = await exported(app, join(folder, 'cut.png'), async () => {
    await choose(page, /^Export Range cut/, 'PNG at another size…')
    await enter(page, 'Width', '1001')
    await enter(page, 'Height', '603')
    await page.getByRole('button', { name: 'Export', exact: true }).click()
  })
  expect(pngSize(png)).toEqual([1001, 603])

  const svg = await exported(app, join(folder, 'map.svg'), () =>
    choose(page, 'Export Range-Doppler map', 'SVG'),
  )
  const texts = await page.evaluate((source) => {
    const parsed = new DOMParser().parseFromString(source, 'image/svg+xml')
    return [...parsed.querySelectorAll('text, parsererror')].map((node) => node.textContent)
  }, svg.toString())
  expect(texts).toEqual(expect.arrayContaining([name, 'Range (m)', 'Velocity (m/s)']))

  await choose(page, 'Export Range-Doppler map', 'Copy to the clipboard')
  await expect(page.getByText('Copied the chart')).toBeVisible()
  expect(await clipboardImageSize(app.electron)).toEqual({
    width: 1001,
    height: 603,
  })

  const npy = await exported(app, join(folder, 'map.npy'), () =>
    choose(page, 'Export Range-Doppler map', /as NPY/),
  )
  expect(npy.toString('latin1', 0, 128)).toContain('(128, 64)')

  const csv = await exported(app, join(folder, 'scores.csv'), () =>
    page.getByRole('button', { name: 'Export Scorecard as CSV' }).click(),
  )
  expect(csv.toString()).toContain(`\r\n"'${name}",1,`)
})

test('of two targets that overlap the nearer is dragged, and not past the unambiguous velocity', async ({
  launch,
  folder,
}) => {
  const targets = [600, 640].map((rangeM, index) => ({ name: `T${index}`, rangeM, velocityMps: 0, snrDb: 0 }))
  const { page } = await launch({
    files: [scenarioFile(folder, { targets, methods: ['dft', 'sic-dft', 'joint-ml'] })],
  })
  await expect(page.getByLabel('Range of T0')).toBeVisible()
  await settled(page)
  const { x, y } = await centreOf(page, 'Move T0')
  await page.mouse.move(x, y)
  await page.mouse.down()
  // With the clock held there is no beat, so only the maps follow.
  const clock = await page.evaluateHandle(() => ({ setTimeout, setInterval }))
  await page.evaluate(() => void Object.assign(window, { setTimeout: () => 0, setInterval: () => 0 }))
  await page.mouse.move(x - 40, y + 250, { steps: 4 })
  const shownMps = () =>
    page.evaluate(
      () => (performance.getEntriesByName('maps drawn')[0] as PerformanceMark).detail[0].velocityMps,
    )
  await expect.poll(shownMps).toBeLessThan(-290)
  await expect(page.getByLabel('Velocity of T0')).toHaveValue('0')
  await clock.evaluate((timers) => void Object.assign(window, timers))
  await page.mouse.up()
  await expect(page.getByLabel('Velocity of T0')).toHaveValue(/^-29\d/)
  await expect(page.getByLabel('Range of T1')).toHaveValue('640')
})

test('a pin made during a run holds the result of that run', async ({ launch, folder }) => {
  const targets = [{ name: 'Car', rangeM: 700, velocityMps: 10, snrDb: 0 }]
  const waveform = { subcarriers: 4096, symbols: 128, cpSamples: 288 }
  const scenario = { waveform, targets, detector: { pfa: 1e-9 }, methods: ['sic-esprit'] }
  const { page } = await launch({ files: [scenarioFile(folder, scenario)] })
  await settled(page)
  await enter(page, 'Range of Car', '900')
  await page.getByRole('button', { name: 'Pin', exact: true }).click()
  await page
    .getByRole('button', { name: /^Pin 1:/ })
    .first()
    .click()
  await expect(page.getByLabel('Range of Car', { exact: true })).toHaveValue('900')
})
