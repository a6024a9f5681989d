"""What each feature costs, beside a plain sweep of as many runs."""

from __future__ import annotations

from functools import partial

from harness import WORKLOADS, Bench, Comparison

RUNS = 100_000
CURVES = "[ricker, beverton-holt, parabola, schnute, shepherd, hockey-stick, depensatory]"


def stages(count: int) -> list[str]:
    adults = count - 1
    vectors = f"mortality: {[0.5] + [0.2] * adults}, predation: 0.1, maturity: 0.5, fecundity: 10"
    return [f"parameters={{{vectors}}}", "summaries=[final_spawners]"]


def ages(count: int) -> list[str]:
    return [f"parameters.maturity={[1] * count}", "parameters.fishing_mortality=0.08"]


def drawn(parameter: str, distribution: str) -> list[str]:
    return ["replicates=1", f"sample={{size: {RUNS}, vary: {{{parameter}: {{{distribution}}}}}}}"]


STAGE = {
    **{f"{count} stages": stages(count) for count in (2, 10, 50)},
    "an effort ramp": ["parameters.effort_profile={linear: [[0, 0], [20, 1]]}"],
    "dense output, for a mean over 101 times": ["summaries=[mean_spawners]"],
    "a mix of ε = 0, 1 and 1e-12": ["sample.vary.epsilon={choice: [0, 1, 1e-12]}"],
}
MAURY = {
    **{f"{count} ages": ages(count) for count in (2, 10, 50)},
    "`separation` too": ["summaries=[final_ssb, mean_ssb, separation]"],
    "effort drawn for each run": drawn("effort", "uniform: [0.5, 1]"),
    "`density` drawn for each run": drawn("density", "choice: [biomass, ssb]"),
    "all seven curves in a grid": [f"replicates={RUNS // 7}", f"grid={{curve: {CURVES}}}"],
    "a stock that dies to zero": ["parameters.a=1e-5", "parameters.initial=1000"],
}


def measure(bench: Bench) -> list[Comparison]:
    def seconds(workload: str, *settings: str) -> float:
        return bench.sweep(WORKLOADS / workload, *settings).seconds / RUNS

    rows = []
    for workload, size, variants in [
        ("stiff.yaml", "sample.size", STAGE),
        ("noisy-ramp.yaml", "replicates", MAURY),
    ]:
        plain = partial(seconds, workload, f"{size}={RUNS}")
        base, *timings = bench.rounds(plain, *(partial(plain, *each) for each in variants.values()))
        for name, timing in zip(variants, timings, strict=True):
            rows.append(Comparison(f"a run with {name}", timing, f"`{workload}`", base))
    return rows
