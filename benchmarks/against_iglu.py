"""Time glucopi against iglu-python: ``python -m benchmarks.against_iglu [FOLDER]``.

The folder holds a folder of recordings for each study; without one they are simulated. iglu-python
is under the GPL, so it is installed into a temporary environment and run as another program.
"""

import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

import pandas as pd

import glucopi
from glucopi.analysis import open_window
from glucopi.finding import Finding
from glucopi.reference import builtin_reference

TARGET_RATIO = 5
RUNS = 3
_SIMULATED_FILES = 30
_IGLU = """
import sys, time, warnings
import iglu_python as iglu, pandas as pd

warnings.simplefilter("ignore")
tables = [pd.read_csv(path, parse_dates=["time"]) for path in sys.argv[2:]]
def run(some):
    began = time.process_time()
    for table in some:
        for metric in (iglu.mean_glu, iglu.sd_glu, iglu.below_percent, iglu.in_range_percent,
                       iglu.above_percent, iglu.episode_calculation):
            metric(table)
    return time.process_time() - began
print(min(run(tables) for _ in range(int(sys.argv[1]))))
"""


def our_seconds(contents: list[bytes]) -> float:
    """Return the processor time to read each file, score its peaks and compute its metrics."""
    began = time.process_time()
    for content in contents:
        finding = Finding(open_window(glucopi.read(content), suggest=False), builtin_reference())
        _ = finding.strength, finding.delay, finding.period.metrics
    return time.process_time() - began


def iglus_seconds(contents: list[bytes], folder: Path) -> float:
    """Return its processor time for mean, SD, bands and episodes alone, on the same days."""
    venv.create(folder / "iglu", with_pip=True)
    python = folder / "iglu" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    install = [str(python), "-m", "pip", "install", "--quiet", "iglu-python"]
    subprocess.run(install, check=True, stderr=subprocess.DEVNULL)
    paths = [str(folder / f"{number}.csv") for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        days = open_window(glucopi.read(content), suggest=False).recording
        table = {"id": "one", "time": days.times, "gl": 18.016 * days.glucose_mmol_l}
        pd.DataFrame(table).to_csv(path, index=False)
    return float(subprocess.check_output([str(python), "-c", _IGLU, str(RUNS), *paths]))


def main() -> int:
    """Print both times, the best of a few runs. The status is 1 if the target is missed."""
    paths = sorted(Path(sys.argv[1]).glob("*/*.csv")) if len(sys.argv) > 1 else []
    contents = [path.read_bytes() for path in paths] or [
        glucopi.example_export("typical", seed) for seed in range(_SIMULATED_FILES)
    ]
    with tempfile.TemporaryDirectory() as folder:
        theirs = iglus_seconds(contents, Path(folder))
    ours = min(our_seconds(contents) for _ in range(RUNS))
    each = 1000 / len(contents)
    print(
        f"{len(contents)} files: iglu-python {theirs * each:.0f} ms each, glucopi {ours * each:.0f}"
    )
    print(f"{theirs / ours:.1f} times as fast (target {TARGET_RATIO})")
    return theirs / ours < TARGET_RATIO


if __name__ == "__main__":
    sys.exit(main())
