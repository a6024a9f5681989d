//! The JSON Schema of the section.

use serde_json::{Value, json};

use crate::models::curves::Curve;

pub fn schema() -> Value {
    let analysis = |description: &str, options: Value| {
        json!({
            "description": description,
            "type": ["object", "null"],
            "properties": options,
            "additionalProperties": false,
        })
    };
    let list = |description: &str, items: Value| json!({"description": description, "type": "array", "items": items, "minItems": 1, "uniqueItems": true});
    let name = || json!({"type": "string"});
    let level = json!({"type": "number", "minimum": 0, "maximum": 1});
    json!({
        "description": "Tables computed from the runs, cell by cell. `NAME: {}` takes the defaults.",
        "type": ["object", "null"],
        "additionalProperties": false,
        "properties": {
            "projection": analysis("How far recruitment is from being a function of spawners.", json!({})),
            "concealment": analysis("How often the loop can be seen or detected through noise.", json!({})),
            "sensitivity": analysis("Which sampled parameters matter.", json!({
                "outputs": list("Summaries to analyse. Default: every numeric one in `summaries`.", name()),
            })),
            "quantiles": analysis("Quantiles across runs at each output time, for fan charts.", json!({
                "variables": list("Default: those in `series`.", name()),
                "levels": list("Default: 0.05, 0.25, 0.5, 0.75 and 0.95.", level),
            })),
            "risk": analysis("The share of runs under a limit after the burn-in.", json!({
                "variable": {"description": "Default: `ssb` or `spawners`.", "type": "string"},
                "limit": {"description": "Default: 20% of each run's value at time 0.", "type": "number", "exclusiveMinimum": 0},
            })),
            "refit": analysis("Fits a curve to each run's observed series, and compares it with the truth.", json!({
                "curve": {"description": "Default: the curve that made the run.", "enum": Curve::NAMES},
            })),
        },
    })
}
