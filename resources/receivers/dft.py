"""The plain DFT receiver, for FarEcho to run. Put your own idea in detect().

farecho run scene.json --receiver "mine=python3 dft.py"
"""
import json
import sys

import numpy as np
from scipy.ndimage import maximum_filter, uniform_filter

LIGHT = 299_792_458


def detect(grid, tx, waveform, pfa):
    n, m = tx.shape  # subcarriers, symbols
    cells = np.fft.fft(np.fft.ifft(grid * tx.conj(), axis=-2), axis=-1)
    power = (abs(cells) ** 2).reshape(-1, n, m).sum(axis=0)  # over the antennas, if any

    # Cell-averaging CFAR: a box of 17 x 17 cells, less a guard of 5 x 5.
    ring = sum(sign * side**2 * uniform_filter(power, side, mode="wrap") for sign, side in [(1, 17), (-1, 5)])
    threshold = ring * (pfa ** (-1 / (17**2 - 5**2)) - 1)
    is_peak = (power > threshold) & (power == maximum_filter(power, 3, mode="wrap"))

    metres = LIGHT / (2 * n * waveform["spacingHz"])
    symbol_s = (n + waveform["cpSamples"]) / (n * waveform["spacingHz"])
    speeds = np.fft.fftfreq(m, symbol_s) * LIGHT / (2 * waveform["carrierHz"])
    return [{"rangeM": row * metres, "velocityMps": speeds[column]} for row, column in np.argwhere(is_peak)]


for line in sys.stdin:
    request = json.loads(line)
    with np.load(request["frame"]) as frame:
        found = detect(frame["grid"], frame["tx"], request["waveform"], request["pfa"])
    print(json.dumps({"detections": found}), flush=True)
