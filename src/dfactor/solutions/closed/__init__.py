"""Closed forms: rational, hyperexponential and Liouvillian solutions."""
