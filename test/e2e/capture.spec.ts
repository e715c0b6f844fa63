import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import type { Locator, Page } from '@playwright/test'
import { simulateRecord } from '../../src/core/analysis/run-frame'
import { DEFAULT_SCENARIO } from '../../src/core/scenario/scenario'
import { encodeNpy } from '../../src/formats/npy-codec'
import { readProject } from '../../src/formats/project/file'
import { GROUPED_20, intelLog, walkerPackets } from '../support/cards'
import { noiseVector } from '../support/numbers'
import { seriousFaults } from './accessibility'
import { expect, test } from './harness'
import { choose, enter, settled, tableRow, showPanel } from './scene-page'

const [FIRST_SAMPLE, PERIOD, FRAMES] = [3000, 12_000, 12]
const rangeInFrame = (frame) => 700 - 20 * frame

/** Bursts from a radio with strong leakage at range zero, and a target that comes nearer in each. */
function writeRecording(folder: string) {
  const stream = noiseVector(FIRST_SAMPLE + FRAMES * PERIOD, 1)
  const [rx, tx] = [join(folder, 'drive.cf32'), join(folder, 'sent.npy')]
  for (let frame = 0; frame < FRAMES; frame++) {
    const targets = [
      { rangeM: 0, velocityMps: 0, snrDb: 15 },
      { rangeM: rangeInFrame(frame), velocityMps: 40, snrDb: 5 },
    ]
    const { samples, transmitted } = simulateRecord({ ...DEFAULT_SCENARIO, targets, noise: false }, 0)
    samples.forEach((value, index) => (stream[2 * (FIRST_SAMPLE + frame * PERIOD) + index] += value))
    writeFileSync(tx, encodeNpy(transmitted, { complex: true, shape: [128, 64], fortranOrder: true }))
  }
  writeFileSync(rx, new Float32Array(stream))
  return { rx, tx }
}

/** Only a file input can give a page a file that has a path. */
async function drop(page: Page, selector: string, path: string) {
  await page.locator(selector).waitFor()
  await page.evaluate(
    () =>
      void document.body.append(
        Object.assign(document.createElement('input'), { type: 'file', hidden: true }),
      ),
  )
  const input = page.locator('input[type=file]')
  await input.setInputFiles(path)
  await input.evaluate((element: HTMLInputElement, target) => {
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(element.files![0])
    document.querySelector(target)!.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }))
    element.remove()
  }, selector)
}

async function expectFrame(page: Page, frame: number, zeroRangeM = 0) {
  await expect(page.getByText(`Frame ${frame} at`)).toBeVisible()
  await settled(page)
  await expect
    .poll(async () => (await tableRow(page, /^Detections/, 'Detection 2'))['Range m'])
    .toBeCloseTo(rangeInFrame(frame) - zeroRangeM, 0)
}

/** A picture has its place before it is drawn, and until then takes no click. */
function pickFrame(picture: Locator, frame: number, xIn: (width: number) => number) {
  return expect(async () => {
    const { width } = (await picture.boundingBox())!
    await picture.click({ position: { x: xIn(width), y: 40 } })
    await expect(picture.page().getByText(`Frame ${frame} at`)).toBeVisible({ timeout: 2000 })
  }).toPass({ timeout: 30_000 })
}

