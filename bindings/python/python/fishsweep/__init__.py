"""A fast batch engine for stock-recruitment experiments in fisheries science.

`run` sweeps a scenario into a folder, and `open` opens one that is there. `evaluate` simulates the
rows of a data frame in memory, and `fit` fits recruitment curves to one.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._errors import FishsweepError, FishsweepWarning, InputError
from ._native import VERSION as __version__

if TYPE_CHECKING:
    from ._evaluate import evaluate
    from ._fit import fit
    from ._result import Figure, Result
    from ._sweep import open, run
else:
    # The command imports this package too, and must not wait for pyarrow to load.
    _HOMES = {
        "evaluate": "._evaluate",
        "fit": "._fit",
        "Figure": "._result",
        "Result": "._result",
        "open": "._sweep",
        "run": "._sweep",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'fishsweep' has no attribute {name!r}")
        found = globals()[name] = getattr(_import_module(_HOMES[name], __name__), name)
        return found

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Figure",
    "FishsweepError",
    "FishsweepWarning",
    "InputError",
    "Result",
    "__version__",
    "evaluate",
    "fit",
    "open",
    "run",
]
