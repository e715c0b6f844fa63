"""Writes frames with a strong target and a −15 dB one, and prints where they are: FOLDER MODEL STRONG_DB FRAMES."""
import json
import sys

import numpy as np

import model as m

folder, name, strong_db, frames = sys.argv[1], sys.argv[2], float(sys.argv[3]), int(sys.argv[4])
w = m.Waveform(centred=name == "bandlimited")
echo = {"ideal": m.ideal_echo, "bandlimited": m.bandlimited_echo}[name]
rng = np.random.default_rng(1)
rx, tx, truth = [], [], []
for _ in range(frames):
    S = m.qam(w, 1024, rng)
    if w.centred:
        S[:8] = S[-8:] = S[w.N // 2] = 0
    places = [(rng.uniform(low, low + 100), rng.uniform(-60, 60)) for low in (250, 650)]
    # A longer record than FarEcho's, so that the interpolation is not the very same computation.
    length = w.record + 1000
    y = m.noise(length, rng)
    for (metres, mps), db in zip(places, (strong_db, -15)):
        alpha = 10 ** (db / 20) * np.exp(2j * np.pi * rng.random())
        y += alpha * echo(w, S, metres / w.metres_per_sample, mps / w.mps_per_bin, length)
    rx.append(3e-5 * y[: w.record])
    tx.append(S)
    truth.append(places)
np.save(f"{folder}/rx.npy", rx)
np.save(f"{folder}/tx.npy", tx)
print(json.dumps(truth))
