"""How does the pre-recruits' time scale ε change the stock's response to fishing?"""

import fishsweep
import matplotlib.pyplot as plt
import numpy as np

result = fishsweep.run(
    {
        "name": "effort-by-epsilon",
        "model": "stage",
        "grid": {"epsilon": [0.01, 0.1, 0.3, 1], "effort": np.linspace(0, 2.5, 51)},
        "sample": {"size": 20, "vary": {"initial": {"uniform": [0, 30]}}},
        "time": {"end": 50, "burn_in": 25},
        "series": [],
        "summaries": ["mean_spawners", "mean_catch", "collapse_effort"],
    }
)
runs = result.runs.to_pandas()
print(runs.groupby("epsilon")["collapse_effort"].first().round(2))

means = runs.groupby(["effort", "epsilon"])[["mean_spawners", "mean_catch"]].mean().unstack()
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
means["mean_spawners"].plot(ax=left, xlabel="Effort", ylabel="Spawners").legend(title="ε")
means["mean_catch"].plot(ax=right, xlabel="Effort", ylabel="Catch", legend=False)
figure.savefig("effort-epsilon.png", dpi=150)
