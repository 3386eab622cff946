"""The methods of a comparison, as a paragraph for a paper."""

from glucopi._version import __version__
from glucopi.cohort.compare import FEWEST_PEOPLE, RESAMPLES, Results
from glucopi.cohort.intake import Design
from glucopi.common.wording import join_words
from glucopi.finding import strength_limit
from glucopi.metrics import PATIENT_NAMES
from glucopi.trace import FEWEST_HOURS


def describe_methods(results: Results) -> str:
    """Write the paragraph, which names the release, the reference and each choice that was made."""
    reference, design = results.reference, results.design
    sentences = [
        "Some or all of these recordings are simulated." if results.simulated else "",
        f"Recordings were analysed with glucopi {__version__}, {_which_days(design)}.",
        _who_counted(design),
        _whose_goals(design),
        _on_visits(results),
        "The delay score is the 20% trimmed mean of I − P over all glucose peaks, each fitted "
        "alone with the control model of van Veen et al. (2020). Control strength is the 20% "
        "trimmed geometric mean of the same fits' total gain, A₁ + A₂, as a percentage of the "
        "healthy median.",
        "A verdict needs five peaks, and sets a 90% interval against the limit of "
        f"{reference.describe()}: {reference.healthy_limit:.2f} for delay, their 95th percentile, "
        f"and {strength_limit(reference):.0f}% for strength, their 5th.",
        "" if reference.healthy_gain else "For strength, the built-in people stood in.",
        _on_groups(results),
        "Repeatability is ICC(1,1) with its F interval. Correlations are Spearman's, plain or "
        "partial, with Bonett and Wright's interval. Both pool all groups.",
        "Repeatability and change of strength are those of its logarithm. No interval is given "
        f"for fewer than {FEWEST_PEOPLE} people, and none is adjusted for the number of "
        "comparisons.",
    ]
    return " ".join(filter(None, sentences))


def _which_days(design: Design) -> str:
    is_dated = [any(row.subject.days) for row in design.having("counted")]
    usual = "all its days" if design.choices.all_days else "its default window of up to 14 days"
    if is_dated and all(is_dated):
        return "each over the days given for its visit"
    if any(is_dated):
        return f"each over the days given for its visit, or else {usual}"
    return f"each over {usual}, or the days that it was saved with"


def _who_counted(design: Design) -> str:
    choices = design.choices
    least = f"{choices.min_days:g} days" if choices.min_days else f"{FEWEST_HOURS} hours"
    said = f"A recording counted if it had at least {least} of readings."
    if choices.studies:
        studies = join_words([f"“{study}”" for study in choices.studies])
        said += f" Only {studies} {'was' if len(choices.studies) == 1 else 'were'} taken."
    return said


def _whose_goals(design: Design) -> str:
    stated = {row.measured.wearer.stated for row in design.having("counted") if row.measured}
    if stated == {None}:
        return ""
    kinds = sorted(f"“{PATIENT_NAMES[kind].lower()}”" for kind in stated)
    return f"Ranges and flags are those of Battelino et al. (2019) for {join_words(kinds)}."


def _on_visits(results: Results) -> str:
    if not results.changes:
        return ""
    said = (
        "The glucose endpoints follow Battelino et al. (2023), with the night from 00 to 06 h and "
        "episodes counted for each week of readings. They rest on everyone with both visits; "
        "strength and delay on those with a usable peak at both. Change is the mean difference "
        f"from the visit “{results.design.baseline}”, with Student's interval."
    )
    if len(results.groups) == 1:
        return said
    return (
        f"{said} Effects against the group “{results.control.name}”, and their two-sided p-values, "
        "come from one analysis of covariance of parallel groups for each visit and endpoint, with "
        "the baseline as the only covariate. Missing visits were not imputed."
    )


def _on_groups(results: Results) -> str:
    return (
        "To tell groups apart, each subject entered once, at the baseline or else their earliest "
        "visit, and all measures were compared on the same people: those with a usable peak. An "
        "AUC is the chance that a member of a group has a higher delay score, mean or SD of "
        "glucose, or less strength or time in tight range (3.9 to 7.8 mmol/L), than a member of "
        f"the group “{results.control.name}”. AUCs have 95% percentile intervals from "
        f"{RESAMPLES:,} seeded bootstrap resamples of people within groups, or Newcombe's score "
        "interval at 0 or 1. The interval of a difference of two AUCs combines their score "
        "intervals by the MOVER method."
    )
