"""Time a 14-day file from bytes to placement: ``python -m benchmarks.pipeline [FILE]``."""

import statistics
import sys
import time
from pathlib import Path

import glucopi

RUNS = 9


def seconds_to_placement(content: bytes, *, region: bool) -> float:
    """Return the median time to read, analyse and place a file."""
    times = []
    for _ in range(RUNS):
        began = time.perf_counter()
        _ = glucopi.analyze(glucopi.read(content), region=region).placement
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def main() -> None:
    """Print the times, for a given file or a simulated one."""
    path = Path(sys.argv[1]) if len(sys.argv) > 1 else None
    content = path.read_bytes() if path else glucopi.example_export("typical")
    print(f"{path.name if path else 'A simulated 14-day export'}, median of {RUNS} runs")
    print(f"Bytes to placement: {seconds_to_placement(content, region=False):.3f} s (target 0.5)")
    print(f"With the region:    {seconds_to_placement(content, region=True):.3f} s")


if __name__ == "__main__":
    main()
