"""What is asked, from the texts as they were typed to what the solvers compute with.

1. `problem` is the public class. `arguments`, `values`, `parameters` and `interval` read its
   options, and `gallery/` holds the presets.
2. `understanding` reads its texts, and `conditions` those two, into a `statement`, which is exact.
3. `formulas` is that statement bound to numbers, on [0, 1]. `structure` and `features` read its
   symmetries and its rough places.
4. For the accurate solver: `equation`, with `boundary`; `degenerate` changes variables first
   where the factor of u'' vanishes.
5. For the theorem and the paper's iteration: `hammerstein`, with its `kernel` and its `source`.
"""
