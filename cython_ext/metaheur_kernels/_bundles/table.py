"""Which kernels are compiled together. The build reads this file too.

A kernel comes after those that it cimports, and so does a bundle. One that is not listed is
compiled alone.
"""

_FILES = {
    "base": """
        _lock arrays rng clock
        geometry.metric geometry.magnitudes geometry.kdtree
        costs candidates geometry.neighbours
        structures.ring structures.touched structures.journal structures.tracker
        structures._adaptive structures.chooser structures.temperature
        tour operator descent crossover neighbourhood
    """,
    "routing": """
        moves kicks
        construction.fragments construction.construct construction.exact construction.forbidden
        construction.rejoin
        local_search.k_opt local_search.lin_kernighan local_search.guided local_search._arcs
        bounds.spanning bounds.ascent bounds.assignment bounds.one_tree
        eax.ab_cycles eax.blocks eax.edge_counts eax.offspring eax.assembly eax.gpx
    """,
    "methods": """
        move_space gns.sequence_ga
        genius.stringing genius.geni_us
        dual_sga.paths dual_sga.sga
        ga.operators neighbourhoods.tours sa.annealing tabu.memory
        lns.partial lns.insertion lns.removal
    """,
    "vectors": """
        vectors._evaluator vectors.function vectors._changes vectors._drawn vectors._calls
        vectors._evaluated vectors.solution vectors._objects vectors._ahead
        vectors._penalty vectors.mixture vectors._repertoire vectors.moves vectors.operators
        vectors.crossovers lns.vectors
    """,
    "incremental": """
        _incremental.operations _incremental.spans _incremental.circuit _incremental.by_value
        _incremental.recorder _incremental.couplings _incremental.quadratic _incremental.graph
        _incremental.sums _incremental.trail _incremental.culprits _incremental.flow
        _incremental.evaluator _incremental.probe
    """,
    "problems": """
        scheduling.rules scheduling.route scheduling.penalising scheduling.descent
        scheduling.rebuild scheduling.sampling pmedian.medians
    """,
    "fleets": """
        fleets.fleet fleets._draft fleets.plan fleets._insertion fleets._ruin fleets._recreate
        fleets.rebuilding fleets.annealing fleets.operators fleets.savings
    """,
}

BUNDLES = {
    f"metaheur_kernels._bundles.{bundle}": [f"metaheur_kernels.{name}" for name in names.split()]
    for bundle, names in _FILES.items()
}