test('a recording is previewed, imported, stepped through, and kept when its files have moved', async ({
  launch,
  folder,
}) => {
  const { rx, tx } = writeRecording(folder)
  const app = await launch()
  const { page } = app
  const dialog = page.getByRole('dialog')
  const field = async (label, text) => {
    await dialog.getByRole('textbox', { name: label, exact: true }).fill(text)
    await page.keyboard.press('Enter')
  }
  await settled(page)
  await app.menu('import-capture')
  for (const [role, path] of [
    ['Received', rx],
    ['Transmitted', tx],
  ]) {
    await app.answerOpen(path)
    await dialog.getByRole('button', { name: `${role} file: choose` }).click()
  }
  await expect(dialog.getByRole('status').last()).toHaveText(/from sample 3,000$/)
  await dialog.getByLabel('Find the start').uncheck()
  await field('Start', '146000')
  await expect(dialog.getByRole('alert')).toContainText('runs past the end')
  await expect(dialog.getByRole('button', { name: 'Import' })).toBeDisabled()

  await dialog.getByLabel('Find the start').check()
  await field('Frame period', String(PERIOD))
  await field('Frames', '8')
  await expect(dialog.getByRole('status').last()).toHaveText('8 of 12 frames, from sample 3,000')
  await expect(dialog.getByRole('img')).toHaveCount(3)
  expect(await seriousFaults(page)).toEqual([])
  await app.screenshot('capture-import')
  await dialog.getByRole('button', { name: 'Import' }).click()

  await expectFrame(page, 0)
  await page.getByRole('slider', { name: 'Frame' }).fill('7')
  await expectFrame(page, 7)
  await page.getByRole('button', { name: 'Next frame' }).click()
  await expectFrame(page, 8)
  await expect(page.getByText('9 of 12 frames stored')).toBeVisible()
  await showPanel(page, 'Chart', 'Over time')
  await page.getByLabel('Picture', { exact: true }).selectOption('Range-time')
  const picture = page.getByRole('img', { name: 'Range-time of joint-ml' })
  await pickFrame(picture, 4, (width) => width / 2 - 7)
  await expectFrame(page, 4)
  await app.screenshot('capture-picture')
  await page.getByRole('slider', { name: 'Frame' }).fill('8')
  await showPanel(page, 'Chart', 'Timeline')
  await expect(page.getByRole('img', { name: 'Range of detections against time' })).toBeVisible()
  expect(await seriousFaults(page)).toEqual([])
  await app.screenshot('capture-timeline')
  await enter(page, 'Zero range', '15 m')
  await expectFrame(page, 8, 15)

  const [csv, project] = [join(folder, 'detections.csv'), join(folder, 'drive.farecho')]
  await app.answerSave(csv)
  await choose(page, /Export Range of detections/, 'Export detections as CSV…')
  await expect.poll(() => existsSync(csv)).toBe(true)
  expect(readFileSync(csv, 'utf8')).toMatch(/^3,0\.0025\d*,joint-ml,62[45]\./m)

  await app.menu('import-capture')
  await dialog.getByRole('button', { name: 'Use the settings of' }).click()
  await expect(dialog.getByLabel('Frame period')).toHaveValue(String(PERIOD))
  await dialog.getByRole('button', { name: 'Cancel' }).click()
  await app.saveAs(project)
  await app.requestClose()
  await app.waitForExit()

  renameSync(rx, `${rx}.moved`)
  const later = (await launch({ files: [project] })).page
  await later.getByText('drive.cf32').click()
  await later.getByRole('slider', { name: 'Frame' }).fill('4')
  await expectFrame(later, 4, 15)

  await later.getByRole('slider', { name: 'Frame' }).fill('8')
  await expect(later.getByRole('button', { name: 'Next frame' })).toBeDisabled()
  const reopen = later.getByRole('button', { name: 'Reopen drive.cf32 and sent.npy' })
  await reopen.click()
  await expect(later.getByRole('alert')).toContainText('drive.cf32 is no longer where it was')
  await later.getByRole('button', { name: 'Cancel' }).click()
  renameSync(`${rx}.moved`, rx)
  await reopen.click()
  await later.getByRole('button', { name: 'Next frame' }).click()
  await expectFrame(later, 9, 15)
})

test('a scenario that is exported as a MAT file imports as a capture of the same scene', async ({
  app,
  folder,
}) => {
  const { page } = app
  const path = join(folder, 'scene.mat')
  await settled(page)
  const truck = await tableRow(page, /^Detections/, 'Truck')
  await app.answerSave(path)
  await choose(page, /Actions for Truck/, 'Export as a recording…')
  await expect(page.getByText('Exported scene.mat')).toBeVisible()

  await app.menu('import-capture')
  await drop(page, 'dialog', path)
  await expect(page.getByRole('dialog').getByRole('status').last()).toHaveText('1 of 1 frame, from sample 0')
  await page.getByRole('button', { name: 'Import', exact: true }).click()
  const strongest = expect.poll(async () => (await tableRow(page, /^Detections/, 'Detection 1'))['Range m'])
  await strongest.toBeCloseTo(truck['Range m'], 1)

  await page.getByRole('button', { name: 'Zero at cursor' }).click()
  await strongest.toBeCloseTo(0, 1)
  await page.getByRole('button', { name: 'Read again…' }).click()
  await page.getByRole('dialog').getByLabel('Zero range').fill('100')
  await page.getByRole('button', { name: 'Import', exact: true }).click()
  await strongest.toBeCloseTo(truck['Range m'] - 100, 1)

  await enter(page, 'Zero range', '12')
  await app.menu('import-capture')
  await page.getByRole('button', { name: 'Use the settings of' }).click()
  await expect(page.getByRole('dialog').getByLabel('Zero range')).toHaveValue('12')
})

test("the app's workers read MAT version 7.3", async ({ launch }) => {
  const path = resolve('../shared/data/mat/matjl/v7.3/complex.mat')
  test.skip(!existsSync(path), 'The sample files in ../shared/data are absent.')
  const { page } = await launch({ files: [path] })
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('it holds 1 × 7 complex values')
})

const USRP = ['rx_samples_raw.fc32.dat', 'tx.txt'].map((name) => resolve('../shared/data/usrp-ofdm', name))

