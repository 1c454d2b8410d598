"""The one table from a method's name to its code, which is imported on use."""

import inspect
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from importlib import import_module

from riskroute.errors import InputError
from riskroute.solve.run import Solution

# Each is `function(problem, run, *, option=default, ...) -> Solution`.
METHODS = {
    "search": "solve.search.driver:search",
    "exact": "solve.proof.exact:exact",
    "sg": "solve.classic.sequential_greedy:sg",
    "sg-gain": "solve.classic.sequential_greedy:sg_gain",
    "prc": "solve.classic.prc:prc",
    "prc-printed": "solve.classic.prc:prc_printed",
    "exact-merge": "solve.classic.exact_merge:exact_merge",
    "prc-r": "solve.classic.prc_r:prc_r",
    "ga": "solve.classic.genetic:ga",
    "knn-modularity": "solve.classic.clustering:knn_modularity",
    "cut-modularity": "solve.classic.clustering:cut_modularity",
    "dbscan": "solve.classic.clustering:dbscan",
    "hierarchical": "solve.classic.clustering:hierarchical",
    "hcfa": "pricing.hcfa:hcfa",
}


def find_method(name: str, options: Mapping[str, object]) -> Callable[..., Solution]:
    """The method's function, after checking that it takes these options."""
    if name not in METHODS:
        close = get_close_matches(str(name), METHODS, n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(METHODS)}"
        raise InputError(f"no method {name!r}; {hint}")
    module, function = METHODS[name].split(":")
    method: Callable[..., Solution] = getattr(import_module(f"riskroute.{module}"), function)
    parameters = inspect.signature(method).parameters.values()
    known = [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]
    for option in options:
        if option not in known:
            hint = f"its options are {', '.join(known)}" if known else "it takes none"
            raise InputError(f"method {name!r} has no option {option!r}; {hint}")
    return method
