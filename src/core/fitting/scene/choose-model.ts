/** Finds out which echo model a recording follows, by fitting its strongest echoes with each. */
import type { EchoRenderer } from '../../channel/echo-renderer'
import type { Frame } from '../../frame/frame'
import { withScratch } from '../../kernels/heap'
import { dot, energy } from '../../kernels/vector'
import { sum } from '../../numeric/scalar'
import type { EchoModel } from '../../scenario/scenario'
import { symbolSamples } from '../../waveform/schedule'
import { EchoSearch } from '../likelihood/search'
import { wholeRecord } from '../masked-record'
import { isStill } from '../method'
import { withTrueDoppler } from '../moves/aliases'
import { independentPeaks } from '../moves/births'
import { otherTaps } from '../moves/taps'
import { Scene } from './scene'

/** What real radios follow. It stands unless another model is clearly better. */
const USUAL: EchoModel = 'physical'
/**
 * The lead that counts as clear, in noise powers and as a share of the residual. Hard edges differ from soft ones at
 * every symbol, where a real radio's filters differ too. Migration differs only by a smooth term.
 */
const RIVALS: { model: EchoModel; noisePowers: number; share: number }[] = [
  { model: 'ideal', noisePowers: 8, share: 0.02 },
  { model: 'bandlimited', noisePowers: 8, share: 0 },
]
/**
 * A radio's flaws can hide a lead that is plain once they are fitted. Motion that is not there passes for a clock offset, so
 * in the end a part of the clear lead will do for the model without it.
 */
const STILL: { model: EchoModel; lead: number } = { model: 'bandlimited', lead: 1 / 8 }
/** Echoes weaker than this, over the noise and over the whole frame, look the same in every model. */
const TELLING_ENERGY = 300
/** Noise makes no peak as high as this. */
const PLAIN_ENERGY = 25
const ROUNDS = 3
const ECHOES_A_ROUND = 4
/** Multiply-adds for each sample of the record. */
const WORK_A_FIT = 2000

export interface ModelChoice {
  model: EchoModel
  /** For all frames of its recording, if this one showed what edges its symbols have. */
  settled?: EchoModel
}

export function fittingEchoModel(frame: Frame, pulse: () => void): ModelChoice {
  return withScratch(() => {
    const record = wholeRecord(frame)
    const leastNoise = 1e-13 * energy(record.samples)
    const sceneOf = (echoModel: EchoModel, renderer?: EchoRenderer): Scene =>
      new Scene(record, { echoModel, renderer, threshold: PLAIN_ENERGY, leastNoise, pulse })
    const usual = sceneOf(USUAL)
    const fitter = usual.points
    const search = new EchoSearch(fitter, symbolSamples(frame.waveform))
    /** The cost with another model. It is refitted only where the residual shows enough of the change to gain `least`. */
    const costWith = (echoModel: EchoModel, least: number): number => {
      const scene = sceneOf(
        echoModel,
        echoModel === STILL.model ? fitter.renderer.with({ migrates: false }) : undefined,
      )
      const { points } = scene
      points.assume(usual.echoes)
      const { cost } = fitter.fit
      const mostGain = 2 * Math.abs(cost - dot(points.residual, fitter.residual).re)
      if (mostGain < least) return points.fit.cost
      points.workLimit = WORK_A_FIT * record.length
      points.attempt(usual.echoes)
      scene.revise(otherTaps)
      return points.fit.cost
    }

    let open = RIVALS
    let [undecided, hasSoftEdges] = [USUAL, false]
    for (let round = 0; round < ROUNDS && open.length > 0; round++) {
      const { noisePower, peaks } = usual.search(search)
      const plain = independentPeaks(frame, peaks, noisePower, PLAIN_ENERGY * noisePower).map(
        ({ start }) => start,
      )
      const telling = plain
        .filter(({ energy }) => energy > TELLING_ENERGY * noisePower)
        .slice(0, ECHOES_A_ROUND)
      // A crowd is its own floor, and tells nothing until all of it is fitted.
      const crowd = plain.filter((peak) => !telling.includes(peak) && !isStill(frame, peak))
      const left = fitter.fit.cost - sum(telling.map(({ energy }) => energy))
      const isCrowded = sum(crowd.map(({ energy }) => energy)) > left / 4
      const fresh = [...telling, ...(isCrowded ? crowd : [])].map((peak) => withTrueDoppler(usual, peak))
      // Pieces of ground tell nothing of motion, and too little of edges.
      const isGround =
        round > 0 &&
        fresh.every((peak) => isStill(frame, peak)) &&
        sum(fresh.map(({ energy }) => energy)) < fitter.fit.cost / 2
      if (fresh.length === 0 || isGround) break
      fitter.workLimit = fitter.work + WORK_A_FIT * record.length
      fitter.attempt([...fitter.fit.echoes, ...fresh])

      const { cost } = fitter.fit
      const leads = open.map((rival) => {
        const marginAt = (least: number): number =>
          Math.max(leastNoise, least / record.count) * rival.noisePowers + least * rival.share
        const telling = marginAt(cost) * (rival.model === STILL.model ? STILL.lead : 1 / 2)
        const other = withScratch(() => costWith(rival.model, telling))
        return { rival, cost: other, lead: (cost - other) / marginAt(Math.min(cost, other)) }
      })
      const [winner] = leads.filter(({ lead }) => lead > 1).sort((a, b) => a.cost - b.cost)
      for (const { rival, cost: other } of leads)
        if (rival.model === 'ideal')
          hasSoftEdges = other - cost > rival.noisePowers * Math.max(leastNoise, cost / record.count)
      if (winner) {
        const { model } = winner.rival
        return { model, settled: hasSoftEdges || model === 'ideal' ? model : undefined }
      }
      const isAhead = leads.some(({ rival, lead }) => rival.model === STILL.model && lead > STILL.lead)
      undecided = isAhead ? STILL.model : USUAL
      open = leads.filter(({ lead }) => lead > -1).map(({ rival }) => rival)
    }
    return { model: undecided, settled: hasSoftEdges ? USUAL : undefined }
  })
}
