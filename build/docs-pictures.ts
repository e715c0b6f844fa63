/** Takes the pictures of the README and the tutorial from the built app: `npm run build && npm run docs:pictures`. */
import { join } from 'node:path'
import { expect, test, type App } from '../test/e2e/harness'
import { choose, enter, settled } from '../test/e2e/scene-page'

const FOLDER = join(__dirname, '..', 'docs', 'images')

/** The whole page, with no message, hover or focus left over from the steps before. */
async function shoot({ page }: App, name: string) {
  for (const dismiss of await page.getByRole('button', { name: 'Dismiss' }).elementHandles())
    await dismiss.dispatchEvent('click')
  await page.evaluate(() => (document.activeElement as HTMLElement).blur())
  await page.mouse.move(30, 450)
  await page.waitForTimeout(500)
  await page.screenshot({ path: join(FOLDER, `${name}.png`) })
}

/** Runs a few times, so that the scorecard's times are not those of a cold start. */
async function warm({ page }: App) {
  await settled(page)
  for (let run = 0; run < 8; run++) {
    await page.getByRole('button', { name: 'Run', exact: true }).click()
    await settled(page)
  }
}

test('the Scene view', async ({ launch }) => {
  const app = await launch({ isPlain: true, size: [1600, 960] })
  await warm(app)
  await shoot(app, 'scene-light')
  await app.menu('toggle-theme')
  await app.page.getByRole('tab', { name: 'Convergence' }).click()
  await shoot(app, 'scene')
})

test('the tutorial', async ({ launch, folder }) => {
  const app = await launch({ isPlain: true, size: [1360, 800] })
  const { page } = app
  await warm(app)
  await shoot(app, 'tutorial-opening')

  await page.getByRole('button', { name: 'Zoom to the targets' }).click()
  await page.getByRole('button', { name: 'sic-dft', exact: true }).click()
  await page.getByRole('button', { name: 'Car', exact: true }).click()
  await page.getByRole('slider', { name: 'Iteration' }).fill('1')
  await shoot(app, 'tutorial-iteration')

  await page.getByRole('slider', { name: 'Iteration' }).press('End')
  await page.getByRole('button', { name: 'Show the whole map' }).click()
  await app.menu('pin')
  await page.getByText('Pinned as').waitFor()
  await enter(page, 'Cyclic prefix', '3 us')
  await page.getByRole('tab', { name: 'Link budget' }).click()
  await settled(page)
  await shoot(app, 'tutorial-prefix')
  await app.menu('pin')

  await app.menu('view-compare')
  await settled(page)
  await shoot(app, 'tutorial-compare')

  await app.menu('view-studies')
  await page.getByText('Which receiver or remedy does best?').click()
  await page.getByRole('button', { name: /RMSE against the bound/ }).click()
  await expect(page.getByTestId('study-state')).toHaveText(/^([\d,]+) of \1 trials/, { timeout: 400_000 })
  await shoot(app, 'tutorial-study')

  const recording = join(folder, 'Street.mat')
  await app.menu('view-scene')
  await page.getByRole('button', { name: 'Pin 1: Truck, car and drone', exact: true }).click()
  await app.answerSave(recording)
  await choose(page, /^Actions for/, 'Export as a recording…')
  await expect(page.getByText('Exported Street.mat')).toBeVisible()
  await choose(page, 'Add to the project', 'Capture…')
  await app.answerOpen(recording)
  const dialog = page.getByRole('dialog')
  await dialog.getByRole('button', { name: 'Received file: choose' }).click()
  await expect(dialog.getByRole('button', { name: 'Import' })).toBeEnabled()
  await shoot(app, 'tutorial-import')
  await dialog.getByRole('button', { name: 'Import' }).click()
  await expect(page.getByRole('region', { name: 'Objects' }).getByRole('rowheader')).toHaveCount(3)

  await app.menu('view-report')
  await page.getByLabel('Title').fill('Choosing a prefix')
  await expect(page.getByRole('heading', { name: 'Choosing a prefix' })).toBeVisible()
  await expect(page.getByRole('region', { name: 'Preview' })).toHaveAttribute('aria-busy', 'false')
  await shoot(app, 'tutorial-report')
})
