/** Steps that tests and scripts of the Scene view share. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { expect } from './harness'

export function scenarioFile(folder: string, scenario: object) {
  const path = join(folder, 'scenario.json')
  writeFileSync(path, JSON.stringify(scenario))
  return path
}

/** Waits until nothing is running and the charts have been drawn. */
export async function settled(page: Page) {
  await expect(page.getByRole('application').first()).toBeVisible()
  await expect(page.getByTestId('summary')).toBeVisible()
  await page.evaluate(
    () => new Promise((resolve) => requestAnimationFrame(() => requestIdleCallback(resolve))),
  )
}

export async function enter(page: Page, label: string, text: string) {
  const field = page.getByLabel(label, { exact: true })
  await field.fill(text)
  await field.press('Enter')
}

export async function choose(page: Page, menu: string | RegExp, item: string | RegExp) {
  await page.getByRole('button', { name: menu }).click()
  await page.getByRole('menuitem', { name: item, exact: true }).click()
}

/** The cells of the row that starts with `name`, by the headings of their columns. */
export async function tableRow(page: Page, table: string | RegExp, name: string) {
  const panel = page.getByRole('region', { name: table })
  const row = panel.getByRole('row').filter({ has: page.getByRole('rowheader', { name, exact: true }) })
  // In one step, because new results may change the columns.
  const [headings, cells] = await row.evaluate((element: HTMLTableRowElement) =>
    [element.closest('table')!.rows[0], element].map(({ cells }) => [...cells].map((cell) => cell.innerText)),
  )
  return Object.fromEntries(
    headings.map((heading, index) => [heading.trim(), Number(cells[index].replace('−', '-'))]),
  )
}

export async function centreOf(page: Page, button: string) {
  const { x, y, width, height } = (await page
    .getByRole('button', { name: button, exact: true })
    .first()
    .boundingBox())!
  return { x: x + width / 2, y: y + height / 2 }
}

/** Shows a panel, by its tab or from the menu of those that have no room. */
export async function showPanel(page: Page, group: string, name: string) {
  const tabs = page.getByRole('tablist', { name: group, exact: true })
  await expect(async () => {
    const tab = tabs.getByRole('tab', { name, exact: true })
    if (await tab.isVisible()) return tab.click({ timeout: 2000 })
    await page.getByRole('button', { name: `More of ${group}` }).click({ timeout: 2000 })
    await page.getByRole('menuitem', { name, exact: true }).click({ timeout: 2000 })
  }).toPass({ timeout: 30_000 })
}
