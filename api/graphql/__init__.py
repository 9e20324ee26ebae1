"""The GraphQL schema."""

# The enumerations must have their descriptions before any type refers to them.
from api.graphql import enums as enums
