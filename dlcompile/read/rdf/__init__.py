"""The RDF syntaxes, each read into a `Graph` of numbered triples."""
