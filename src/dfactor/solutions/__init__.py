"""What factors are for: closed forms and algebraicity."""
