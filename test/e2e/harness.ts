/** Starts the built app in real Electron. Run specs with `npm run test:e2e -- NAME`, after `npm run build`. */
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { _electron, test as base, expect, type ElectronApplication, type Page } from '@playwright/test'
import type { Command } from '../../src/shared/bridge/ipc'
import { DISPLAY_SWITCHES, inMain, killTree, type MainAction } from './runtimes'

export { expect }

export interface Runtime {
  executable: string
  args: string[]
}

export interface LaunchOptions {
  /** Files to open, as on the command line. */
  files?: string[]
  /** Switches for Chromium. */
  switches?: string[]
  /** Buttons to press in the first message boxes. */
  answers?: string[]
  /** By default, this checkout. */
  runtime?: Runtime
  /** The page's size; by default 1280 by 720. */
  size?: [number, number]
  /** Leaves the window as a new user gets it. Otherwise it shows every setting, method and note. */
  isPlain?: boolean
}

export function checkoutRuntime(): Runtime {
  if (!process.env.FARECHO_RUNTIME) throw new Error('Run these tests with `npm run test:e2e`.')
  return JSON.parse(process.env.FARECHO_RUNTIME)
}

/** Runs in the main process. A dialog waits until the test has queued its answer. */
function stubDialogs({ dialog }: typeof Electron, answers: string[]) {
  const stubs = { open: [], save: [], message: answers, shown: [] as unknown[] }
  Object.assign(globalThis, { stubs })
  const next = async (kind: 'open' | 'save' | 'message', options: object): Promise<any> => {
    stubs.shown.push({ kind, ...options })
    while (stubs[kind].length === 0) await new Promise((resolve) => setTimeout(resolve, 10))
    return stubs[kind].shift()
  }
  Object.assign(dialog, {
    async showOpenDialog(_window: unknown, options: object) {
      const filePaths = await next('open', options)
      return { canceled: filePaths.length === 0, filePaths }
    },
    async showSaveDialog(_window: unknown, options: object) {
      const filePath = await next('save', options)
      return { canceled: !filePath, filePath }
    },
    async showMessageBox(_window: unknown, options: { buttons: string[] }) {
      return { response: options.buttons.indexOf(await next('message', options)) }
    },
  })
}

export class App {
  /** Uncaught errors in the page. Any fails the test. */
  readonly pageErrors: string[] = []
  private readonly exited: Promise<unknown>
  private readonly pid: number
  private alive = true

  constructor(
    readonly electron: ElectronApplication,
    readonly page: Page,
  ) {
    page.on('pageerror', (error) => this.pageErrors.push(error.message))
    this.pid = electron.process().pid!
    this.exited = new Promise((resolve) => electron.process().once('exit', resolve)).then(
      () => (this.alive = false),
    )
  }

  /** Runs a self-contained function in the main process. */
  main<Argument, Value>(action: MainAction<Argument, Value>, argument?: Argument) {
    return inMain(this.electron, action, argument)
  }

  /** Answers the next open dialog, or one that is waiting. No paths cancels it. */
  answerOpen(...paths: string[]) {
    return this.queue('open', paths)
  }

  /** Answers the next save dialog. Null cancels it. */
  answerSave(path: string | null) {
    return this.queue('save', path)
  }

  /** Presses the button with this label in the next message box. */
  answerMessage(button: string) {
    return this.queue('message', button)
  }

  /** The options of every dialog shown so far. */
  dialogs(): Promise<Record<string, any>[]> {
    return this.main(() => (globalThis as any).stubs.shown)
  }

  /**
   * Clicks a native menu item, which keys that Playwright presses do not reach. It waits until the page has heard,
   * since the test's next step takes another route there and could overtake it.
   */
  async menu(command: Command) {
    const listener = await this.page.evaluateHandle(() => ({
      heard: new Promise((resolve) => (window as any).farecho.onCommand(resolve)),
    }))
    await this.main(({ Menu }, id) => void Menu.getApplicationMenu()!.getMenuItemById(id)!.click(), command)
    await listener.evaluate(({ heard }) => heard)
  }

  /** Saves the project under a new name, and waits until the window knows that it is saved. */
  async saveAs(path: string) {
    await this.answerSave(path)
    await this.menu('save-as')
    await expect.poll(() => this.title()).toBe(`${basename(path, '.farecho')} — FarEcho`)
  }

