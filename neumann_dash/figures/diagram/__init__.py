"""The diagram of λ against ρ.

figure     the whole, put together
frame      its two axes
fit        the range of λ that shows the most
branches   the line and the solved points of one curve
layers     the paper's iteration and bounds
rules      the lines at ρ₀ and at the selected ρ or λ
captions   names on the curves, and notes in the legend
labels     where those names have room
"""
