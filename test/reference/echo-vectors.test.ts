import { describe, expect, it } from 'vitest'
import { match } from '../../src/core/detection/matched-grid'
import { rangeDopplerMap } from '../../src/core/detection/range-doppler'
import { occupancyOf } from '../../src/core/frame/frame'
import { ONE_ANTENNA } from '../../src/core/geometry/array'
import { complexes, upload, withScratch } from '../../src/core/kernels/heap'
import { scale } from '../../src/core/kernels/vector'
import { ONE, polar } from '../../src/core/numeric/complex'
import { echoParts } from '../../src/core/simulation/echo-parts'
import { render } from '../../src/core/channel/echo-renderer'
import { echoRenderer } from '../../src/core/channel/echo-models'
import { demodulate } from '../../src/core/waveform/ofdm'
import { frameSamples, recordSamples } from '../../src/core/waveform/schedule'
import { largestError } from '../support/numbers'
import { scene } from '../support/scenes'
import cases from './vectors.json'

describe.each(cases)('against NumPy, with $waveform.subcarriers subcarriers', (vectors) => {
  const { waveform } = scene({ waveform: vectors.waveform })
  const transmitted = () => upload(Float64Array.from(vectors.transmitted))
  function rendered(model, echo) {
    const out = complexes(recordSamples(waveform))
    render(echoRenderer(model, { waveform, transmitted: transmitted() }, { exact: true }), echo, out)
    return out
  }

  it.each(vectors.echoes)('the ideal echo at delay $delaySamples agrees to 1e-9', (echo) => {
    expect(withScratch(() => largestError(rendered('ideal', echo), echo.ideal))).toBeLessThan(1e-9)
  })

  it.each(vectors.echoes)('the bandlimited echo at delay $delaySamples agrees to 1e-9', (echo) => {
    // NumPy's phase is zero at sample 0, and ours at the middle of the first window.
    const middle = waveform.cpSamples + (waveform.subcarriers - 1) / 2
    withScratch(() => {
      const ours = rendered('bandlimited', echo)
      scale(ours, ours, polar(1, (2 * Math.PI * echo.dopplerBins * middle) / frameSamples(waveform)))
      expect(largestError(ours, echo.bandlimited)).toBeLessThan(1e-9)
    })
  })

  it('Y_ISI − Y_ICI and the padded map agree to 1e-9', () => {
    withScratch(() => {
      const echo = { ...vectors.echoes[1], amplitude: ONE }
      const simulation = {
        waveform,
        array: ONE_ANTENNA,
        sent: transmitted(),
        transmitted: transmitted(),
        samples: rendered('ideal', echo),
        echoes: [echo],
      }
      const { isi, ici } = echoParts(simulation, 'ideal')
      const interference = isi.map((value, index) => value - ici[index])
      expect(largestError(interference, vectors.interference)).toBeLessThan(1e-9)

      // NumPy normalises by the symbols' expected power, and we by their actual power.
      const frame = { ...simulation, skipSymbols: 0 }
      const { band, resources } = occupancyOf(frame)
      const matched = match({ ...frame, band, resources }, demodulate(waveform, simulation.samples))
      const { power } = rangeDopplerMap(matched, { window: 'rectangular', zeroPadding: 2 })
      const rescaled = power.map((value) => value * band.symbolPower)
      expect(largestError(rescaled, vectors.map)).toBeLessThan(1e-9)
    })
  })
})
