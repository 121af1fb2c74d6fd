"""Results in, text out.

formats      which of the following a command or a route writes
documents    JSON
csv          the rows of a JSON document
tables       tables for people to read, in any medium
plain        those tables as plain text
aligning     lining up decimal points
summary      sentences on the theorem, and on what was found
latex/       the problem, tables, figures, and what was proved
html         the problem and tables in HTML, for `report` and `notebook`
script       a Python script that computes a view again
command      a shell command that proves a theorem again
"""
