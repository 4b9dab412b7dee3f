"""Choice of method, budgets, recursion and time limits."""
