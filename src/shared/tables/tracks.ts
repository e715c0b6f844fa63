import { knownPlaceOf } from '../../core/geometry/paths'
import { sum } from '../../core/numeric/scalar'
import type { Tracking } from '../../core/results/tracks'
import { type Table, withoutEmptyColumns } from './table'

/** One row a method. */
export function trackScoreTable({ tracks, scores }: Tracking): Table {
  return withoutEmptyColumns({
    title: 'Track scores',
    columns: [
      { title: 'Method', isText: true },
      { title: 'Tracks', decimals: 0, help: 'Confirmed tracks' },
      {
        title: 'GOSPA',
        unit: 'm',
        decimals: 2,
        help: 'Errors, missed targets and false tracks in one figure; lower is better',
      },
      {
        title: 'Error',
        unit: 'm',
        decimals: 2,
        help: 'RMS distance from a track to its target, with 1 m for each m/s',
      },
      { title: 'Missed', decimals: 2, help: 'Targets with no track, in a mean frame' },
      { title: 'False', decimals: 2, help: 'Tracks with no target, in a mean frame' },
      { title: 'Switches', decimals: 0, help: "How often a target's track became another" },
    ],
    rows: Object.entries(tracks).map(([label, { length }]) => {
      const { gospaM, errorM, missedTargets, falseTracks, switches } = scores?.[label] ?? {}
      return [label, length, gospaM, errorM, missedTargets, falseTracks, switches]
    }),
  })
}

/** One row a track, of all methods or of one. */
export function trackListTable({ tracks }: Tracking, only?: string): Table {
  const shown = Object.entries(tracks).filter(([label]) => label === (only ?? label))
  return withoutEmptyColumns({
    title: only === undefined ? 'Tracks' : `Tracks of ${only}`,
    columns: [
      { title: 'Method', isText: true },
      { title: 'Track', isText: true },
      { title: 'Frames', isText: true },
      { title: 'Coasted', decimals: 0, help: 'Frames in which it had no detection' },
      { title: 'From', unit: 'm', decimals: 1, help: 'Its first range' },
      { title: 'To', unit: 'm', decimals: 1, help: 'Its last range' },
      { title: 'Velocity', unit: 'm/s', decimals: 1, help: 'The mean; positive approaches' },
      { title: 'Azimuth', unit: '°', decimals: 1, help: 'Its last azimuth' },
      { title: 'Height', unit: 'm', decimals: 1, help: 'Its last height' },
    ],
    rows: shown.flatMap(([label, list]) =>
      list.map(({ id, points }) => {
        const [first, last] = [points[0], points[points.length - 1]]
        return [
          only === undefined ? label : undefined,
          `#${id}`,
          `${first.frame} to ${last.frame}`,
          points.filter(({ detection }) => detection === undefined).length,
          first.rangeM,
          last.rangeM,
          sum(points.map(({ velocityMps }) => velocityMps)) / points.length,
          last.azimuthDeg,
          last.heightM,
        ]
      }),
    ),
  })
}

/** Every point of every track, for CSV. */
export function trackPointTable({ tracks }: Tracking): Table {
  return withoutEmptyColumns({
    title: 'Tracks',
    columns: [
      { title: 'Method', isText: true },
      { title: 'Track' },
      { title: 'Frame' },
      { title: 'Time', unit: 's' },
      { title: 'Range', unit: 'm' },
      { title: 'Range deviation', unit: 'm' },
      { title: 'Velocity', unit: 'm/s' },
      { title: 'Velocity deviation', unit: 'm/s' },
      { title: 'Azimuth', unit: '°' },
      { title: 'Azimuth deviation', unit: '°' },
      { title: 'Elevation', unit: '°' },
      { title: 'Elevation deviation', unit: '°' },
      { title: 'x', unit: 'm' },
      { title: 'y', unit: 'm' },
      { title: 'Height', unit: 'm' },
      { title: 'Detected' },
    ],
    rows: Object.entries(tracks).flatMap(([label, list]) =>
      list.flatMap(({ id, points }) =>
        points.map((point) => {
          const { frame, timeS, rangeM, rangeStdM, velocityMps, velocityStdMps, azimuthDeg, azimuthStdDeg } =
            point
          // Tracks that were saved with no place had no site either.
          const { forwardM, rightM, heightM } = { ...knownPlaceOf(point), ...point }
          const estimate = [rangeM, rangeStdM, velocityMps, velocityStdMps, azimuthDeg, azimuthStdDeg]
          return [
            label,
            id,
            frame,
            timeS,
            ...estimate,
            point.elevationDeg,
            point.elevationStdDeg,
            rightM,
            forwardM,
            heightM,
            Number(point.detection !== undefined),
          ]
        }),
      ),
    ),
  })
}
