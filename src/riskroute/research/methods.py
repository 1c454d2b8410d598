"""The baselines that `plan` offers by name."""

METHODS = {
    "sg": "research.baselines.greedy:sg",
    "sg-gain": "research.baselines.greedy:sg_gain",
    "prc": "research.baselines.prc:prc",
    "prc-printed": "research.baselines.prc:prc_printed",
    "exact-merge": "research.baselines.exact_merge:exact_merge",
    "prc-r": "research.baselines.prc:prc_r",
    "ga": "research.baselines.genetic:ga",
    "knn-modularity": "research.baselines.clustering:knn_modularity",
    "cut-modularity": "research.baselines.clustering:cut_modularity",
    "dbscan": "research.baselines.clustering:dbscan",
    "hierarchical": "research.baselines.clustering:hierarchical",
    "hcfa": "research.baselines.hcfa:hcfa",
    "tso-greedy": "research.surviving_orienteers:tso_greedy",
}
