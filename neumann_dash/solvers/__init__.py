"""The two solvers. Each takes any Problem and gives a Result."""
