import { dft } from './dft'
import { esprit } from './esprit'
import type { Method } from './method'
import { sicDft } from './sic-dft'
import { sicEsprit } from './sic-esprit'

/** Every receiver. The schema, the window, the CLI, studies and reports all read this list. */
export const METHODS: readonly Method[] = [dft, esprit, sicDft, sicEsprit]
