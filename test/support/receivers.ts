/** Programs that play a user's receiver, well and badly. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const PROGRAM = `
const fs = require('node:fs')
const [mode, failAt = '1'] = process.argv.slice(2)
const log = (name, text) => fs.appendFileSync(__dirname + '/' + name, text + '\\n')
log('pids', process.pid)
const found = { rangeM: 600, velocityMps: 20 }
const say = (reply) => console.log(JSON.stringify(reply))
const faults = {
  crash() { console.error('first line\\nout of cheese'); process.exit(3) },
  hang() {
    console.error('thinking')
    log('pids', require('node:child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1e3)']).pid)
    log('hangs', 1)
    for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
  },
  print: () => console.log('debug: 42\\n' + JSON.stringify({ detections: [] })),
  twice: () => console.log('{"detections":[]}\\n{"detections":[]}'),
  flood() { for (;;) try { fs.writeSync(1, 'x'.repeat(65536)) } catch {} },
  text: () => say({ detections: [{ rangeM: '600', velocityMps: 20 }] }),
  bare: () => say({ found: [] }),
  format: () => say({ format: 'npz' }),
  quiet: () => say({ detections: [] }),
}
require('node:readline').createInterface({ input: process.stdin }).on('line', (line) => {
  log('requests', line)
  const count = fs.readFileSync(__dirname + '/requests', 'utf8').trim().split('\\n').length
  if (mode in faults && (failAt === 'all' || count === Number(failAt))) faults[mode]()
  else say({ detections: [{ ...found, azimuthDeg: mode === 'angle' ? 25 : undefined }] })
})`

function isAlive(pid: number) {
  try {
    process.kill(pid, 0)
    // Nothing may be there to reap an orphan.
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
  } catch {
    return false
  }
}

/** It reports a target at 600 m and 20 m/s, but for the request at which its mode makes it fail. */
export function fakeReceiver(folder: string) {
  mkdirSync(folder, { recursive: true })
  const path = join(folder, 'my receiver.cjs')
  writeFileSync(path, PROGRAM)
  const lines = (name: string) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8').trim().split('\n') : []
  const requests = () => lines('requests').map((line) => JSON.parse(line))
  return {
    command: (mode = 'sound', failAt: number | 'all' = 1) =>
      `"${process.execPath}" "${path}" ${mode} ${failAt}`,
    requests,
    starts: () => lines('pids').length,
    hangs: () => lines('hangs').length,
    /** Its processes and its frames' folders. */
    remains: () => [
      ...lines('pids').map(Number).filter(isAlive),
      ...requests()
        .map(({ frame }) => join(frame, '..'))
        .filter(existsSync),
    ],
  }
}
