//! The `analyses:` section: what is asked for, whether it fits, and what it needs stored.

#[derive(Debug, Clone, PartialEq)]
pub enum Analysis {
    Projection,
    Concealment,
    /// `outputs` names summaries.
    Sensitivity {
        outputs: Vec<String>,
    },
    /// `levels` rise, and lie in `0..=1`.
    Quantiles {
        variables: Vec<String>,
        levels: Vec<f64>,
    },
    Risk {
        variable: String,
        limit: f64,
    },
    /// With no curve named, each run is fitted with the one that made it.
    Refit {
        curve: Option<&'static str>,
    },
}

impl Analysis {
    pub const NAMES: [&str; 6] =
        ["projection", "concealment", "sensitivity", "quantiles", "risk", "refit"];

    /// Its key in a scenario, and the stem of its file.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Projection => "projection",
            Self::Concealment => "concealment",
            Self::Sensitivity { .. } => "sensitivity",
            Self::Quantiles { .. } => "quantiles",
            Self::Risk { .. } => "risk",
            Self::Refit { .. } => "refit",
        }
    }
}

pub fn parse(
    _node: Option<&super::Node>,
    _setup: &mut crate::models::Setup,
    _design: &crate::design::Design,
    _series_runs: Option<u64>,
    _warnings: &mut Vec<String>,
) -> crate::Result<Vec<Analysis>> {
    Ok(vec![])
}
