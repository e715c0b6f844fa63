import { seriousFaults } from './accessibility'
import { expect, test } from './harness'
import { choose, enter, settled } from './scene-page'

test('axe finds nothing serious in the Scene view and the manual, in either theme', async ({ app }) => {
  const { page } = app
  await settled(page)
  await page.getByRole('button', { name: 'Options of sic-esprit' }).click()
  await enter(page, 'Range of Truck', 'far')

  for (const theme of ['light', 'dark']) {
    await expect(page.locator('html')).toHaveAttribute('data-theme', theme)
    await app.menu('view-scene')
    await page.getByRole('button', { name: 'Add to the project' }).click()
    expect(await seriousFaults(page)).toEqual([])
    await page.keyboard.press('Escape')

    await choose(page, 'Export Range-Doppler maps', 'PNG at another size…')
    expect(await seriousFaults(page)).toEqual([])
    await page.keyboard.press('Escape')

    await page.getByRole('button', { name: 'Theory' }).click()
    expect(await seriousFaults(page)).toEqual([])
    await page.keyboard.press('Escape')

    await app.menu('help')
    await expect(page.getByRole('article').getByRole('heading', { level: 1 })).toBeVisible()
    expect(await seriousFaults(page)).toEqual([])
    await app.menu('toggle-theme')
  }
})

test('every page of the manual shows with its pictures and equations', async ({ app }) => {
  const { page } = app
  const article = page.getByRole('article')
  await app.menu('help')
  await expect(article.getByRole('heading', { level: 1 })).toBeVisible()

  const totals = { pictures: 0, equations: 0 }
  for (const link of await page.getByRole('navigation', { name: 'Manual' }).locator('button.page').all()) {
    await link.click()
    const title = await link.innerText()
    await expect(article.locator('.katex-error'), title).toHaveCount(0)
    const widths = await article.locator('img').evaluateAll((images: HTMLImageElement[]) =>
      Promise.all(
        images.map((image) =>
          image.decode().then(
            () => image.naturalWidth,
            () => 0,
          ),
        ),
      ),
    )
    expect(widths, title).not.toContain(0)
    totals.pictures += widths.length
    totals.equations += await article.locator('.katex').count()
  }
  expect(totals.pictures).toBeGreaterThan(0)
  expect(totals.equations).toBeGreaterThan(0)

  await page.getByLabel('Search the manual').fill('shift-drag')
  await page.getByLabel('Search the manual').press('Enter')
  await expect(article.locator('.found')).toContainText('Shift-drag')
})
