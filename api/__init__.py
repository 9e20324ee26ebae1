"""Every way in: GraphQL over HTTP, history files and the command line."""
