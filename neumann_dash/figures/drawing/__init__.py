"""What any figure is drawn with. Nothing here knows of eigenpairs.

elements    lines, markers, axes and figures, as Plotly's dicts
style       colours, and the two themes
scales      the range of an axis, and where a value lies on it
ticks       the ticks of a printed axis
lettering   text and formulas
"""
