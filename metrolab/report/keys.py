"""Words for the keys that results hold. In English each is the key itself, as the JSON has it."""

from metrolab.messages.message import Message

_STATUSES = (
    Message("report.status_complete", "complete"),
    Message("report.status_interrupted", "interrupted"),
    Message("report.status_running", "running"),
    Message("report.status_waiting", "waiting"),
    Message("report.status_aborted", "aborted"),
    Message("report.status_not_started", "not started"),
)
_VERDICTS = (
    Message("report.verdict_pass", "pass"),
    Message("report.verdict_fail", "fail"),
    Message("report.verdict_undecided", "undecided"),
)
_INCIDENTS = (
    Message("report.incident_fault", "fault"),
    Message("report.incident_recovered", "recovered"),
    Message("report.incident_retake", "retake"),
    Message("report.incident_check", "check"),
    Message("report.incident_pause", "pause"),
    Message("report.incident_continued", "continued"),
    Message("report.incident_resumed", "resumed"),
    Message("report.incident_unparked", "unparked"),
)
_DISTRIBUTIONS = (
    Message("report.distribution_normal", "normal"),
    Message("report.distribution_rectangular", "rectangular"),
    Message("report.distribution_triangular", "triangular"),
    Message("report.distribution_arcsine", "arcsine"),
    Message("report.distribution_linear", "added linearly"),
)
_WORDS: dict[str, str] = {word: word for word in (*_STATUSES, *_VERDICTS, *_INCIDENTS, *_DISTRIBUTIONS)}


def word_for(key: str) -> str:
    """Gives a status, a verdict, a kind of incident or a distribution as a word that can be translated."""
    return _WORDS.get(key, key)
