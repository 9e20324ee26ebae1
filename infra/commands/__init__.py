"""The use cases. GraphQL, the command line, history files and uploads all call these."""
