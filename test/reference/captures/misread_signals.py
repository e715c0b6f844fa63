"""Writes recordings, made with NumPy alone, that a plain reading gets wrong: misread_signals.py FOLDER

Grids are subcarriers x symbols with row N/2 at DC. Noise has unit power. A path is (delay in samples, Doppler in Hz, SNR in dB).
"""
import sys

import numpy as np

rng = np.random.default_rng(11)
N, M, CP, EDGE, RATE, CARRIER = 128, 56, 9, 10, 3.84e6, 3.5e9
PREFIXES = CP + 2 * (np.arange(M) % 14 == 0)
ENDS = np.cumsum(N + PREFIXES)
SCENE = [(0, 0, 25), (7.3, 5000, 18)]
FAR = [(30.4, -1400, 35)]


def noise(count):
    return (rng.normal(size=count) + 1j * rng.normal(size=count)) / np.sqrt(2)


def modulate(grid, shift=0, carrier=0, taper=0):
    """`shift` is in subcarriers, `carrier` that of TS 38.211 5.4, and `taper` the overlap of raised-cosine edges."""
    out = np.zeros(ENDS[-1] + taper, complex)
    rise = np.sin(np.pi * (np.arange(taper) + 0.5) / (2 * max(taper, 1))) ** 2
    for cells, prefix, end in zip(grid.T, PREFIXES, ENDS):
        t = np.arange(-prefix, N + taper)
        symbol = np.fft.ifft(np.fft.ifftshift(cells), norm="ortho")[t % N]
        symbol *= np.exp(2j * np.pi * (shift * t / N - carrier / RATE * (end - N) % 1))
        symbol[:taper] *= rise
        symbol[len(t) - taper :] *= rise[::-1]
        out[end - N + t] += symbol
    return out


def demodulate(samples, advance):
    bodies = [np.roll(samples[end - N - advance : end - advance], -advance) for end in ENDS]
    return np.fft.fftshift(np.fft.fft(np.transpose(bodies), axis=0, norm="ortho"), axes=0)


def receive(sent, paths, lead=0, offset=0):
    spectrum, time = np.fft.fft(sent, 1 << 14), np.arange(len(sent) + lead + 200)
    out = noise(len(time))
    for delay, hertz, snr_db in paths:
        echo = np.fft.ifft(spectrum * np.exp(-2j * np.pi * np.fft.fftfreq(len(spectrum)) * (lead + delay)))[time]
        out += 10 ** (snr_db / 20) * echo * np.exp(2j * np.pi * (rng.random() + (hertz + offset) * time / RATE))
    return out


grid = np.exp(0.5j * np.pi * (rng.integers(0, 4, (N, M)) + 0.5)) * (abs(np.arange(N) - N / 2 + 0.5) < N / 2 - EDGE)[:, None]
comb = grid * (np.arange(N)[:, None] % 4 == np.array([0, 2, 1, 3])[np.arange(M) % 4])
same = grid[:, :1].repeat(M, 1)
plain, turned = modulate(grid), modulate(grid, carrier=CARRIER)
late = receive(plain, SCENE, 1500)
files = {
    "tx": grid,
    "tx-high": np.roll(grid, 1, 0),
    "tx-low": np.roll(grid, -3, 0),
    "tx-same": same[:, 0],
    "tx-same-high": np.roll(same[:, 0], 1),
    "tx-comb": comb,
    "tx-comb-high": np.roll(comb, 1, 0),
    "comb": receive(modulate(comb), SCENE, 1500),
    "plain": receive(plain, SCENE),
    "late": late,
    "far": receive(plain, FAR),
    "same": receive(modulate(same), SCENE),
    "offset": receive(plain, SCENE, 1500, 30e3),
    "fast": receive(plain, [(3, 13e3, 25)]),
    "beating": receive(turned, [(3, 300, 25), (3.2, 900, 24), (3.1, -2000, 20)]),
    "half": receive(modulate(grid, shift=0.5), SCENE),
    "turned": receive(turned, SCENE),
    "carrier-5k": receive(modulate(grid, carrier=CARRIER + 5e3), SCENE),
    "carrier-55k": receive(modulate(grid, carrier=CARRIER + 55e3), SCENE),
    "carrier-420k": receive(modulate(grid, carrier=CARRIER - 420e3), SCENE),
    "dead": [noise(len(late)), late, late],
    "alive": [late, late, late],
    "lost-700": np.r_[np.delete(receive(plain, SCENE), slice(6000, 6700)), noise(700)],
    "grid": demodulate(receive(plain, FAR), 0),
    "grid-early": demodulate(receive(plain, FAR), 5),
    "grid-turned": demodulate(receive(turned, SCENE), 0),
    "grid-standard": demodulate(receive(turned, SCENE), 0) * np.exp(2j * np.pi * (CARRIER / RATE * (ENDS - N) % 1)),
    "gain-step": receive(plain, SCENE) * np.where(np.arange(len(plain) + 200) < 3000, 1, 0.7),
    "damaged-first": np.r_[np.delete(receive(turned, SCENE)[:-200], slice(3000, 3005)), noise(5), receive(turned, SCENE)],
    "tapered": receive(modulate(grid, taper=6), FAR),
    "spiked": receive(plain, FAR) + 500 * (np.arange(len(plain) + 200) % 1000 == 500),
}
for name, values in files.items():
    np.save(f"{sys.argv[1]}/{name}.npy", np.asarray(values, np.complex64))