  /** Drops files from the desktop on the middle of the window. */
  async drop(...files: string[]) {
    const session = await this.page.context().newCDPSession(this.page)
    const data = { items: [], files, dragOperationsMask: 1 }
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', { type, x: 640, y: 300, data })
    }
  }

  /** Calls the preload's bridge from the page, and returns the outcome. */
  call(name: string, request?: unknown): Promise<any> {
    return this.page.evaluate(([n, r]) => (window as any).farecho[n as string](r), [name, request])
  }

  title() {
    return this.main(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getTitle())
  }

  async resize(width: number, height: number) {
    // The menu bar's height is known only once it has been laid out.
    await expect(async () => {
      const [innerWidth, innerHeight] = await this.page.evaluate(() => [
        window.innerWidth,
        window.innerHeight,
      ])
      const change = [width - innerWidth, height - innerHeight]
      if (change.every((pixels) => pixels === 0)) return
      await this.main(({ BrowserWindow }, [wider, taller]) => {
        const [window] = BrowserWindow.getAllWindows()
        const [outerWidth, outerHeight] = window.getSize()
        window.setSize(outerWidth + wider, outerHeight + taller)
      }, change)
      await this.page.waitForFunction(([w, h]) => innerWidth === w && innerHeight === h, [width, height], {
        timeout: 3000,
      })
    }).toPass({ timeout: 30_000 })
  }

  /** Saves test-results/screenshots/NAME.png and returns its path. */
  async screenshot(name: string) {
    const path = join('test-results', 'screenshots', `${name}.png`)
    await this.page.screenshot({ path })
    return path
  }

  /** The process ids of the job workers. */
  workerPids(): Promise<number[]> {
    return this.main(({ app }) =>
      app
        .getAppMetrics()
        .filter(({ serviceName }) => serviceName === 'node.mojom.NodeService')
        .map(({ pid }) => pid),
    )
  }

  async killWorkers() {
    for (const pid of await this.workerPids()) process.kill(pid, 'SIGKILL')
  }

  /** Asks the window to close, as its close button does, once the main process knows of the last key or edit. */
  async requestClose() {
    await this.page.evaluate(() => new Promise((resolve) => setTimeout(resolve)))
    await this.call('appInfo')
    await this.main(
      ({ BrowserWindow }) => void setTimeout(() => BrowserWindow.getAllWindows()[0].close(), 50),
    )
  }

  async waitForExit() {
    await this.exited
  }

  /** Ends the app as a crash would. */
  async kill() {
    if (this.alive) killTree(this.pid)
    await this.exited
  }

  private queue(kind: string, answer: unknown) {
    return this.main(
      (_electron, [k, a]) => void (globalThis as any).stubs[k as string].push(a),
      [kind, answer],
    )
  }
}

interface Fixtures {
  /** An empty folder of this test's own. */
  folder: string
  /** The app's settings folder, shared by every launch in the test. */
  profile: string
  launch: (options?: LaunchOptions) => Promise<App>
  /** The app, launched with no options. */
  app: App
}

async function useScratchFolder(use: (folder: string) => Promise<void>) {
  const folder = mkdtempSync(join(tmpdir(), 'farecho-'))
  await use(folder)
  rmSync(folder, { recursive: true, force: true, maxRetries: 20 })
}

/* eslint-disable no-empty-pattern -- Playwright reads a fixture's needs from its first parameter. */
export const test = base.extend<Fixtures>({
  folder: ({}, use) => useScratchFolder(use),
  profile: ({}, use) => useScratchFolder(use),
  async launch({ profile }, use) {
    const apps: App[] = []
    await use(
      async ({
        files = [],
        switches = [],
        answers = [],
        runtime = checkoutRuntime(),
        size: [width, height] = [1280, 720],
        isPlain = false,
      } = {}) => {
        const electron = await _electron.launch({
          executablePath: runtime.executable,
          args: [...runtime.args, ...DISPLAY_SWITCHES, ...switches, `--user-data-dir=${profile}`, ...files],
          // Otherwise Playwright turns it off, which a user would not.
          chromiumSandbox: true,
        })
        await inMain(electron, stubDialogs, answers)
        const app = new App(electron, await electron.firstWindow())
        apps.push(app)
        await app.page.waitForURL('app://farecho/**')
        // A view appears once the page listens to the menus, and has opened its files or its example.
        await app.page.locator('main > *').first().waitFor({ state: 'attached' })
        if (!isPlain && !(await app.page.evaluate(() => localStorage.getItem('detail'))))
          await app.menu('toggle-detail')
        await app.resize(width, height)
        return app
      },
    )
    for (const app of apps) await app.kill()
    expect(apps.flatMap((app) => app.pageErrors)).toEqual([])
  },
  app: async ({ launch }, use) => use(await launch()),
})
