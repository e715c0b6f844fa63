"""Writes frames of the site in numpy/outdoor.py as rx.npy and tx.npy: FOLDER SETTINGS_AS_JSON.

`sent` and `known` name the cells in use. `form` is samples, grid or estimates. A `continuous` transmitter has sent
other symbols before the frame, and goes on after it. `vehicles` and `drones` hold the arguments of the site's methods, and
`interference` those of the function here.
"""
import json
import sys
from dataclasses import replace

import numpy as np

import model as m
import outdoor
import radio

folder, settings = sys.argv[1], json.loads(sys.argv[2])
w = m.Waveform(**settings["waveform"], centred=True)
flaws = radio.Radio(**settings.get("radio", {}))
rng = np.random.default_rng(settings.get("seed", 1))
row, symbol = np.ogrid[: w.N, : w.M]
CELLS = {
    "all": True,
    "tdd": symbol % 70 < 48,
    "prs": row % 4 == np.array([0, 2, 1, 3])[symbol % 4],
    "comb": row % 2 == 0,
    "pilots": (row % 2 == 0) & (symbol % 2 == 0),
}
in_band = (row >= settings["edge"]) & (row < w.N - settings["edge"])
ground = settings.get("ground", {})


def drawn():
    return m.qam(w, 64, rng) * in_band * CELLS[settings.get("sent", "all")]


def scene(site):
    y = 0 if ground is None else site.clutter(outdoor.Ground(**ground), rng.integers(1 << 30))
    for key, make in dict(targets=site.point, vehicles=site.vehicle, drones=site.drone).items():
        y = y + sum(make(*target) for target in settings.get(key, []))
    return y + np.zeros((len(site.antennas), site.length))


def interfered(y, tones=(), clicks=(), steps=(), drift=None, cell=None):
    """Tones are (Hz, dB, width in Hz), clicks (sample, length, dB), steps (sample, dB), the drift (dB, seconds), the cell (dB, azimuth)."""
    time = np.arange(y.shape[1]) / (w.N * w.spacing)
    level = lambda db: 10 ** (db / 20) * np.exp(2j * np.pi * rng.random((len(y), 1)))
    if cell:
        other = np.roll(np.resize(m.modulate(w, drawn()), len(time)), rng.integers(w.Ns)) * np.exp(2j * np.pi * 180 * time)
        y = y + 10 ** (cell[0] / 20) * np.exp(1j * np.pi * np.arange(len(y))[:, None] * np.sin(np.radians(cell[1]))) * other
    for sample, db in steps:
        y[:, sample:] *= 10 ** (db / 20)
    for hz, db, width in tones:
        voice = np.cumsum(np.convolve(rng.normal(size=len(time)), np.hanning(2 + int(4 / (time[1] * (width or 1e9)))), "same"))
        swing = 2 * np.pi * time[1] * width / 4 / np.diff(voice).std() if width else 0
        y = y + level(db) * np.exp(1j * (2 * np.pi * hz * time + swing * voice))
    for sample, length, db in clicks:
        y[:, sample : sample + length] += level(db) * m.noise(length, rng)
    return y + (level(drift[0]) * np.exp(-time / drift[1]) if drift else 0)


def samples(S):
    lead = 2 * w.Ns if settings.get("continuous") else 0
    stream = radio.radiated(w, S, flaws, rng)
    stream = np.r_[m.modulate(w, drawn())[:lead], stream, m.modulate(w, drawn())[:lead]]
    site = outdoor.Site(w, stream, rng, settings.get("antennas", 1))
    y = scene(site)[:, lead : lead + w.record]
    if flaws.clock_ppm:
        y = np.array([radio.interpolator(one, w.Ns)(np.arange(w.record) / (1 + flaws.clock_ppm * 1e-6)) for one in y])
    y = y * np.exp(1j * radio.wiener(w, flaws.linewidth_hz, w.record, rng)) + m.noise(y.shape, rng)
    y = interfered(y, **settings.get("interference", {}))
    if flaws.image_db is not None:
        y += 10 ** (-flaws.image_db / 20) * y.conj()
    return y + (0 if flaws.dc_db is None else 10 ** (flaws.dc_db / 20))


def estimates():
    """What the symbols would show of the channel, were their prefix long enough."""
    long = replace(w, cp=w.N)
    S = m.qam(long, 4, rng)
    y = scene(outdoor.Site(long, m.modulate(long, S), rng))[0]
    return (m.demodulate(long, np.roll(y, w.N // 4)) / S * np.exp(0.5j * np.pi * w.frequencies)[:, None] + m.noise(S.shape, rng)) * in_band


form, rx, tx = settings.get("form", "samples"), [], []
for _ in range(settings.get("frames", 1)):
    S = drawn()
    tx.append(S * CELLS[settings.get("known", "all")])
    y = estimates().T if form == "estimates" else samples(S)
    rx.append(np.squeeze([m.demodulate(w, one) for one in y] if form == "grid" else y))
np.save(f"{folder}/rx.npy", np.concatenate(rx) if form == "estimates" else rx)
np.save(f"{folder}/tx.npy", tx)
