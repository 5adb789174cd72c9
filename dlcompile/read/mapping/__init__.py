"""From triples to axioms and facts: the OWL 2 mapping from RDF graphs, made lenient for files outside OWL 2 DL."""
