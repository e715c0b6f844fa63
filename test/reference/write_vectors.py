"""Writes vectors.json from the NumPy model: python3 test/reference/write_vectors.py"""
import json
import sys
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE / "numpy"))
import model as m  # noqa: E402


def flat(array):
    """Interleaved parts, a symbol at a time."""
    return [round(x, 13) for x in np.ascontiguousarray(array.T).ravel().view(float).tolist()]


def case(N, M, cp, centred):
    w = m.Waveform(N=N, M=M, cp=cp, centred=centred)
    S = m.qam(w, 64, np.random.default_rng(N))
    positions = [(1.3, 0.4), (0.61 * N, -1.2), (N + cp + 2.7, 0.9)]
    return {
        "waveform": {"subcarriers": N, "symbols": M, "cpSamples": cp, "centred": centred},
        "transmitted": flat(S),
        "echoes": [
            {
                "delaySamples": d,
                "dopplerBins": f,
                "ideal": flat(m.ideal_echo(w, S, d, f)),
                "bandlimited": flat(m.bandlimited_echo(w, S, d, f)),
            }
            for d, f in positions
        ],
        "interference": flat(m.interference(w, S, [(*positions[1], 1)])),
        "map": flat(abs(m.range_doppler(m.demodulate(w, m.ideal_echo(w, S, *positions[1])) * S.conj(), 2)) ** 2 + 0j)[::2],
    }


(HERE / "vectors.json").write_text(json.dumps([case(12, 4, 3, False), case(13, 3, 2, True)], separators=(",", ":")) + "\n")
