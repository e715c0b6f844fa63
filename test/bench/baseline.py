"""Times one NumPy method and prints its median milliseconds and peak memory: baseline.py RX TX CP PFA METHOD."""
import contextlib
import io
import json
import resource
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "reference" / "numpy"))
import bench  # noqa: E402
import methods  # noqa: E402
import model  # noqa: E402


def time_esprit(rx_path, tx_path, cp):
    """bench.py has no entry for ESPRIT alone, so it is timed here in the same way."""
    rx, tx = np.load(rx_path), np.load(tx_path)
    w = model.Waveform(N=tx.shape[1], M=tx.shape[2], cp=int(cp))
    spent = []
    for y, S in zip(rx, tx):
        Y = model.demodulate(w, y)
        start = time.process_time()
        methods.esprit(w, Y, S)
        spent.append(1e3 * (time.process_time() - start))
    return float(np.median(spent))


def time_with_bench(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        bench.main(*arguments)
    return json.loads(printed.getvalue())[arguments[-1]]


arguments = sys.argv[1:]
milliseconds = time_esprit(*arguments[:3]) if arguments[-1] == "esprit" else time_with_bench(*arguments)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(json.dumps({"ms": milliseconds, "peakMb": peak}))
