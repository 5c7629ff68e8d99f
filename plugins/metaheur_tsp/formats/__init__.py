"""Readers for TSP files."""

import metaheur as mh
from metaheur_tsp.formats.npy import NpyReader
from metaheur_tsp.formats.table import TableReader
from metaheur_tsp.formats.tsplib import TsplibReader

READERS: list[type[mh.Reader]] = [TsplibReader, TableReader, NpyReader]
