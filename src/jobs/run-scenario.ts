import { z } from 'zod'
import { previewScenario } from '../core/analysis/preview'
import { runScenario } from '../core/analysis/run-frame'
import { parse } from '../shared/schema/check'
import { parseScenario } from '../shared/schema/scenario'
import type { JobHandler } from './job'

export const mapSizeSchema = z.object({
  rangeCells: z.int().positive(),
  velocityCells: z.int().positive(),
  draft: z.boolean().optional(),
})

export const handler: JobHandler<'runScenario'> = ({ scenario, maps }, { progress }) =>
  runScenario(parseScenario(scenario), {
    maps: parse(mapSizeSchema.optional(), maps, 'maps'),
    onProgress: progress,
  })

export const preview: JobHandler<'previewScenario'> = ({ scenario, maps }, { progress }) =>
  previewScenario(parseScenario(scenario), parse(mapSizeSchema, maps, 'maps'), progress)
