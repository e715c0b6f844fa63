"""Writes a broadcast as two channels record it: broadcast.py FOLDER SETTINGS. Noise has unit power."""
import json
import sys
from pathlib import Path

import numpy as np
from scipy import fft

folder, settings = Path(sys.argv[1]), json.loads(sys.argv[2])
size, prefix, used, taps = (settings[key] for key in ("subcarriers", "cpSamples", "used", "taps"))
symbols = settings["symbols"] * settings["frames"] + 2
rng = np.random.default_rng(1)


def noise(count):
    return rng.standard_normal(2 * count).view(complex) / np.sqrt(2)


cells = (2 * rng.integers(0, 8, (symbols, 2 * used)) - 7.0).view(complex) / np.sqrt(42)
if settings["pilots"]:
    symbol, carrier = np.ogrid[:symbols, :used]
    cells = np.where(carrier % 12 == 3 * (symbol % 4), rng.choice((-4 / 3, 4 / 3), used), cells)
grid = np.zeros((symbols, size), complex)
grid[:, np.arange(used) - used // 2] = cells
bodies = fft.ifft(grid, norm="ortho")
sent = np.hstack([bodies[:, -prefix:], bodies]).ravel()[101:]

ground = 10 ** (settings["groundDb"] / 20) * noise(taps) / np.sqrt(taps)
ground[0] = 10 ** (settings["directDb"] / 20)
length = fft.next_fast_len(len(sent) + taps)
received = fft.ifft(fft.fft(sent, length) * fft.fft(ground, length))[: len(sent)] + noise(len(sent))
turns = np.arange(len(sent)) / (settings["symbols"] * (size + prefix))
for delay, bins, snr_db in settings["targets"]:
    received += 10 ** (snr_db / 20) * np.roll(sent, delay) * np.exp(2j * np.pi * bins * turns)
received.astype(np.complex64).tofile(folder / "rx.cf32")
(10 ** (settings["referenceDb"] / 20) * sent + noise(len(sent))).astype(np.complex64).tofile(folder / "ref.cf32")
