"""The caller."""

from datetime import datetime

from api.graphql.access import READERS, open_to
from api.graphql.described import about
from infra.auth.tokens import Caller


@open_to(READERS, "What the request's token says.")
class Viewer:
    actor: str = about("The name that its events carry.")
    role: str = about("operator, investigator or customer.")
    customer: str | None = about("For a customer, their id.")
    networks: list[str] | None = about("Those that it is confined to. Null: all.")
    expires: datetime | None = about("When it stops being accepted.")


def viewer_of(caller: Caller) -> Viewer:
    networks = None if caller.networks is None else sorted(caller.networks)
    return Viewer(
        actor=caller.actor, role=caller.role.value, customer=caller.customer, networks=networks, expires=caller.expires
    )
