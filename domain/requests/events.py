"""A request, and what became of it. Its id is the position of its submission."""

from dataclasses import dataclass, fields
from typing import Annotated, Any, Self, cast, get_args

from domain.contracts.changes import BreakerSwapped, DetailsChanged, MrkChanged, RateChanged, RkChanged
from domain.contracts.regimes import TrialGranted, WaiverGranted
from domain.kernel.events import LEFT_OUT_IF_EMPTY, Fact
from domain.kernel.messages import Message, sentences
from domain.kernel.period import Period
from domain.kernel.streams import requests_stream
from domain.metering.events import ReadingRecorded
from domain.parties.correspondence import Correspondence

Askable = (
    ReadingRecorded
    | RkChanged
    | MrkChanged
    | BreakerSwapped
    | RateChanged
    | DetailsChanged
    | TrialGranted
    | WaiverGranted
)


@dataclass(frozen=True, kw_only=True)
class Asked:
    """What a request asks for: exactly one fact, under a name that tells its type when it is read back."""

    reading: Annotated[ReadingRecorded | None, LEFT_OUT_IF_EMPTY] = None
    rk: Annotated[RkChanged | None, LEFT_OUT_IF_EMPTY] = None
    mrk: Annotated[MrkChanged | None, LEFT_OUT_IF_EMPTY] = None
    breaker: Annotated[BreakerSwapped | None, LEFT_OUT_IF_EMPTY] = None
    new_rate: Annotated[RateChanged | None, LEFT_OUT_IF_EMPTY] = None
    connection: Annotated[DetailsChanged | None, LEFT_OUT_IF_EMPTY] = None
    trial: Annotated[TrialGranted | None, LEFT_OUT_IF_EMPTY] = None
    waiver: Annotated[WaiverGranted | None, LEFT_OUT_IF_EMPTY] = None

    @classmethod
    def of(cls, fact: Fact) -> Self:
        [name] = (each.name for each in fields(cls) if isinstance(fact, get_args(each.type)[0]))
        return cls(**{name: cast(Any, fact)})

    @property
    def fact(self) -> Askable:
        fact: Askable = next(filter(None, vars(self).values()))
        return fact


@dataclass(frozen=True, kw_only=True)
class RequestFact(Correspondence):
    @property
    def stream(self) -> str:
        return requests_stream(self.point)


@dataclass(frozen=True, kw_only=True)
class RequestSubmitted(RequestFact):
    TOPIC = "RequestSubmitted"
    asked: Asked

    @property
    def about(self) -> Period:
        return self.asked.fact.about

    @property
    def summary(self) -> Message:
        return sentences(Message("{customer} asks to have this recorded:", self.customer), self.asked.fact.summary)


@dataclass(frozen=True, kw_only=True)
class RequestDecided(RequestFact):
    TOPIC = "RequestDecided"
    about = None
    request: int
    recorded: int | None
    """The event that has the fact. None if the request was rejected."""

    @property
    def summary(self) -> Message:
        if self.recorded is None:
            return Message("Request {request} was rejected.", self.request)
        return Message("Request {request} was approved, and is on record as event {at}.", self.request, self.recorded)


@dataclass(frozen=True, kw_only=True)
class RequestWithdrawn(RequestFact):
    TOPIC = "RequestWithdrawn"
    about = None
    request: int

    @property
    def summary(self) -> Message:
        return Message("Request {request} was withdrawn.", self.request)


AnyRequestFact = RequestSubmitted | RequestDecided | RequestWithdrawn
