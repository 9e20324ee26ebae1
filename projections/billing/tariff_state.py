"""A supply point's terms on a day, with the decision in force and the days that its waits end."""

from dataclasses import dataclass
from datetime import date

from domain.contracts.contract import Contract
from domain.contracts.regimes import TrialGranted, WaiverGranted, WaiverKind
from domain.contracts.reserved_capacity import agreed_rk_kw, mrk_kw
from domain.contracts.terms import Terms
from domain.decisions.decision import Decision, Part
from domain.kernel.exact import Fraction
from domain.kernel.period import DAY, Period, first_of_month, months_between


@dataclass(frozen=True)
class FreeRestoration:
    kw: Fraction
    until: date


@dataclass(frozen=True)
class TariffState:
    contract: Contract
    day: date
    terms: Terms

    @property
    def decision(self) -> Decision | None:
        event = self.contract.network.governing(self.terms.rate, self.day)
        return event.fact.decision if event else None

    @property
    def _part(self) -> Part | None:
        tariff = self.contract.network.nearest_tariff(self.terms.rate, self.day)
        return tariff.part if tariff else None

    @property
    def mrk_kw(self) -> Fraction | None:
        return mrk_kw(self.terms, self._part)

    @property
    def rk_kw(self) -> Fraction | None:
        return agreed_rk_kw(self.terms, self._part)

    @property
    def rk_term_ends(self) -> date | None:
        """The last day of the RK's term. Only an RK on VN has one."""
        rk = self.terms.rk
        return self._term_end(self.terms.clocks.rk_term_since, rk.type.months) if rk and rk.type else None

    @property
    def rate_bound_until(self) -> date | None:
        """The last day before the rate can next change."""
        rule, since = self._part.changes.rate if self._part else None, self.terms.clocks.rate_since
        if rule is None or rule.months is None:
            return None
        return self._term_end(since, rule.months) if rule.when == "term-end" else self._wait_end(since, rule.months)

    @property
    def size_bound_until(self) -> date | None:
        """The last day before an NN point can lower its RK or its breaker."""
        rule = self._part.changes.nn_lower if self._part and self.terms.breaker else None
        return self._wait_end(self.terms.clocks.size_since, rule.months) if rule and rule.months else None

    @property
    def free_restoration(self) -> FreeRestoration | None:
        """The highest earlier MRK that can still be had back with no connection fee."""
        rule = self._part.changes.mrk_restore if self._part else None
        if rule is None or (rule.connected_after and self.terms.connected_on <= rule.connected_after):
            return None
        offers = [
            FreeRestoration(cut.former_kw, first_of_month(cut.day, 12 * rule.years) + DAY * (cut.day.day - 1))
            for cut in self.terms.clocks.mrk_cuts
        ]
        still_open = [offer for offer in offers if self.day <= offer.until and offer.kw > (self.mrk_kw or 0)]
        return max(still_open, key=lambda offer: (offer.kw, offer.until), default=None)

    @property
    def in_trial(self) -> bool:
        return bool(self.contract.regimes(TrialGranted, Period(self.day, self.day)))

    @property
    def waivers(self) -> list[WaiverKind]:
        grants = self.contract.regimes(WaiverGranted, Period(self.day, self.day))
        return list(dict.fromkeys(grant.fact.kind for grant in grants))

    def _term_end(self, since: date, months: int) -> date:
        return first_of_month(since, (months_between(since, self.day) // months + 1) * months) - DAY

    def _wait_end(self, since: date, months: int) -> date | None:
        last = first_of_month(since, months) - DAY
        return last if last >= self.day else None


def tariff_state(contract: Contract, day: date) -> TariffState | None:
    terms = contract.terms_on(day)
    return TariffState(contract, day, terms) if terms else None
