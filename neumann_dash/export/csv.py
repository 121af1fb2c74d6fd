"""The rows of a JSON document, as CSV."""

import csv
import io
import json

from .documents import PAIR_KEYS, PROOF_KEYS, SHAPE_KEYS, Document


def _as_text(text: str | None) -> str | None:
    """It may quote what was typed, and a spreadsheet runs a cell that starts like a formula."""
    return f"'{text}" if text and text[0] in "=+-@" else text


def _rows(document: Document) -> tuple[list[str], list[Document]]:
    """The header and one row for each eigenpair, proof, bound or cell of the map."""
    if "eigenpairs" in document:
        found = document["eigenpairs"]
        sampled = ["t", "u"] if "samples" in document["problem"] else []
        compared = ["true_error"] if found and "true_error" in found[0] else []
        return [*PAIR_KEYS, *sampled, *SHAPE_KEYS, *compared], found
    if "proofs" in document:
        return list(PROOF_KEYS), [
            proof | {key: _as_text(proof[key]) for key in ("reason", "given")}
            for proof in document["proofs"]
        ]
    if "bounds" in document:
        found = [bound | {"rho0": document["rho0"]} for bound in document["bounds"]]
        return list(found[0]), found
    across, up = "omega" if "omega" in document else "value", document["problem"]["map_axis"]
    grids = [key for key in ("count", "paper") if key in document]
    cells = [
        {across: value, up: cell, "rho0": document["rho0"][i]}
        | {key: document[key][i][j] for key in grids}
        for i, value in enumerate(document[across])
        for j, cell in enumerate(document[up])
    ]
    return list(cells[0]), cells


def to_csv(document: Document) -> str:
    """With samples, a row is repeated for each t.

    The last column says whether the result is complete. A partial one with nothing to list has
    one row, otherwise empty, to say so.
    """
    header, found = _rows(document)
    complete = document["complete"]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*header, "complete"])
    for row in found or ([] if complete else [{}]):
        cells = [*map(row.get, header), complete]
        cells = [json.dumps(cell) if isinstance(cell, bool) else cell for cell in cells]
        for k in range(len(row.get("t", [None]))):
            writer.writerow(cell[k] if isinstance(cell, list) else cell for cell in cells)
    return text.getvalue()
