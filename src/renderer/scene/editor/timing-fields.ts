import { SECTIONS } from '../../../core/scenario/scenario'

const { constellation: _constellation, ...timing } = SECTIONS.waveform

/** A waveform's fields where the transmitted file gives the symbols themselves. */
export const TIMING_FIELDS = timing
