"""Compile OWL and description-logic ontologies to logic programs, and answer from them."""
