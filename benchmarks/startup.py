"""Time the help and the version against importing pandas: ``python -m benchmarks.startup``."""

import statistics
import subprocess
import sys
import time

RUNS = 7
TARGET_RATIO = 0.5


def median_seconds(*arguments: str) -> float:
    """Return how long Python takes with some arguments."""
    times = []
    for _ in range(RUNS):
        began = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def main() -> int:
    """Print the times. The status is 1 if one is too long."""
    baseline, status = median_seconds("-c", "import pandas"), 0
    print(f"import pandas: {baseline:.2f} s")
    for flag in ("--help", "--version"):
        seconds = median_seconds("-m", "glucopi", flag)
        print(
            f"glucopi {flag}: {seconds:.2f} s, {seconds / baseline:.2f} times (target "
            f"{TARGET_RATIO})"
        )
        status |= seconds > TARGET_RATIO * baseline
    return status


if __name__ == "__main__":
    sys.exit(main())
