import { writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { farecho, farechoJson, scratchFolder } from '../support/programs'

const inFolder = scratchFolder()
writeFileSync(
  inFolder('site.json'),
  JSON.stringify({
    site: { heightM: 20 },
    targets: [{ rangeM: 300, velocityMps: 30, class: 'small-drone' }],
    methods: ['dft'],
  }),
)

test('coverage gives a reach, at which trials find the target nine times in ten', () => {
  const { methods, checked } = farechoJson(inFolder(), 'coverage site.json --check 200')
  expect(methods.dft).toMatchObject({ reachM: checked.dft.rangeM, limitedBy: 'prefix' })
  expect(Math.abs(checked.dft.found - 0.9)).toBeLessThan(0.08)
  expect(farecho(inFolder(), 'coverage site.json').stdout).toMatch(/20 m mast.*dft +\d+ +the short prefix/s)
})
