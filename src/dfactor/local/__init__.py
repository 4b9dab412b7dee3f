"""Local analysis: singular points, generalized exponents, formal solutions, degree bounds."""
