"""Where a run's certificate stands, and what may happen to it next.

    unfinished → draft → partly_signed → signed → approved → issued

An amendment takes any finished run back to `draft`. This is the one place that knows the order: it is asked before an
entry is written, and again whenever that entry is read.
"""

from dataclasses import dataclass, field
from typing import Literal

from metrolab.errors import InputError
from metrolab.lab.settings import SigningRole
from metrolab.messages import Message, joined
from metrolab.record.entries import Amended, Completed, Issued, Signed
from metrolab.record.result import FIRST_REVISION, Revision, StatedAmendment

Stage = Literal["unfinished", "draft", "partly_signed", "signed", "approved", "issued"]
Step = Literal["finish", "sign", "approve", "issue", "amend"]

# The approver's signature and the issue are stored together, so no run rests at `approved`.
_NEXT: dict[Stage, dict[Step, Stage]] = {
    "unfinished": {"finish": "draft"},
    "draft": {"sign": "partly_signed", "amend": "draft"},
    "partly_signed": {"sign": "signed", "amend": "draft"},
    "signed": {"approve": "approved", "amend": "draft"},
    "approved": {"issue": "issued"},
    "issued": {"amend": "draft"},
}
SIGNERS: dict[SigningRole, Message] = {
    "calibrator": Message("signing.calibrator", "calibrator"),
    "checker": Message("signing.checker", "checker"),
    "approver": Message("signing.approver", "approver"),
}


class OutOfTurn(InputError):
    """The certificate is not at a stage at which this can happen."""


@dataclass
class CertificateState:
    run: str
    stage: Stage = "unfinished"
    # Of the formulas that gave the result which now holds.
    revision: Revision = field(default_factory=FIRST_REVISION.copy)
    # The signatures that now hold.
    signatures: dict[SigningRole, Signed] = field(default_factory=dict)
    # Every certificate that was issued, and every amendment, oldest first.
    issues: list[Issued] = field(default_factory=list)
    amendments: list[StatedAmendment] = field(default_factory=list)

    @property
    def issue(self) -> Issued | None:
        """The certificate that now holds."""
        return self.issues[-1] if self.stage == "issued" else None

    @property
    def replaced(self) -> Issued | None:
        """The certificate that the present one replaces, whether that is a draft or is issued."""
        earlier = self.issues[:-1] if self.issue else self.issues
        return earlier[-1] if earlier else None

    @property
    def numbers(self) -> list[str]:
        """Every number under which this run was ever issued."""
        return [issue.number for issue in self.issues]

    def require_turn_of(self, role: SigningRole) -> None:
        """Raises OutOfTurn unless this role may sign now."""
        if role in self.signatures:
            raise OutOfTurn(
                Message(
                    "signing.already_signed",
                    "run {run} is already signed by its {role}, {by}.",
                    run=self.run,
                    role=SIGNERS[role],
                    by=self.signatures[role].by,
                )
            )
        if role == "approver" and self.stage in ("draft", "partly_signed"):
            absent = [word for each, word in SIGNERS.items() if each not in (*self.signatures, "approver")]
            raise OutOfTurn(
                Message(
                    "signing.approver_is_last",
                    "the approver signs last; the {absent} must sign first.",
                    absent=joined(Message("signing.and_the", " and the "), absent),
                )
            )

    def apply(self, entry: Completed | Signed | Issued | Amended) -> None:
        """Takes one step, or raises OutOfTurn."""
        match entry:
            case Completed():
                self._take("finish")
                self.revision = entry.revision
            case Signed():
                self.require_turn_of(entry.role)
                self._take("approve" if entry.role == "approver" else "sign")
                self.signatures[entry.role] = entry
            case Issued():
                self._take("issue")
                self.issues.append(entry)
            case Amended():
                self._take("amend")
                self.amendments.append(self._stated(entry))
                self.signatures, self.revision = {}, entry.revision

    def _take(self, step: Step) -> None:
        if step not in _NEXT[self.stage]:
            raise OutOfTurn(
                Message(
                    "certificate.out_of_turn",
                    "the step `{step}` cannot follow the stage `{stage}` of a certificate.",
                    step=step,
                    stage=self.stage,
                )
            )
        self.stage = _NEXT[self.stage][step]

    def _stated(self, entry: Amended) -> StatedAmendment:
        stated = StatedAmendment(
            by=entry.by,
            login=entry.login,
            time=entry.time,
            reason=entry.reason,
            changes=entry.changes,
            excluded=entry.excluded,
            verdict_before=entry.verdict_before,
        )
        if entry.revision != self.revision:
            stated["revision"] = {"old": self.revision, "new": entry.revision}
        return stated
