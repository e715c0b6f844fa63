import { defineConfig } from '@playwright/test'
import tests from '../playwright.config'

/** Scripts that drive the app with the tests' harness, but are not tests. */
export default defineConfig({
  ...tests,
  projects: undefined,
  testDir: '..',
  testMatch: ['test/bench/window.ts', 'build/docs-pictures.ts'],
  outputDir: '../test-results',
  timeout: 600_000,
  expect: { timeout: 120_000 },
})
