"""The ground of a site by the radar equation, on a square grid, beside what simulated records hold.

Arguments: a scenario in JSON, a file of doubles (seeds x times x [body, symbols] x N, complex), the seeds and the time step.
"""
import json
import sys

import numpy as np

C = 299_792_458.0
scenario, seeds, step = json.loads(sys.argv[1]), int(sys.argv[3]), float(sys.argv[4])
w, site, radio = scenario["waveform"], scenario["site"], scenario["radio"]
N, wavelength = w["subcarriers"], C / w["carrierHz"]
cell = C / (2 * N * w["spacingHz"])


def mean_powers():
    side = np.arange(-(N + 8) * cell, (N + 8) * cell, cell / 12)
    x, y = np.meshgrid(side, side)
    h, tilt = site["heightM"], np.radians(site["tiltDeg"])
    tx = site.get("transmitter", {"forwardM": 0, "rightM": 0, "heightM": h})
    back = np.sqrt(x**2 + y**2 + h**2)
    out = np.sqrt((x - tx["forwardM"]) ** 2 + (y - tx["rightM"]) ** 2 + tx["heightM"] ** 2)
    direct = np.linalg.norm([tx["forwardM"], tx["rightM"], tx["heightM"] - h])
    azimuth = np.degrees(np.arctan2(y, x * np.cos(tilt) + h * np.sin(tilt)))
    elevation = np.degrees(np.arcsin((x * np.sin(tilt) - h * np.cos(tilt)) / back))
    loss = np.minimum(30, 12 * (azimuth / site["beamwidthDeg"]) ** 2 + 12 * (elevation / site["verticalBeamwidthDeg"]) ** 2)
    gains = radio["txGainDbi"] + radio["rxGainDbi"] - loss * (1 if "transmitter" in site else 2)
    section = 10 ** (site["terrain"] / 10) * np.sqrt(h / back * tx["heightM"] / out) * (cell / 12) ** 2
    watts = 10 ** ((radio["txPowerDbm"] - 30 + gains) / 10) * wavelength**2 * section / ((4 * np.pi) ** 3 * (back * out) ** 2)
    noise = 1.380649e-23 * 290 * N * w["spacingHz"] * 10 ** (radio["noiseFigureDb"] / 10)
    return np.bincount(np.rint((back + out - direct) / (2 * cell)).astype(int).ravel(), watts.ravel())[:N] / noise


def correlation(lags):
    """Of a steady part, and of an exponential spectrum."""
    mph = site["windMps"] / 0.44704
    steady = 10 ** ((63.2 - 15.5 * np.log10(mph) - 12.1 * np.log10(w["carrierHz"] / 1e6)) / 10)
    width = 0.1048 * (np.log10(mph) + 0.4147) * 2 / wavelength
    return (steady + 1 / (1 + (2 * np.pi * width * lags) ** 2)) / (1 + steady)


records = np.fromfile(sys.argv[2], complex).reshape(seeds, -1, 2, N)
taps = np.fft.ifft(np.fft.fft(records[:, :, 0], norm="ortho") / records[:, :, 1])
powers, times = mean_powers(), np.arange(records.shape[1])
lit = powers > 0
steering = np.hanning(len(times)) * np.exp(-2j * np.pi * np.outer(times, times) / len(times))
spectrum = np.mean(abs(steering @ (taps[:, :, lit] / np.sqrt(powers[lit]))) ** 2, axis=(0, 2))
expected = np.einsum("fa,ab,fb->f", steering, correlation(step * (times[:, None] - times)), steering.conj()).real
errors = {"power": np.mean(abs(taps) ** 2, axis=(0, 1))[lit] / powers[lit], "spectrum": spectrum / expected}
print(json.dumps({name: list(10 * np.log10(ratios)) for name, ratios in errors.items()}))
