/** Walks every view with each example and a capture, at both sizes, and looks for text that cannot be read. */
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { type App, expect, test } from './harness'
import { choose, settled, showPanel } from './scene-page'
import { textFaults, watchCanvases } from './text-faults'

const SIZES = [
  [1280, 720],
  [1920, 1080],
] as const
const EXAMPLES = readdirSync('resources/examples').map((file) => resolve('resources/examples', file))

/** Until every chart in sight has text on a canvas of its own size. */
async function drawn({ page }: App) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))))
  await page.waitForFunction(() =>
    [...document.querySelectorAll('.chart > .surface')].every((surface) => {
      const canvas: any = surface.querySelector('canvas')
      return (
        surface.clientWidth === 0 ||
        (canvas?.texts?.length && Math.abs(canvas.clientWidth - surface.clientWidth) <= 1)
      )
    }),
  )
}

/** Looks at the window as it is, and then with each of its other panels. */
async function look(app: App, place: string, faults: Set<string>) {
  const { page } = app
  async function note(where: string) {
    await drawn(app)
    // A chart that is still to be drawn at its new size is no fault.
    if ((await textFaults(page)).length > 0) await page.waitForTimeout(400)
    for (const fault of await textFaults(page))
      if (![...faults].some((known) => known.startsWith(fault))) faults.add(`${fault} (${where})`)
  }
  await note(place)
  await app.screenshot(`walk/${place.replace(/\W+/g, '-')}`)
  if (await page.getByRole('dialog').isVisible()) return
  for (const group of await page
    .getByRole('tablist')
    .evaluateAll((all) => all.map((list) => list.ariaLabel!))) {
    const tabs = page.getByRole('tablist', { name: group, exact: true }).getByRole('tab')
    const [names, first] = [
      await tabs.allInnerTexts(),
      await tabs.and(page.locator('[aria-selected=true]')).innerText(),
    ]
    const more = page.getByRole('button', { name: `More of ${group}` })
    if (await more.isVisible()) {
      await more.click()
      names.push(...(await page.getByRole('menuitem').allInnerTexts()))
      await page.keyboard.press('Escape')
    }
    for (const name of [...names.filter((other) => other !== first), first]) {
      await showPanel(page, group, name)
      await note(`${place}, ${name}`)
    }
  }
}

async function atBothSizes(app: App, place: string, faults: Set<string>) {
  for (const [width, height] of SIZES) {
    await app.resize(width, height)
    await look(app, `${place} at ${width}`, faults)
  }
  await app.resize(...SIZES[0])
}

test('the check sees text that is cut, wrapped or overprinted, in the page and in a chart', async ({
  app,
}) => {
  await watchCanvases(app.page)
  await app.page.evaluate(() => {
    const add = (tag: string, style: object, text = '', parent: Element = document.body) => {
      const element = parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }))
      Object.assign(element.style, style)
      return element
    }
    add('p', { position: 'fixed', top: '560px', width: '20px', overflow: 'hidden' }, 'Unabridged')
    for (const text of ['Over', 'Under']) add('p', { position: 'fixed', top: '500px' }, text)
    const tabs = add('div', { position: 'fixed', top: '400px' })
    tabs.setAttribute('role', 'tablist')
    for (const text of ['One', 'Two']) add('p', {}, text, tabs)
    const drawing = (add('canvas', { position: 'fixed', top: '0' }) as HTMLCanvasElement).getContext('2d')!
    for (const text of ['Title', 'Tick']) drawing.fillText(text, 20, 20)
  })
  expect(await textFaults(app.page)).toEqual(
    expect.arrayContaining([
      'cut: Unabridged',
      'overlap: Under | Over',
      'wrapped: OneTwo',
      'overlap: Tick | Title',
    ]),
  )
})

test('each example, in the Scene and Coverage views', async ({ launch }) => {
  test.setTimeout(600_000)
  const app = await launch({ isPlain: true })
  const faults = new Set<string>()
  await watchCanvases(app.page)
  for (const file of EXAMPLES) {
    const { name } = JSON.parse(readFileSync(file, 'utf8'))
    await app.menu('view-scene')
    await choose(app.page, 'Add to the project', `Example: ${name}`)
    await expect(app.page.getByRole('heading', { level: 1 })).toContainText(name)
    await expect(app.page.getByRole('region', { name: /Scorecard|Track scores/ })).toBeVisible({
      timeout: 120_000,
    })
    await app.menu('toggle-detail')
    await look(app, `${name} in detail`, faults)
    await app.menu('toggle-detail')
    await atBothSizes(app, name, faults)
    await app.menu('view-coverage')
    await expect(app.page.locator('.work')).toHaveAttribute('aria-busy', 'false')
    await atBothSizes(app, `coverage of ${name}`, faults)
  }
  expect([...faults]).toEqual([])
})

test('a capture from its dialog on, a study, and the other views with both', async ({ launch, folder }) => {
  test.setTimeout(400_000)
  const file = (name: string) => join(folder, name)
  const example = EXAMPLES.find((path) => path.includes('in-flight'))!
  const { waveform, array } = JSON.parse(readFileSync(example, 'utf8'))
  writeFileSync(file('radio.json'), JSON.stringify({ waveform, array }))
  const simulate = ['simulate', example, '--rx', file('rx.npy'), '--tx', file('tx.npy'), '--frames', '4']
  execFileSync(process.execPath, [resolve('out/cli/index.js'), ...simulate])
  const study = JSON.parse(readFileSync('resources/paper/6-detection.json', 'utf8'))
  writeFileSync(file('study.json'), JSON.stringify({ ...study, trials: 4 }))

  const app = await launch({ isPlain: true })
  const { page } = app
  const faults = new Set<string>()
  await watchCanvases(page)
  await settled(page)
  // What was drawn before the watch began is drawn again.
  await app.menu('toggle-theme')
  await app.menu('pin')
  await app.drop(file('rx.npy'), file('tx.npy'))
  const dialog = page.getByRole('dialog')
  await expect(dialog.getByRole('button', { name: 'Import', exact: true })).toBeEnabled()
  await expect(dialog.locator('canvas')).toHaveCount(3)
  for (const folded of await dialog.locator('h2 [aria-expanded=false]').elementHandles()) await folded.click()
  await atBothSizes(app, 'import', faults)
  await dialog.getByRole('button', { name: 'Import', exact: true }).click()
  await expect(page.getByRole('region', { name: 'Objects' })).toBeVisible({ timeout: 120_000 })
  await atBothSizes(app, 'capture', faults)
  await app.menu('toggle-detail')
  await atBothSizes(app, 'capture in detail', faults)
  await app.menu('toggle-detail')

  await app.menu('view-studies')
  await atBothSizes(app, 'presets', faults)
  await app.drop(file('study.json'))
  await page.getByRole('main').getByRole('button', { name: 'Run', exact: true }).click()
  await expect(page.getByTestId('summary')).toContainText(`${study.name}: done`, { timeout: 120_000 })
  await atBothSizes(app, 'study', faults)
  for (const view of ['view-compare', 'view-report', 'help'] as const) {
    await app.menu(view)
    await atBothSizes(app, view, faults)
  }
  expect([...faults]).toEqual([])
})
