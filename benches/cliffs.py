"""What each feature costs, beside a plain sweep of as many runs."""

from __future__ import annotations

from functools import partial

from harness import WORKLOADS, Bench, Row, compare

RUNS = 200_000
CURVES = "[ricker, beverton-holt, parabola, schnute, shepherd, hockey-stick, depensatory]"


def stages(count: int) -> list[str]:
    adults = count - 1
    vectors = f"mortality: {[0.5] + [0.2] * adults}, predation: 0.1, maturity: 0.5, fecundity: 10"
    return [f"parameters={{{vectors}}}", "summaries=[final_spawners]"]


def ages(count: int) -> list[str]:
    return [f"parameters.maturity={[1] * count}", "parameters.fishing_mortality=0.08"]


def drawn(parameter: str, distribution: str) -> list[str]:
    return ["replicates=1", f"sample={{size: {RUNS}, vary: {{{parameter}: {{{distribution}}}}}}}"]


# These two are in the table. The others are timed once, and only printed.
MEAN = {"a mean over 101 output times": ["summaries=[mean_spawners]"]}
DRAWN_EFFORT = {"effort drawn for each run": drawn("effort", "uniform: [0.5, 1]")}
STAGE = {
    **{f"{count} stages": stages(count) for count in (2, 10, 50)},
    "an effort ramp": ["parameters.effort_profile={linear: [[0, 0], [20, 1]]}"],
    "a mix of ε = 0, 1 and 1e-12": ["sample.vary.epsilon={choice: [0, 1, 1e-12]}"],
}
MAURY = {
    **{f"{count} ages": ages(count) for count in (2, 10, 50)},
    "`separation` too": ["summaries=[final_ssb, mean_ssb, separation]"],
    "`density` drawn for each run": drawn("density", "choice: [biomass, ssb]"),
    "all seven curves in a grid": [f"replicates={RUNS // 7}", f"grid={{curve: {CURVES}}}"],
    "a stock that dies to zero": ["parameters.a=1e-5", "parameters.initial=1000"],
}


def costs(bench: Bench, name: str, size_key: str, variants: dict[str, list[str]]) -> list[Row]:
    def seconds(*settings: str) -> float:
        path = WORKLOADS / f"{name}.yaml"
        return bench.sweep(path, f"{size_key}={RUNS}", *settings).seconds / RUNS

    plain, *timings = bench.rounds(seconds, *(partial(seconds, *v) for v in variants.values()))
    return [
        compare(f"`{name}` with {change}", timing, "without it", plain, unit=None, as_cost=True)
        for change, timing in zip(variants, timings, strict=True)
    ]


def measure(bench: Bench) -> list[Row]:
    rows = []
    for name, size_key, published, others in [
        ("stiff", "sample.size", MEAN, STAGE),
        ("noisy-ramp", "replicates", DRAWN_EFFORT, MAURY),
    ]:
        rows += costs(bench, name, size_key, published)
        costs(bench.once(), name, size_key, others)
    return rows
