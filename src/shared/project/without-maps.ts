import type { Detection, MethodResult } from '../../core/results/frame-result'

function withoutSpectrogram(detection: Detection): Detection {
  if (!detection.microDoppler) return detection
  const { spectrogram: _, ...microDoppler } = detection.microDoppler
  return { ...detection, microDoppler }
}

/** A method's result without what only a frame with maps has: the maps, and its objects' spectrograms. */
export function withoutMaps({ map: _map, ...result }: MethodResult): MethodResult {
  return {
    ...result,
    detections: result.detections.map(withoutSpectrogram),
    history: result.history.map(({ map: _map, ...step }) => ({
      ...step,
      detections: step.detections.map(withoutSpectrogram),
    })),
  }
}
