#!/usr/bin/env node
import { APP_VERSION } from '../shared/version'

const argv = process.argv.slice(2)
// Answered before any other code is read.
if (argv.length === 1 && ['--version', '-V', '-v'].includes(argv[0])) console.log(APP_VERSION)
else void import('./program').then(async ({ main }) => (process.exitCode = await main(argv)))
