"""Rational solutions, homomorphisms, the eigenring and direct sums."""
