"""Say what an action did to the open patient that the page does not show by itself."""

from glucopi.common.wording import count
from glucopi.peaks import Peak, Peaks
from glucopi.web.state.patient import Patient


def remark(before: Patient, after: Patient) -> str:
    """Return the message for a change; usually nothing."""
    is_undo = len(after.history) < len(before.history) and after.recording is before.recording
    has_same_days = after.period.recording is before.period.recording
    if has_same_days:
        return "" if is_undo else _why_not_scored(before, after)
    remarks = []
    if before.hand_picked and not is_undo:
        remarks.append(_fate_of_picked_peaks(before, after))
    if len(after.visits) > len(before.visits):
        remarks.append(f"{before.period.window} stays in Follow-up as a visit.")
    return " ".join(remarks)


def _why_not_scored(before: Patient, after: Patient) -> str:
    """Give the reason if a newly chosen peak is a rise that the result leaves out."""
    new_peaks = [peak for peak in after.peaks if not _is_among(peak, before.peaks)]
    for peak in new_peaks:
        for rise, reason in after.period.left_out:
            if rise.start <= peak.top <= rise.end:
                return f"This rise is fitted here, but left out of the result: {reason}."
    return ""


def _fate_of_picked_peaks(before: Patient, after: Patient) -> str:
    kept = sum(_is_among(peak, after.peaks) for peak in before.peaks)
    way_back = " Undo brings back the earlier days and peaks." if after.history else ""
    if not (kept and after.hand_picked):
        return f"The peaks that you picked have been replaced.{way_back}"
    return f"Kept {kept} of the {count(len(before.peaks), 'peak')} that you picked.{way_back}"


def _is_among(peak: Peak, others: Peaks) -> bool:
    """Peaks that overlap count as the same one, since an edge may have moved."""
    return any(peak.overlaps(other) for other in others)
