"""Optimistic ball linear algebra (section 3 of Chyzak, Goyer and Mezzarobba, ISSAC 2022).

A ball that contains zero is treated as zero, so a rank can be too small but never too large.
Every function works at the current precision of python-flint and says what its result proves.
"""
