"""Looking for solutions with no starting guess.

shapes        Newton's method from mixtures of sines; `settling` damps and then resolves it
regions       the search of a window, by the following
waves         how many waves a solution can have there, from which `plan` lays out the shots
shooting      their trajectories, by `stepping`, and their `misses` of the conditions
scan          the cells in which both misses vanish
fingerprints  telling solutions apart
"""
