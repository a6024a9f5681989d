//! Warns of a valid scenario whose numbers would not mean what its author most likely thinks.

use crate::models::{Clock, Interpolation, Kind, Schedule, Setup, Source, Statistic};

/// The output times that a statistic needs in each piece of a repeating schedule.
const TIMES_A_PIECE: f64 = 5.0;

pub fn of(setup: &Setup) -> Vec<String> {
    let parameters = &setup.parameters;
    let idle = setup.model.idle_parameters(parameters).into_iter();
    let mut cautions: Vec<String> = (idle.filter(|(name, _)| parameters.is_swept(name)))
        .map(|(name, reason)| format!("`{name}` is swept, but has no effect: {reason}"))
        .collect();

    if setup.summaries.iter().any(|summary| summary.quantity.name.starts_with("eq_")) {
        let declared = setup.model.parameters().iter();
        for swept in
            declared.filter(|each| each.kind == Kind::Schedule && parameters.is_swept(each.name))
        {
            let name = swept.name;
            cautions.push(format!(
                "`{name}` is swept, but the `eq_` summaries leave schedules out; `mean_` or `final_` ones show its effect"
            ));
        }
    }
    cautions.extend(parameters.schedules.iter().find_map(|schedule| aliasing(setup, schedule)));
    cautions
}

/// A schedule that changes between the times at which it is looked at.
fn aliasing(setup: &Setup, schedule: &Schedule) -> Option<String> {
    let (shortest, step) = (shortest_piece(schedule, setup.times.end)?, setup.times.step);
    let is_yearly = matches!(setup.model.clock(), Clock::Yearly { .. });
    if is_yearly && shortest < 1.0 {
        return Some(format!(
            "a schedule has a piece only {shortest:.3} long, but this model reads it once, at the start of each \
             year; give each year's mean"
        ));
    }
    let enough = if schedule.period.is_some() { shortest / TIMES_A_PIECE } else { shortest };
    let enough = if is_yearly { enough.max(1.0).floor() } else { enough };
    let over_time =
        |source| matches!(source, Source::Statistic(statistic, _) if statistic != Statistic::Final);
    let name = &setup.summaries.iter().find(|summary| over_time(summary.source))?.quantity.name;
    (step > enough * (1.0 + 1e-9)).then(|| {
        format!(
            "`{name}` is taken over the output times, {step} apart, which are too few to follow a schedule with a \
             piece only {shortest:.3} long; set `time.step` to {enough:.1e} or less"
        )
    })
}

/// Among the pieces that output times can miss: all of a repeating schedule's, or else its steps.
fn shortest_piece(schedule: &Schedule, end: f64) -> Option<f64> {
    let mut breaks: Vec<f64> = schedule.points.iter().map(|&(time, _)| time).collect();
    match schedule.period {
        _ if breaks.len() < 2 => return None,
        Some(period) => breaks.push(breaks[0] + period),
        None if schedule.interpolation == Interpolation::Steps => {
            breaks.retain(|&time| time <= end)
        }
        None => return None,
    }
    breaks.windows(2).map(|pair| pair[1] - pair[0]).filter(|&length| length > 0.0).reduce(f64::min)
}

#[cfg(test)]
mod tests {
    use crate::scenario::Scenario;

    fn warnings(keys: &str) -> String {
        Scenario::from_text(&format!("{{{keys}}}"), "t.yaml", "".as_ref(), &[])
            .unwrap()
            .warnings
            .join("\n")
    }

    const SEASON: &str = "{steps: [[0, 4], [0.25, 0]], period: 1}";

    #[test]
    fn output_times_that_alias_a_season_are_named() {
        let with = |rest: &str| {
            warnings(&format!("model: stage, parameters: {{season: {SEASON}}}, {rest}"))
        };
        assert!(
            with("time: {end: 100}, summaries: [mean_recruitment]")
                .contains("`time.step` to 5.0e-2")
        );
        assert_eq!(with("time: {end: 100, step: 0.05}, summaries: [mean_recruitment]"), "");
        assert_eq!(with("time: {end: 100}, summaries: [final_recruitment]"), "");
        assert!(
            warnings(&format!("model: maury, parameters: {{effort_profile: {SEASON}}}"))
                .contains("once")
        );
    }

    #[test]
    fn a_swept_parameter_without_effect_is_named() {
        assert!(warnings("model: maury, grid: {gamma: [1, 2]}").contains("`gamma` is swept"));
        assert_eq!(warnings("model: maury, grid: {gamma: [1, 2], curve: [ricker, shepherd]}"), "");
        assert!(
            warnings("model: maury, parameters: {weight: 1}, grid: {l_inf: [1, 2]}")
                .contains("`l_inf`")
        );
        assert!(
            warnings("model: stage, grid: {season: [1, 2]}, summaries: [eq_x0]")
                .contains("leave schedules out")
        );
    }

    #[test]
    fn a_default_beside_an_age_table_is_named() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(
            folder.path().join("ages.csv"),
            "age,fishing_mortality\n1,1\n2,1\n3,1\n4,1\n",
        )
        .unwrap();
        let text = "{model: maury, parameters: {age_table: ages.csv}}";
        let warnings = Scenario::from_text(text, "t.yaml", folder.path(), &[]).unwrap().warnings;
        assert!(
            warnings.len() == 2
                && warnings[0].contains("`maturity`")
                && warnings[1].contains("`weight`")
        );
    }
}
