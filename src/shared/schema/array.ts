import type { z } from 'zod'
import { apertureOf, SAME_PLACE } from '../../core/geometry/aperture'
import { type AntennaArray, ARRAY_KEYS } from '../../core/geometry/array'
import { beamCount, MOST_BEAMS } from '../../core/geometry/beams'
import { type Context, report } from './fields'
import { keysSchema } from './keys'

/** Stated places give the count of antennas. */
function withPlaces(stated: AntennaArray, context: Context): AntennaArray {
  const { antennas, positionsWavelengths: places } = stated
  if (!places) return stated
  if (antennas !== ARRAY_KEYS.antennas.default && antennas !== places.length)
    return report(context, `is ${antennas}, but positionsWavelengths lists ${places.length}`, ['antennas'])
  const array = { ...stated, antennas: places.length }
  const aperture = apertureOf({ array })
  if (places.length > 1 && !(aperture.axes[0]?.spread > SAME_PLACE))
    return report(context, 'puts every antenna at one place', ['positionsWavelengths'])
  if (beamCount(aperture) > MOST_BEAMS) {
    const cause = `lie so far apart that a search takes ${beamCount(aperture)} beams, and the limit is ${MOST_BEAMS}. They are in wavelengths`
    return report(context, cause, ['positionsWavelengths'])
  }
  return array
}

export const arraySchema: z.ZodType<AntennaArray> = keysSchema(ARRAY_KEYS).transform(withPlaces)
