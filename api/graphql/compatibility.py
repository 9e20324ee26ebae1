"""Whether a program written against one schema still works with another."""

from graphql import DangerousChangeType, GraphQLError, build_schema, find_breaking_changes, find_dangerous_changes

from domain.kernel.errors import InvalidInput


def breaking_changes(earlier: str, later: str, name: str) -> list[str]:
    """A changed default breaks a program too, though its queries stay valid."""
    try:
        before, after = build_schema(earlier), build_schema(later)
    except (GraphQLError, TypeError) as error:
        raise InvalidInput("{name} is not a GraphQL schema: {error}", name, str(error).splitlines()[0]) from None
    risky = find_dangerous_changes(before, after)
    defaults = (change for change in risky if change.type is DangerousChangeType.ARG_DEFAULT_VALUE_CHANGE)
    return [description for _, description in (*find_breaking_changes(before, after), *defaults)]
