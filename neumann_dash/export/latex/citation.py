"""The paper, for a bibliography."""

BIBTEX = r"""@misc{veltri-neumann,
  author = {Veltri, Giuseppe Antonio},
  title  = {An eigenvalue result for {N}eumann {BVP}s with functional terms},
  note   = {Preprint}
}
"""
