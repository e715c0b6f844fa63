import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'

/** Debian's packages, each with the library or command that shows it is there. */
export const ELECTRON_PACKAGES = {
  'libgtk-3-0': 'libgtk-3.so.0',
  libnss3: 'libnss3.so',
  libasound2: 'libasound.so.2',
  libgbm1: 'libgbm.so.1',
}
export const XVFB_PACKAGES = { xvfb: 'xvfb-run', xauth: 'xauth' }

const shell = (line, options) => spawnSync('sh', ['-c', line], { encoding: 'utf8', ...options })

function missingPackages(packages) {
  const libraries = shell('PATH="$PATH:/sbin:/usr/sbin" ldconfig -p').stdout
  const isPresent = (sign) =>
    // Where the linker keeps no cache, there is no telling.
    sign.includes('.so') ? !libraries || libraries.includes(sign) : shell(`command -v ${sign}`).status === 0
  return Object.keys(packages).filter((name) => !isPresent(packages[name]))
}

/** Newer releases give some libraries a t64 suffix, and leave the old name ambiguous. */
function aptName(name) {
  return shell(`apt-cache show ${name}t64`).stdout ? `${name}t64` : name
}

/** On Linux, installs what is missing when root on Debian, and otherwise throws with the line to run. */
export function requirePackages(packages) {
  if (process.platform !== 'linux') return
  const missing = missingPackages(packages)
  if (missing.length === 0) return
  const install = () => `apt-get install -y --no-install-recommends ${missing.map(aptName).join(' ')}`
  if (process.getuid() === 0 && existsSync('/etc/debian_version')) {
    console.error(`Installing ${missing.join(', ')}…`)
    const options = {
      stdio: ['ignore', 'ignore', 2],
      env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
    }
    shell('apt-get update', options)
    if (shell(install(), options).status === 0) return
  }
  throw new Error(
    `System packages are missing. On Debian or Ubuntu, run:\n  sudo apt-get update && sudo ${install()}`,
  )
}
