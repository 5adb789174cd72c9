"""What the query languages share: tables of solutions, the entailed facts that fill them, and printed rule sets."""
