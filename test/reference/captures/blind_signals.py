"""Writes OFDM signals, made with NumPy alone, of which a receiver is told little: blind_signals.py guess|decode|ghost FOLDER

Each array is raw complex128. Grids are stored a symbol at a time, with row N/2 at DC. Noise has unit power.
"""
import sys

import numpy as np

rng = np.random.default_rng(7)
FADING = [(0, 0, 9), (10.2, -1.3, 3)]


def qam(order, symbols, rows, used):
    levels = np.arange(1 - order**0.5, order**0.5, 2) * np.sqrt(1.5 / (order - 1))
    grid = rng.choice(levels, (symbols, rows)) + 1j * rng.choice(levels, (symbols, rows))
    return grid * (np.abs(np.arange(rows) - rows // 2 + 0.5) < used / 2)


def modulate(grid, prefix, extra=0, period=1, first=0, shift=0):
    rows = grid.shape[1]
    bodies = np.fft.ifft(np.fft.ifftshift(grid, axes=1), norm="ortho")
    times = [np.arange(-prefix - extra * ((first + m) % period == 0), rows) for m in range(len(grid))]
    return np.concatenate([body[t] * np.exp(2j * np.pi * shift * t / rows) for body, t in zip(bodies, times)])


def noise(count):
    return (rng.normal(size=count) + 1j * rng.normal(size=count)) / np.sqrt(2)


def receive(sent, paths, lead=0):
    """A path is its delay in samples, its Doppler in cycles over all that was sent, and its SNR in dB."""
    count = lead + len(sent) + 300
    spectrum, frequency = np.fft.fft(sent, 2 * count), np.fft.fftfreq(2 * count)
    total = noise(count)
    for delay, doppler, snr_db in paths:
        echo = np.fft.ifft(spectrum * np.exp(-2j * np.pi * frequency * (lead + delay)))[:count]
        total += 10 ** (snr_db / 20) * echo * np.exp(2j * np.pi * (rng.random() + doppler * np.arange(count) / len(sent)))
    return total


def shaped(symbols):
    """One carrier, at four samples a symbol."""
    return np.convolve(np.kron(symbols, [1, 0, 0, 0]), np.hanning(9), "same")


def psk(count):
    return np.exp(2j * np.pi * rng.integers(8, size=count) / 8)


def repeating():
    """Signals that resemble themselves at even steps with no cyclic prefix, and one that loops with one."""
    training = psk(26)
    chirp = np.exp(0.5j * np.pi * np.arange(300) ** 2 / 300)
    return {
        "bursts": receive(shaped(np.concatenate([np.r_[psk(61), training, psk(61), np.zeros(8)] for _ in range(200)])), [(0, 0, 30)]),
        "pulses": receive(np.tile(np.r_[chirp, np.zeros(700)], 100), [(0, 0, 30)]),
        "loop": np.tile(shaped(psk(500)), 50),
        "looped": receive(np.tile(modulate(qam(4, 14, 512, 300), 36, 4, 7), 12), [(0, 0, 10), (90, 2, 10)]),
    }


def guess():
    comb = qam(4, 28, 512, 384) * ((np.arange(512) + np.arange(28)[:, None]) % 4 == 0)
    tdd = qam(64, 140, 512, 288) * (np.arange(140) % 70 < 52)[:, None]
    band = np.isin(np.abs(np.arange(64) - 32), range(1, 27))
    packets = [np.r_[modulate(qam(16, rng.integers(10, 60), 64, 64) * band, 16), np.zeros(rng.integers(200, 900))] for _ in range(30)]
    weak = receive(modulate(qam(16, 140, 512, 300), 36, 4, 7), [(0, 40, 3), (7.3, 41, -1)], 777)
    single = np.repeat(qam(4, 1, 8000, 8000)[0], 4)
    return {
        "plain": modulate(qam(1024, 64, 128, 128), 9),
        "nr": modulate(qam(256, 56, 256, 216), 18, 4, 14),
        "later": modulate(qam(4, 112, 256, 192), 18, 16, 56, first=14),
        "own": modulate(qam(4, 60, 300, 250), 20, 6, 10),
        "short": modulate(qam(4, 4, 1024, 800), 256),
        "uplink": modulate(qam(4, 28, 512, 300), 36, 4, 7, shift=0.5),
        "comb": modulate(comb, 36, 8, 14),
        "tdd": receive(modulate(tdd, 36, 8, 14), [(0, 0, 15), (90.5, 3, 12)], 1234),
        "packets": receive(np.concatenate(packets), [(0, 20, 20), (2.5, 20, 14)]),
        "weak": weak + 2 + np.exp(0.7j * np.arange(len(weak))),
        "noise": noise(50_000),
        "single": receive(single, [(0, 0, 20), (256, 0, 17)]),
    } | repeating()


def decode():
    row, symbol = np.arange(256), np.arange(56)[:, None]
    sparse, dense = (row % 2 == 0) & (symbol % 14 == 2), (row % 2 == 0) & np.isin(symbol % 14, (2, 7, 11))
    gaps = (symbol % 14 < 11) & ((row // 12 + symbol // 14) % 3 > 0)
    scenes = {
        "leakage": (4, sparse, 1, [(0, 0, 25), (71.7, -2.8, -22)]),
        "multipath": (64, dense, 1, [(0.3, 0, 36), (3.6, 0.4, 30), (9.1, -1.1, 24), (14.5, 0.9, 15)]),
        "far": (16, dense, 1, [(0, 0, 30), (60.4, 1.3, 24)]),
        "aliased": (16, sparse, 1, [(0, 0, 30), (8.2, 5.3, 24)]),
        "gaps": (16, dense, 0.7 * gaps, [(0, 0, 32), (5.5, 0.7, 22)]),
        "faint": (16, dense, 1, [(0, 0, 15), (4.5, 0.5, 11)]),
        "fading": (4, dense, 1, FADING),
        "preamble": (4, (row >= 0) & (symbol == 0), 1, [(0, 2.3, 22)]),
    }
    arrays = {}
    for name, (order, pilots, data, paths) in scenes.items():
        grid = np.where(pilots, qam(4, 56, 256, 216), qam(order, 56, 256, 216) * data)
        sent = modulate(grid, 18, 4, 14)
        arrays |= {f"{name}-rx": receive(sent, paths), f"{name}-tx": grid, f"{name}-pilots": grid * pilots}
        if name == "faint":
            arrays["faint-second"] = receive(sent, paths)
    other = modulate(qam(4, 56, 256, 216) * ~sparse, 18, 4, 14)
    arrays["two-streams-rx"] = arrays["leakage-rx"] + receive(other, [(3.3, 0, 24), (11.6, 0.2, 18)])
    return arrays


def ghost():
    """Fits the fading scene's true paths to its decided cells, and prints the residual map's peak over its mean, in dB."""
    samples, decided = (np.fromfile(f"{sys.argv[2]}/fading-{name}.cf64", np.complex128) for name in ("rx", "decided"))
    ends = np.cumsum(256 + 18 + 4 * (np.arange(56) % 14 == 0))
    grid = np.fft.fftshift(np.fft.fft([samples[end - 256 : end] for end in ends], norm="ortho"), axes=1)
    sent, row = decided.reshape(56, 256), np.arange(256) - 128
    echoes = np.array([(sent * np.exp(2j * np.pi * (f * ends[:, None] / ends[-1] - d * row / 256))).ravel() for d, f, _ in FADING]).T
    residual = grid - (echoes @ np.linalg.lstsq(echoes, grid.ravel(), rcond=None)[0]).reshape(56, 256)
    power = np.abs(np.fft.fft2(residual * sent.conj())) ** 2
    print(10 * np.log10(power.max() / power.mean()))
    return {}


for name, values in {"guess": guess, "decode": decode, "ghost": ghost}[sys.argv[1]]().items():
    values.astype(np.complex128).tofile(f"{sys.argv[2]}/{name}.cf64")
