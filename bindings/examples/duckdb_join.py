"""How long does a depleted stock take to rebuild? DuckDB joins the runs to their series on disk."""

import duckdb
import fishsweep

result = fishsweep.run(
    {
        "name": "rebuilding",
        "model": "stage",
        "grid": {"effort": [0, 0.4, 0.8, 1.2]},
        "sample": {"size": 200, "vary": {"initial": {"log-uniform": [0.001, 0.1]}}},
        "time": {"end": 40, "step": 0.1},
        "series": ["spawners"],
        "summaries": ["eq_spawners"],
        "figures": "none",
    }
)
runs, series = result.dataset("runs"), result.dataset("series")

query = """
    WITH rebuilt AS (
        SELECT effort, run_id, min(time) FILTER (spawners >= 0.9 * eq_spawners) AS years
        FROM runs JOIN series USING (run_id)
        GROUP BY effort, run_id
    )
    SELECT effort, count(years) AS runs_rebuilt, round(median(years), 1) AS median_years
    FROM rebuilt GROUP BY effort ORDER BY effort
"""
print(duckdb.sql(query))
