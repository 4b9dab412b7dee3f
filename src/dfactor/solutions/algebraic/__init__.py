"""Whether solutions are algebraic. ``docs/algebraicity.md`` has the proofs of the criteria."""
