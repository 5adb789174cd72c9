"""The other reasoning methods, each a rewriting over the one compiler. None knows of the command line.

    queries          sparql, conjunctive, anytime, relax; on `querying`
    approximation    extension, evaluate, rough
    vocabularies     match, viewpoints; on `ignoring` and `emptiness`
    evidence         explain, meta, paraconsistent
    distribution     network

`minimal_sets` is the one search behind justifications, matches, viewpoints and trust. `rdf` writes answers as triples.
Each method's own docstring names its source, and says where to start reading.
"""
