"""Time dfactor beside ore_algebra: ``python -m benchmarks.factoring --help``."""
