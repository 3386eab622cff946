"""The methods of a comparison, as a paragraph for a paper."""

from collections.abc import Sequence

from glucopi._version import __version__
from glucopi.cohort.statistics import FEWEST_PEOPLE, RESAMPLES
from glucopi.finding import strength_limit
from glucopi.reference import Reference


def describe_methods(
    reference: Reference, control: str, visits: Sequence[str], simulated: bool
) -> str:
    """Write the paragraph, which names the release and the reference."""
    sentences = [
        "Some or all of these recordings are simulated." * simulated,
        f"Recordings were analysed with glucopi {__version__}, each over its default window of up "
        "to 14 days, or the days that it was saved with.",
        "The delay score is the 20% trimmed mean of I − P over all glucose peaks, each fitted "
        "alone with the control model of van Veen et al. (2020). Control strength is the 20% "
        "trimmed geometric mean of the same fits' total gain, A₁ + A₂, as a percentage of the "
        "healthy median.",
        "A verdict needs five peaks, and sets a 90% interval against the limit of "
        f"{reference.describe()}: {reference.healthy_limit:.2f} for delay, their 95th percentile, "
        f"and {strength_limit(reference):.0f}% for strength, their 5th.",
        "" if reference.healthy_gain else "For strength, the built-in people stood in.",
        "Each subject entered once, by their first readable recording. All measures were compared "
        "on the same people: those with at least one usable peak.",
        "An AUC is the chance that a member of a group has a higher delay score, mean or SD of "
        "glucose, or less strength or time in tight range (3.9 to 7.8 mmol/L), than a member of "
        f"the group “{control}”. AUCs have 95% percentile intervals from {RESAMPLES:,} seeded "
        "bootstrap resamples of people within groups, or Newcombe's score interval at 0 or 1. The "
        "interval of a difference of two AUCs combines their score intervals by the MOVER method.",
        "Repeatability is ICC(1,1) with its F interval. Correlations are Spearman's, plain or "
        "partial, with Bonett and Wright's interval. Both pool all groups.",
        _on_visits(visits),
        "Repeatability and change of strength are those of its logarithm. No interval is given "
        f"for fewer than {FEWEST_PEOPLE} people, and none is adjusted for the number of "
        "comparisons.",
    ]
    return " ".join(filter(None, sentences))


def _on_visits(visits: Sequence[str]) -> str:
    if len(visits) < 2:
        return ""
    return (
        f"Change is the mean difference from the visit “{visits[0]}”, with Student's interval, "
        "among those with a usable peak at both visits. Effects against the control group come "
        "from one analysis of covariance for each visit and measure, with the baseline as "
        "covariate."
    )
