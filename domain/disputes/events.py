"""A dispute's beginning, extension and end. Its id is the position of its opening."""

from dataclasses import dataclass

from domain.kernel.messages import Message
from domain.kernel.streams import disputes_stream
from domain.parties.correspondence import Correspondence


@dataclass(frozen=True, kw_only=True)
class DisputeFact(Correspondence):
    about = None

    @property
    def stream(self) -> str:
        return disputes_stream(self.point)


@dataclass(frozen=True, kw_only=True)
class DisputeOpened(DisputeFact):
    """A customer complained of an invoice. Its day is the one on which the complaint came in."""

    TOPIC = "DisputeOpened"
    invoice: str

    @property
    def summary(self) -> Message:
        return Message("{customer} disputed {invoice} on {day}.", self.customer, self.invoice, self.day)


@dataclass(frozen=True, kw_only=True)
class DisputeExtended(DisputeFact):
    """The customer was told that their case is a hard one, and takes longer."""

    TOPIC = "DisputeExtended"
    dispute: int

    @property
    def summary(self) -> Message:
        return Message("The time to answer dispute {dispute} was extended to three months.", self.dispute)


@dataclass(frozen=True, kw_only=True)
class DisputeClosed(DisputeFact):
    TOPIC = "DisputeClosed"
    dispute: int
    upheld: bool

    @property
    def summary(self) -> Message:
        if self.upheld:
            return Message("Dispute {dispute} was upheld.", self.dispute)
        return Message("Dispute {dispute} was rejected.", self.dispute)


AnyDisputeFact = DisputeOpened | DisputeExtended | DisputeClosed
