/** The window as a new user gets it. */
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { SECTIONS } from '../../src/core/scenario/scenario'
import { seriousFaults } from './accessibility'
import { expect, test } from './harness'
import { enter, settled } from './scene-page'
import { textFaults, watchCanvases } from './text-faults'

test('it opens with few controls, and a search reaches every other setting', async ({ launch }) => {
  const app = await launch({ isPlain: true })
  const { page } = app
  await settled(page)
  await app.screenshot('first-view')
  expect(await page.locator('button, input, select, textarea, a[href]').count()).toBeLessThanOrEqual(60)
  for (const job of ['Scene', 'Recording', 'Coverage', 'Studies'])
    await expect(page.getByRole('navigation').getByRole('button', { name: job })).toBeInViewport()
  expect(await seriousFaults(page)).toEqual([])

  const search = page.getByRole('searchbox')
  for (const section of ['waveform', 'radio', 'array', 'detector', 'impairments'] as const) {
    await search.fill(`${section}.`)
    const plain = Object.values(SECTIONS[section]).filter((info) => !('keys' in info))
    const labels = await page.locator('.editor label').allInnerTexts()
    expect(labels).toEqual(expect.arrayContaining(plain.map(({ title }) => title)))
  }
  await search.fill('transmit pow')
  await expect(page.locator('.editor label')).toHaveText(['Transmit power'])
  await expect(page.getByText('Power and gains do not change a target')).toBeVisible()
  await enter(page, 'Transmit power', '33')
  await app.screenshot('search')
  await search.fill('no such thing')
  await expect(page.getByText('No setting has that name.')).toBeVisible()
  await search.press('Escape')

  await enter(page, 'SNR of Drone', '-13 dBsm')
  await expect(page.getByLabel('RCS of Drone')).toHaveValue('0.050119')
  await expect(page.getByLabel('Transmit power')).toHaveValue('33')

  await page.getByRole('button', { name: 'Choose methods' }).click()
  await page.getByRole('menuitemcheckbox', { name: /^sic-esprit/ }).click()
  await expect(page.getByRole('application')).toHaveCount(3)
  await page.getByRole('button', { name: 'All settings' }).click()
  await expect(page.getByLabel('Transmit power')).toHaveValue('33')
})

test('a recording opens on one large map beside its objects, movers first', async ({ launch, folder }) => {
  const lab = join(folder, 'yard')
  mkdirSync(lab)
  const still = [40, 120, 260].map((rangeM) => ({ rangeM, velocityMps: 0, snrDb: 20 }))
  const movers = [1, 2, 3, 4, 5, 6].map((at) => ({
    rangeM: 90 * at,
    velocityMps: 25 * at - 90,
    snrDb: 7 - at,
  }))
  const radio = { waveform: { constellation: 'QPSK' }, detector: { pfa: 1e-8 } }
  writeFileSync(join(folder, 'scene.json'), JSON.stringify({ ...radio, targets: [...still, ...movers] }))
  writeFileSync(join(lab, 'radio.json'), JSON.stringify(radio))
  const files = ['rx.npy', 'tx.npy'].map((name) => join(lab, name))
  const simulate = [
    'simulate',
    join(folder, 'scene.json'),
    '--rx',
    files[0],
    '--tx',
    files[1],
    '--frames',
    '3',
  ]
  execFileSync(process.execPath, [resolve('out/cli/index.js'), ...simulate])

  const app = await launch({ isPlain: true })
  const { page } = app
  await watchCanvases(page)
  await page.getByRole('button', { name: 'dft', exact: true }).click()
  await page.getByRole('button', { name: 'Recording' }).click()
  await expect(page.getByRole('dialog')).toBeVisible()
  await app.drop(...files)
  await page.getByRole('dialog').getByRole('button', { name: 'Import', exact: true }).click()
  const objects = page.getByRole('region', { name: 'Objects' })
  await expect(objects.getByRole('rowheader')).toHaveText(
    [1, 2, 3, 4, 5, 6, 7, 8, 9].map((number) => `${number} ${number <= 6 ? 'Mover' : 'Still'}`),
  )
  await settled(page)
  await app.screenshot('capture-answer')
  await expect(page.getByRole('button', { name: 'yard/rx.npy', exact: true })).toBeVisible()
  await expect(objects.getByRole('rowheader').nth(7)).toBeInViewport({ ratio: 1 })
  await expect(page.getByRole('application')).toHaveAccessibleName('Map of joint-ml')
  const panel = (await page.getByRole('region', { name: 'Range-Doppler maps' }).boundingBox())!
  expect(panel.width * panel.height).toBeGreaterThan((1280 * 720) / 2)
  expect([...(await textFaults(page)), ...(await seriousFaults(page))]).toEqual([])

  // The readout follows the pointer, and so tells where the map has a place.
  const map = page.getByRole('application')
  const placeAt = async (x: number, y: number) => {
    await map.hover({ position: { x, y } })
    const text = (await page.getByTestId('readout').innerText()).replaceAll('−', '-')
    return /^(\S+) m · (\S+) m\/s/.exec(text)!.slice(1).map(Number)
  }
  const [[rangeA, speedA], [rangeB, speedB]] = [await placeAt(50, 50), await placeAt(450, 350)]
  expect(Math.abs(speedA)).toBeLessThan(200)
  const { rangeM, velocityMps } = movers[3]
  const x = 50 + (400 * (rangeM - rangeA)) / (rangeB - rangeA)
  await map.click({ position: { x, y: 50 + (300 * (velocityMps - speedA)) / (speedB - speedA) } })
  await expect(objects.locator('[aria-current]')).toHaveText('4 Mover')
  const [ring, plot] = [(await page.getByTestId('picked-object').boundingBox())!, (await map.boundingBox())!]
  expect(Math.abs(ring.x + ring.width / 2 - plot.x - x)).toBeLessThan(3)
  await app.screenshot('capture-picked')

  const notes = page.getByRole('group', { name: 'Notes' })
  expect((await notes.boundingBox())!.height).toBeLessThan(30)
  await notes.getByRole('button', { name: /\d+ note/ }).click()
  await expect(notes.getByRole('status').first()).toBeVisible()
  await page.getByRole('button', { name: 'Compare methods' }).click()
  await expect(page.getByRole('application')).toHaveCount(4)
})
