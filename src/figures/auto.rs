//! `figures: auto`: the figures that suit a scenario's shape, the most telling first.

use super::data::{Dimension, Excess, Roles, Sweep, is_element};
use crate::{
    design::SampleMethod,
    scenario::{
        analyses::Analysis,
        figures::{Kind, Request},
    },
};

/// From this many runs a cell on, their quantiles say more than a few of their paths.
const RUNS_FOR_A_FAN: u64 = 50;
/// Up to this many cells, each one's paths can be seen.
const FEW_CELLS: u64 = 12;

pub fn requests(sweep: Sweep) -> Vec<Request> {
    let mut requests: Vec<Request> =
        sweep.scenario.analyses.iter().flat_map(|analysis| of_analysis(sweep, analysis)).collect();
    requests.sort_by_key(|request| request.kind == Kind::Fan);
    let has = |kind| requests.iter().any(|request| request.kind == kind);
    let (mut of_summaries, mut of_series) = (of_summaries(sweep), of_series(sweep));
    // Leave out what an analysis's figure shows already.
    of_summaries.retain(|&kind| match kind {
        Kind::Summary | Kind::Histogram => requests.iter().all(|request| request.kind == Kind::Fan),
        Kind::Scatter => sweep
            .design
            .sampling
            .as_ref()
            .is_none_or(|sampling| sampling.method != SampleMethod::Morris),
        _ => true,
    });
    of_series.retain(|&kind| match kind {
        Kind::Recruitment => !(has(Kind::Projection) || has(Kind::Concealment)),
        Kind::Fan | Kind::Paths => !(has(Kind::Fan) || has(Kind::Concealment)),
        _ => true,
    });
    let series_lead = sweep.design.cells() <= FEW_CELLS || of_series.contains(&Kind::Bifurcation);
    let kinds = if series_lead { [of_series, of_summaries] } else { [of_summaries, of_series] };
    requests.extend(kinds.concat().into_iter().map(plain));
    requests.extend(elements(sweep));
    requests
}

/// The stages or ages in one panel, if they are stored and no other figure has room for them.
fn elements(sweep: Sweep) -> Option<Request> {
    let elements = sweep.stored_variables().into_iter().filter(is_element);
    let y: Vec<String> = elements.map(|variable| variable.name).collect();
    let are_shown = sweep.variables(&[], 9).iter().any(is_element);
    let suits = !are_shown && (2..=12).contains(&y.len()) && sweep.design.runs() <= FEW_CELLS;
    suits.then(|| Request { y, colour: Some("variable".to_owned()), ..plain(Kind::Paths) })
}

fn plain(kind: Kind) -> Request {
    Request { kind, ..Request::default() }
}

/// The name and length of each axis along which one number changes, the longest first.
fn numeric_axes(sweep: Sweep) -> Vec<(String, u64)> {
    let axes = Roles::new(sweep.design, &Request::default()).numeric_axes().into_iter();
    let describe = |axis: usize| {
        let column = Dimension::of_axes(sweep.design, vec![axis], Excess::Pick(1)).column()?;
        Some((column.name.clone(), sweep.design.axes[axis].len))
    };
    axes.filter_map(describe).collect()
}

fn of_analysis(sweep: Sweep, analysis: &Analysis) -> Vec<Request> {
    match analysis {
        Analysis::Sensitivity { .. } => {
            let along = numeric_axes(sweep).into_iter().find(|&(_, len)| len >= 3);
            let along =
                along.map(|(name, _)| Request { x: Some(name), ..plain(Kind::Sensitivity) });
            along.into_iter().chain([plain(Kind::Sensitivity)]).collect()
        }
        Analysis::Projection => vec![plain(Kind::Projection)],
        Analysis::Concealment => vec![plain(Kind::Concealment)],
        Analysis::Quantiles { .. } => vec![plain(Kind::Fan)],
        Analysis::Risk { .. } => vec![plain(Kind::Risk)],
        Analysis::Refit { .. } => vec![plain(Kind::Refit)],
    }
}

fn of_summaries(sweep: Sweep) -> Vec<Kind> {
    let (design, axes) = (sweep.design, numeric_axes(sweep));
    if sweep.scenario.setup.summaries.is_empty() {
        return Vec::new();
    }
    let is_long = |index: usize, least| axes.get(index).is_some_and(|&(_, len)| len >= least);
    let has_equilibria = sweep
        .any_summary(&["eq_ssb", "eq_spawners"])
        .and(sweep.summary("eq_recruitment"))
        .is_some();
    let along_effort = axes.first().is_some_and(|(name, len)| name == "effort" && *len >= 10);
    let has_pairs = matches!(sweep.stock_and_recruits(), (Some(_), Some(_)));
    let has_series = !sweep.scenario.setup.series.is_empty();
    let is_long_list = axes.is_empty() && design.axes.iter().any(|axis| axis.len > 16);
    let choices = [
        (Kind::Heatmap, is_long(1, 4)),
        (Kind::Recruitment, has_equilibria && along_effort && !has_pairs),
        (Kind::Summary, design.cells() > 1 && !is_long_list && (design.runs() > 4 || !has_series)),
        (
            Kind::Scatter,
            is_long_list
                || ((design.samples() >= 100 || (design.samples() > 1 && !has_series))
                    && design.cells() <= 4),
        ),
        (Kind::Histogram, design.runs_per_cell() >= RUNS_FOR_A_FAN && design.cells() <= 4),
    ];
    chosen(&choices)
}

fn of_series(sweep: Sweep) -> Vec<Kind> {
    let (scenario, axes) = (sweep.scenario, numeric_axes(sweep));
    if scenario.setup.series.is_empty() {
        return Vec::new();
    }
    let parameters = &scenario.setup.parameters;
    let is_noisy = parameters.may_be_nonzero("noise");
    let is_forced = parameters.is_set("effort_profile");
    let is_fine = axes.first().is_some_and(|&(_, len)| len >= 30);
    let bifurcates = sweep.is_yearly()
        && is_fine
        && scenario.setup.times.burn_in > 0.0
        && !is_noisy
        && !is_forced;
    let fans = is_noisy && scenario.series_runs_per_cell() >= RUNS_FOR_A_FAN;
    let has_pairs = matches!(sweep.stock_and_recruits(), (Some(_), Some(_)));
    let choices = [
        (Kind::Bifurcation, bifurcates),
        // Under changing effort, the yearly model's question is the shape of its loop.
        (Kind::Recruitment, has_pairs && sweep.is_yearly() && is_forced),
        (Kind::Fan, fans),
        (Kind::Paths, !fans),
        (Kind::Recruitment, has_pairs && !(sweep.is_yearly() && is_forced)),
    ];
    chosen(&choices)
}

fn chosen(choices: &[(Kind, bool)]) -> Vec<Kind> {
    choices.iter().filter(|(_, suits)| *suits).map(|&(kind, _)| kind).collect()
}
