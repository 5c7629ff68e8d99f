"""Tables of stops or of costs, from files and from Python objects alike.

`opening` decodes a file to a table of cells, and `objects` a DataFrame or a mapping. Each module
in `layouts` then says how well the table fits it, and the best one reads it. From that,
`metaheur.tsp.inputs` makes the problem. Nothing is imported here, as arrays need little of it.
"""
