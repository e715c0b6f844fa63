import { combGuard } from './comb-guard'
import { dft } from './dft'
import { esprit } from './esprit'
import { fdcc } from './fdcc'
import { jointMl } from './joint-ml'
import type { Method } from '../fitting/method'
import { mtcc } from './mtcc'
import { own } from './own'
import { sicDft } from './sic-dft'
import { sicEsprit } from './sic-esprit'
import { slidingWindow } from './sliding-window'
import { tdcc } from './tdcc'
import { virtualCp } from './virtual-cp'

/** Every receiver. The schema, the window, the CLI, studies and reports all read this list. */
export const METHODS: readonly Method[] = [
  dft,
  esprit,
  sicDft,
  sicEsprit,
  jointMl,
  tdcc,
  fdcc,
  mtcc,
  virtualCp,
  slidingWindow,
  combGuard,
  own,
]
