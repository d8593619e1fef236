"""Words for the keys that results hold."""

from metrolab.messages.message import Message

_WORDS = {
    "complete": Message("report.status_complete", "complete"),
    "interrupted": Message("report.status_interrupted", "interrupted"),
    "running": Message("report.status_running", "running"),
    "waiting": Message("report.status_waiting", "waiting"),
    "aborted": Message("report.status_aborted", "aborted"),
    "not_started": Message("report.status_not_started", "not started"),
    "pass": Message("report.verdict_pass", "pass"),
    "fail": Message("report.verdict_fail", "fail"),
    "undecided": Message("report.verdict_undecided", "undecided"),
    "fault": Message("report.incident_fault", "fault"),
    "recovered": Message("report.incident_recovered", "recovered"),
    "retake": Message("report.incident_retake", "retake"),
    "check": Message("report.incident_check", "check"),
    "pause": Message("report.incident_pause", "pause"),
    "continued": Message("report.incident_continued", "continued"),
    "crash": Message("report.incident_crash", "crash"),
    "resumed": Message("report.incident_resumed", "resumed"),
    "unparked": Message("report.incident_unparked", "unparked"),
    "normal": Message("report.distribution_normal", "normal"),
    "rectangular": Message("report.distribution_rectangular", "rectangular"),
    "triangular": Message("report.distribution_triangular", "triangular"),
    "arcsine": Message("report.distribution_arcsine", "arcsine"),
    "added linearly": Message("report.distribution_linear", "added linearly"),  # no message
}


def word_for(key: str) -> str:
    """Gives a status, a verdict, a kind of incident or a distribution as a word that can be translated."""
    return _WORDS.get(key, key)
