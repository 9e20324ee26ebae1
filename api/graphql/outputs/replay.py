"""A bill, stepped through the events that bear on it."""

from decimal import Decimal

import strawberry

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, computed
from api.graphql.outputs.bill import Bill
from api.graphql.outputs.difference import LineChange, line_changes
from api.graphql.outputs.event import Event
from api.graphql.outputs.terms import Terms, terms_of
from domain.kernel.errors import Forbidden, LedgerError
from domain.kernel.period import Period
from projections.billing.bill import Subject
from projections.replay.steps import Outcome
from projections.replay.story import Chapter, state_after, story


@open_to(READERS, "Why something could not be done, as its error would say.")
class Problem:
    code: str = about("Such as DATA_MISSING.")
    message: str = about("The cause.")


def problem_of(view: View, outcome: object) -> Problem | None:
    return Problem(code=outcome.code, message=view.say(outcome)) if isinstance(outcome, LedgerError) else None


@open_to(READERS, "The bill just after one event.")
class ReplayStep:
    view: strawberry.Private[View]
    subject: strawberry.Private[Subject]
    chapter: strawberry.Private[Chapter]

    @computed("`retractedBy` and `supersededBy` say what became of it later.")
    def event(self) -> Event:
        return Event(view=self.view, event=self.chapter.event)

    @computed("The terms then known for the period's last day of supply.")
    def terms(self) -> Terms | None:
        state = state_after(self.chapter.then, self.subject)
        return terms_of(self._then(), state) if state and self._sees([Period(state.day, state.day)]) else None

    @computed("Null while it could not be computed, and for a customer while it had days that proved to be another's.")
    def bill(self) -> Bill | None:
        outcome = self._outcome()
        return None if isinstance(outcome, LedgerError) else Bill(view=self._then(), bill=outcome)

    @computed("The bill's net, also where a customer may not see its lines. Null while it could not be computed.")
    def net(self) -> Decimal | None:
        return None if isinstance(self.chapter.outcome, LedgerError) else self.chapter.outcome.net

    @computed("Why `bill` is null.")
    def problem(self) -> Problem | None:
        return problem_of(self.view, self._outcome())

    @computed("How far the net is from the last bill before. Null without a bill, and for the first one.")
    def moved(self) -> Decimal | None:
        return self.chapter.net_moved

    @computed("The lines that differ from that bill's.")
    def lines(self) -> list[LineChange]:
        return line_changes(self.view, self.subject.point, self.chapter.moved or ())

    def _outcome(self) -> Outcome:
        outcome = self.chapter.outcome
        if isinstance(outcome, LedgerError) or self._sees(outcome.days):
            return outcome
        return Forbidden("At that time the bill also had days that have proved to be another customer's.")

    def _sees(self, periods: list[Period]) -> bool:
        return all(self.view.sees.days(self.subject.point, days) for days in periods)

    def _then(self) -> View:
        return self.view.context.view_at(self.chapter.event.position)


def replay_of(view: View, subject: Subject) -> list[ReplayStep]:
    chapters = (chapter for chapter in story(view.repo, subject) if view.sees.event(chapter.event))
    return [ReplayStep(view=view, subject=subject, chapter=chapter) for chapter in chapters]
