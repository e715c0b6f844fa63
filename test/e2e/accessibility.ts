import { readFileSync } from 'node:fs'
import type { Page } from '@playwright/test'

/** What axe finds serious or critical on the page as it stands, one line a fault. */
export async function seriousFaults(page: Page): Promise<string[]> {
  await page.evaluate(
    `void (window.axe || (() => { ${readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8')} })())`,
  )
  return page.evaluate(async () => {
    const { violations } = await (window as any).axe.run({ resultTypes: ['violations'], preload: false })
    return violations
      .filter(({ impact }: any) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }: any) =>
        nodes.map(({ html, failureSummary }: any) => `${id}: ${html} ${failureSummary}`),
      )
  })
}
