"""Readers for TSP files."""

import metaheur as mh
from metaheur_tsp.files.npy import NpyReader
from metaheur_tsp.files.table import TableReader
from metaheur_tsp.files.tsplib import TsplibReader

READERS: list[type[mh.Reader]] = [TsplibReader, TableReader, NpyReader]
