"""From files to an ontology."""
