import { defineConfig } from '@playwright/test'

/** Whole journeys that restart the app or run many frames. `npm test` leaves them to `npm run test:e2e:slow`. */
const SLOW =
  /(accessibility|capture|compare|coverage|decisions|every-view|import|opening|receivers|report-pages|shared-project|studies|tracks|unsaved-work)\.spec\.ts$/

export default defineConfig({
  projects: [
    { name: 'app', testDir: 'test/e2e', testIgnore: SLOW },
    { name: 'app-slow', testDir: 'test/e2e', testMatch: SLOW },
    { name: 'installed', testDir: 'test/installed', timeout: 600_000 },
  ],
  testMatch: '**/*.spec.ts',
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
})
