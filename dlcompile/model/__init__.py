"""Small values that every other layer shares: concepts, axioms, facts, rules and answers."""
