"""The other reasoning methods, each a rewriting over the one compiler."""
