"""From axioms to rules, one pass a file."""
