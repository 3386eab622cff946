"""Time a file from its bytes to its whole panel: ``python -m benchmarks.pipeline [FILE]``."""

import statistics
import sys
import time
from pathlib import Path

import glucopi

RUNS = 9
TARGET_SECONDS = {False: 0.2, True: 0.3}
"""Without the region, and with it."""


def seconds_to_panel(content: bytes, *, region: bool) -> float:
    """Return the median time to read and analyse a file. The first run also loads the kernel."""
    times = []
    for _ in range(RUNS):
        began = time.perf_counter()
        _ = glucopi.analyze(glucopi.read(content), region=region).panel()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def main() -> int:
    """Print the times, for a given file or a simulated one. The status is 1 if one is too long."""
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else None
    content = path.read_bytes() if path else glucopi.example_export("typical")
    print(f"{path.name if path else 'A simulated 14-day export'}, median of {RUNS} runs")
    status = 0
    for region, target in TARGET_SECONDS.items():
        seconds = seconds_to_panel(content, region=region)
        how = "with" if region else "without"
        print(f"Bytes to panel, {how} the region: {seconds:.3f} s (target {target})")
        status |= seconds > target
    return status


if __name__ == "__main__":
    sys.exit(main())
