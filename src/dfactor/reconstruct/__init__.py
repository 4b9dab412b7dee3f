"""From a solution to the operator that annihilates it."""
