"""The words of the Method page. docs/method.md has the exact method."""

IDEA = (
    "After a meal, glucose rises and the body brings it back, much as a thermostat brings back a "
    "room's temperature. Mean glucose and time in range say where glucose has been. This method "
    "describes how it is brought back.",
    "The model has two ways to respond. The immediate response (P, proportional) acts on how high "
    "glucose is right now. The delayed response (I, integral) acts on how high it has been over "
    "the last hour or so. Their fitted shares are the two axes of the map.",
    "A short, sharp peak needs a strong immediate response, and lands at the lower right. A peak "
    "that lingers is fitted by a weak or negative immediate response and a strong delayed one, and "
    "lands at the upper left: slower recovery.",
    "The map shows the balance between the two responses. Their total size is control strength: "
    "how hard glucose is pulled down for each mmol/L that it stands above its resting level.",
)

STEPS = (
    "The latest 14 days with enough data are put on a 15-minute grid. A gap breaks the trace.",
    "Every usable peak is found: one that rises clearly, lasts 1 to 8 hours, and comes at least "
    "halfway back. A healthy fortnight has about 50.",
    "The model is fitted to each peak alone. The sum of its two gains says how strongly that peak "
    "was controlled. Its delayed response less its immediate one, I − P, says how late.",
    "For each of the two, the lowest and the highest fifth of the peaks are set aside. The mean of "
    "the rest gives control strength and the delay score, and their scatter a 90% interval.",
    "Each has a limit that 95% of the healthy reference keep to. A line is within or outside the "
    "healthy range only when its whole interval lies on that side. It needs 5 peaks.",
    "The glucose line needs no model. Its flags follow the consensus's goals for the kind of "
    "patient that you state. Whoever that is, the headline names a missed goal for lows.",
    "With diabetes, glucose alone raises an alert: strength and delay reflect the treatment too, "
    "so they are shown and not judged. Without it, sensors often read low, so lows raise an alert "
    "only with logged insulin, a CV over 36%, 25% of the time below range, or 5% under "
    "3.0 mmol/L (54 mg/dL).",
    "The paper's own method fits the average of 3 to 5 chosen peaks. The Analysis page plays that "
    "fit, and draws its point beside the all-peaks point. Choosing other peaks never changes the "
    "result.",
)

OWN_REFERENCE = (
    "Hall's prediabetes and type 2 groups can be switched on for comparison; they do not count "
    "toward the healthy limit. Anyone who obtains the paper's points can load them on the Cohort "
    "page and use them in place of ours."
)

LIMITS = (
    "The method comes from a pilot study of 41 unmedicated adults of 19 to 50, none of them "
    "pregnant. It is not a validated diagnostic, and glucopi describes and never diagnoses.",
    "A result within the healthy range does not rule out disease. Strength follows laboratory "
    "values about as well as mean glucose does, and the delay score separates groups about as "
    "well as the SD of glucose. Neither says anything about a person's future.",
    "Strength is no measure of insulin secretion or of insulin resistance. It runs low on "
    "Medtronic's iPro, and its limit may not carry over to other sensors or populations.",
    "The intervals leave out differences between sensors, and the uncertainty of the limits "
    "themselves, which rest on 62 people.",
    "The model assumes the body's own control and one short burst of glucose from each meal. "
    "Insulin, other medicines and long meals all change the shape of a peak.",
    "The descent stops short of the best possible fit. The published cluster was made with it, so "
    "glucopi keeps it.",
    "The employer of the paper's authors has filed patent applications on the method (CA3156609A1 "
    "and WO2022232938A1). We have not checked their status.",
)

EQUATIONS = """\
u[t]   = A₁·ē[t] + A₂ · Σ λ·exp(−λk)·ē[t−k]
F[t]   = a · exp(−(t−s)²/2) / √(2π)
e[t+1] = e[t] − A₃ + F[t] − u[t]·(e[t] + set point)
E      = Σ (ē[t] − e[t])² / Σ ē[t]²
P      = σ·A₁ / max(u)        I = σ·A₂ / max(u)
delay score = trimmed mean of I − P over all peaks
gain        = trimmed geometric mean of (A₁ + A₂) / the peak's maximum"""

SYMBOLS = (
    "A step t is 15 minutes. ē is the measured and e the model's glucose above the set point, u is "
    "the control, F the input from the meal, A₃ the use at rest, E the mismatch, and σ the "
    "standard deviation of the readings. Glucose is divided by the peak's maximum."
)

CREDITS = (
    "mss2023: Phillips, Collet and Naef, Cell Reports Methods 2023, "
    "doi:10.1016/j.crmeth.2023.100545 (Apache-2.0).",
    "hall2018: Hall et al., PLOS Biology 2018, doi:10.1371/journal.pbio.2005143 (CC BY 4.0).",
    "shanghai2023, for validation figures only: Zhao et al., Scientific Data 2023, "
    "doi:10.1038/s41597-023-01940-7.",
    "colas2019, for validation figures only: Colás et al., PLOS ONE 2019, "
    "doi:10.1371/journal.pone.0225817 (CC BY 4.0).",
    "type1, for validation figures only: Alsuhaymi et al., Scientific Data 2025, "
    "doi:10.1038/s41597-025-05695-1 (CC BY 4.0).",
    "The standard metrics: Battelino et al., Diabetes Care 2019, doi:10.2337/dci19-0028, and "
    "Lancet Diabetes & Endocrinology 2023, doi:10.1016/S2213-8587(22)00319-9.",
)
