"""Flags, links and files, read into one checked request.

files, links    text to raw options, under the names in `keys`
checking        raw options to a request, over `defaults` and within `limits`;
                `reader` checks one option at a time, and `parameter_map` those of the map
request         the result, which is all that the solvers see
"""