test('the USRP files and a bare scenario go from a drop to a PDF with no field touched', async ({
  app,
  folder,
}) => {
  test.skip(!existsSync(USRP[0]), 'The sample files in ../shared/data are absent.')
  const { page } = app
  const [scenario, pdf, project] = ['radio.json', 'usrp.pdf', 'usrp.farecho'].map((name) =>
    join(folder, name),
  )
  const waveform = { carrierHz: 3.2e9, spacingHz: 48828.125, subcarriers: 4096, symbols: 17, cpSamples: 512 }
  writeFileSync(scenario, JSON.stringify({ waveform: { ...waveform, centred: true } }))
  await settled(page)
  await app.drop(...USRP, scenario)
  const dialog = page.getByRole('dialog')
  await expect(dialog.getByRole('status').last()).toHaveText(/from sample 28,817$/)
  await expect(dialog.getByLabel('Find the start')).toBeChecked()
  await app.screenshot('usrp-import')
  await dialog.getByRole('button', { name: 'Import' }).click()
  await expect(page.getByText(/^Frame 0 at/)).toBeVisible()
  await settled(page)
  await app.screenshot('usrp-scene')

  await app.saveAs(project)
  const [{ run }] = (await readProject(project)).captures
  for (const { detections, dynamicRangeDb, method } of Object.values(run!.frames[0].methods)) {
    expect(Math.abs(detections[0].rangeM), method).toBeLessThan(0.75)
    expect(dynamicRangeDb, method).toBeGreaterThan(80)
  }
  await app.menu('view-report')
  await expect(page.getByRole('region', { name: 'Preview' })).toHaveAttribute('aria-busy', 'false', {
    timeout: 60_000,
  })
  await app.answerSave(pdf)
  await page.getByRole('button', { name: 'Export PDF' }).click()
  await expect.poll(() => existsSync(pdf), { timeout: 60_000 }).toBe(true)
  expect(readFileSync(pdf, 'latin1')).toMatch(/^%PDF/)
})

test('two files alone fill in the waveform, and ask for what they cannot tell', async ({ launch }) => {
  test.skip(!existsSync(USRP[0]), 'The sample files in ../shared/data are absent.')
  const app = await launch({ files: USRP })
  const dialog = app.page.getByRole('dialog')
  const field = (name) => dialog.getByRole('textbox', { name, exact: true })
  await expect(dialog.getByRole('status').last()).toHaveText(/from sample 28,817$/)
  await expect(field('Subcarriers')).toHaveValue('4096')
  await expect(field('Symbols')).toHaveValue('17')
  await expect(field('Cyclic prefix')).toHaveValue('512')
  await expect(dialog.getByText('Nothing gives the sample rate')).toBeVisible()
  await app.screenshot('usrp-guess')
  await field('Sample rate').fill('200 MHz')
  await app.page.keyboard.press('Enter')
  await expect(field('Subcarrier spacing')).toHaveValue('48.828125 kHz')
  await expect(dialog.getByText('Nothing gives the sample rate')).toBeHidden()
})

test('channel estimates are imported without a transmitted file, and pictured over time', async ({
  launch,
  folder,
}) => {
  const csi = resolve('../shared/data/csi/motion.npz')
  test.skip(!existsSync(csi), 'The sample files in ../shared/data are absent.')
  const scenario = join(folder, 'radio.json')
  const radio = JSON.parse(readFileSync(join(csi, '../radio.json'), 'utf8'))
  writeFileSync(scenario, JSON.stringify({ ...radio, detector: { removeStatic: true }, methods: ['dft'] }))
  const app = await launch({ files: [csi, scenario] })
  const { page } = app
  const dialog = page.getByRole('dialog')
  await page.emulateMedia({ colorScheme: 'dark' })
  await expect(dialog.getByRole('status').last()).toHaveText('23 of 23 frames')
  await expect(dialog.getByRole('button', { name: /^Transmitted/ })).toHaveCount(0)
  await app.screenshot('csi-import')
  await dialog.getByRole('button', { name: 'Import' }).click()

  const picture = page.getByRole('img', { name: 'Time-Doppler of dft' })
  const velocityAt = async (share) => {
    await pickFrame(picture, Math.floor(23 * share), (width) => 60 + share * (width - 126))
    return (await tableRow(page, /^Detections/, 'Detection 1'))['Velocity m/s']
  }
  await expect(picture).toBeVisible()
  // 68 Hz and −69 Hz at 5.32 GHz.
  expect(await velocityAt(6.5 / 23)).toBeCloseTo(1.9, 0)
  expect(await velocityAt(16.5 / 23)).toBeCloseTo(-1.9, 0)
  await app.screenshot('csi-picture')
})

test("a Wi-Fi card's log that is dropped on the window needs no setting", async ({ launch, folder }) => {
  const log = join(folder, 'walk.dat')
  writeFileSync(log, intelLog(walkerPackets(GROUPED_20, 3, 256)))
  const app = await launch()
  const dialog = app.page.getByRole('dialog')
  await app.drop(log)
  await expect(dialog.getByRole('status').last()).toHaveText('2 of 2 frames')
  await expect(dialog.getByText('Nothing gives the carrier')).toBeVisible()
  await app.screenshot('card-import')
  await dialog.getByRole('button', { name: 'Import' }).click()
  await expect(app.page.getByText('Frame 0 at')).toBeVisible()
  await settled(app.page)
  expect(await tableRow(app.page, /^Detections/, 'Detection 2')).toMatchObject({
    'Range m': expect.closeTo(45, 0),
    'Velocity m/s': expect.closeTo(1.5, 1),
  })
  await app.page.getByRole('button', { name: 'Compare methods' }).click()
  await app.page.getByRole('button', { name: 'Movers in 2 of 2 frames' }).click()
  await expect(app.page.getByText('Frame 1 at')).toBeVisible()
})
