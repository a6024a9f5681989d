"""Sobol' indices of the mean catch, with SALib driving the engine."""

import fishsweep
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as design

bounds = {"effort": [0, 1], "alpha": [0.6, 1], "mortality[2]": [0.1, 0.4], "epsilon": [0.001, 0.1]}
problem = {"num_vars": len(bounds), "names": list(bounds), "bounds": list(bounds.values())}

samples = design.sample(problem, 4096, calc_second_order=False, seed=1)
table = dict(zip(bounds, samples.T, strict=True))
runs = fishsweep.evaluate("stage", table, "mean_catch", time={"end": 20, "burn_in": 10})

catch = runs["mean_catch"].to_numpy()
indices = analysis.analyze(problem, catch, calc_second_order=False, seed=1)
for name, first, total in zip(bounds, indices["S1"], indices["ST"], strict=True):
    print(f"{name:13} S1 {first:5.2f}  ST {total:5.2f}")
