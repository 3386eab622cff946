"""How often a comparison's 95% intervals hold the truth: ``python -m validation.coverage``.

Each simulated study has two measures, normal with a correlation of 0.6, in two groups.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.stats import norm

from glucopi.cohort.compare import statistics
from glucopi.common.parallel import map_with_progress

STUDIES = 1000
_COVARIANCE = [[1, 0.6], [0.6, 1]]


class Setting(NamedTuple):
    """The size of each group, and the two measures' true AUCs."""

    people: int
    aucs: tuple[float, float]


def coverage(setting: Setting, studies: int = STUDIES) -> tuple[float, float]:
    """Return how often the first AUC's interval holds the truth, and the difference's."""
    random, (first, second) = np.random.default_rng(0), setting.aucs
    shift, held = math.sqrt(2) * norm.ppf(setting.aucs), []
    for _ in range(studies):
        cases, controls = random.multivariate_normal([0, 0], _COVARIANCE, (2, setting.people))
        (auc, _), ((_, lead), _) = statistics.paired_aucs(cases + shift, controls)
        held.append([auc.side_of(first) == 0, lead.side_of(first - second) == 0])
    of_auc, of_difference = np.mean(held, axis=0).tolist()
    return of_auc, of_difference


def main() -> None:
    """Print the table of docs/compare.md."""
    sizes, truths = (5, 10, 20, 40), ((0.8, 0.7), (0.97, 0.9), (0.99, 0.97))
    shares = iter(map_with_progress(coverage, [Setting(n, aucs) for aucs in truths for n in sizes]))
    for first, second in truths:
        cells = ("{:.0%}, {:.0%}".format(*next(shares)) for _ in sizes)
        print(f"| {first} and {second} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
