"""Tools that know nothing of the problem: polynomials on panels, kernels, roots."""
