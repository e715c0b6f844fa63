// Builds the command line and the library when npm packs this project or installs it from git.
import { existsSync, mkdirSync, realpathSync, rmSync } from 'node:fs'
import { join, sep } from 'node:path'
import { ROOT } from './lib/paths.mjs'
import { main, run } from './lib/script.mjs'

const { npm_execpath, npm_config_cache, npm_config_global, npm_config_global_prefix } = process.env
const npm = (...args) => run(process.execPath, [npm_execpath, ...args, '--global=false'], { cwd: ROOT })

/**
 * In `npm install --global git+URL`, npm passes --global on to the install that should prepare its temporary
 * clone. The clone gets no build tools, and the package's folder becomes a link to it, soon to dangle.
 */
function mendGlobalGitInstall() {
  if (!existsSync(join(ROOT, 'node_modules')))
    npm('ci', `--prefix=${ROOT}`, '--include=dev', '--ignore-scripts')
  const folder = join(
    npm_config_global_prefix,
    process.platform === 'win32' ? '' : 'lib',
    'node_modules',
    'farecho',
  )
  if (existsSync(folder) && realpathSync(folder) === ROOT) {
    rmSync(folder)
    mkdirSync(folder)
  }
}

await main(() => {
  const isFromGit = ROOT.startsWith(realpathSync(npm_config_cache) + sep)
  const isPackage = isFromGit || !['ci', 'install'].includes(process.env.npm_command)
  if (npm_config_global === 'true' && isFromGit) mendGlobalGitInstall()
  npm('run', '--silent', 'build:kernels')
  npm('run', '--silent', 'build:cli')
  // Only a package needs the types, and a checkout's own install is spared the wait.
  if (isPackage) npm('run', '--silent', 'build:types')
})
