//! What the terminal and the report say of the reference points.

use super::{
    lines::{CurveCells, moving_columns},
    options::ReferencePoints,
    points::{F_MSY, F_P05, POINTS, PointEstimates},
};
use crate::{
    analyses::shared::{
        rows::{Field, Rows, Usage},
        wording::{figure, interval, settings, shown_frame},
    },
    design::Design,
    figures::data::spread,
    store::Frame,
    words,
};

const CURVES_SHOWN: usize = 12;
const NOTES_SHOWN: usize = 4;
/// The points that fit on one line of the terminal.
const MAIN_POINTS: [usize; 6] = [0, 1, 2, 3, 7, 8];
const ICES: &str = "ICES reads FMSY and its range with advice noise and no trigger, Fp05 with both, \
    and Flim with neither. It then caps FMSY and `f_upper` at Fp05. No cap is applied here.";

/// "b_trigger = 0", or nothing if there is only one curve.
pub fn curve_name(design: &Design, options: &ReferencePoints, line: &CurveCells) -> String {
    match options.lines.len() {
        1 => String::new(),
        _ => settings(design, line[0].1, &design.columns[options.column].name),
    }
}

pub fn headline(design: &Design, options: &ReferencePoints, found: &[PointEstimates]) -> String {
    let show = |value: f64| words::digits(value, 3);
    let phrase = |name: &str, point: usize| {
        let mut known: Vec<_> =
            found.iter().map(|found| found.estimates[point]).zip(&options.lines).collect();
        known.retain(|(estimate, _)| estimate.value.is_finite());
        known.sort_by(|left, right| left.0.value.total_cmp(&right.0.value));
        let at = |line| format!(" ({})", curve_name(design, options, line));
        let phrase = match known[..] {
            [] => return format!("{name} was not found"),
            [(only, _)] if found.len() == 1 => {
                format!("is {}{}", show(only.value), interval(only, show))
            }
            [(only, line)] => format!("is {}{}", show(only.value), at(line)),
            [(least, _), .., (greatest, _)] if show(least.value) == show(greatest.value) => {
                format!("is {}", show(least.value))
            }
            [(least, low), .., (greatest, high)] => {
                format!(
                    "ranges from {}{} to {}{}",
                    show(least.value),
                    at(low),
                    show(greatest.value),
                    at(high)
                )
            }
        };
        let missing = match found.len() - known.len() {
            0 => String::new(),
            missing => format!(", but was not found on {missing} of the {} curves", found.len()),
        };
        format!("{name} {phrase}{missing}")
    };
    match options.limit {
        None => format!("{}.", phrase("FMSY", F_MSY)),
        Some(limit) => format!(
            "{}. {}. Fp05 is the F at which the risk of {} under {} reaches 5%.",
            phrase("FMSY", F_MSY),
            phrase("Fp05", F_P05),
            options.spawners.name,
            figure(limit)
        ),
    }
}

/// The table for the terminal, and the notes under it.
pub fn table(
    design: &Design,
    options: &ReferencePoints,
    found: &[PointEstimates],
) -> (Frame, Vec<String>) {
    let shown: Vec<(&CurveCells, &PointEstimates)> = spread(found.len() as u64, CURVES_SHOWN)
        .into_iter()
        .map(|curve| (&options.lines[curve as usize], &found[curve as usize]))
        .collect();
    let mut table = if let [(line, found)] = shown[..] {
        let mut fields = vec![Field::text("point", "", &POINTS.map(|point| point.0))];
        fields.extend(Field::estimate("value", "the estimate"));
        let mut rows = Rows::default();
        for (point, estimate) in found.estimates.iter().enumerate() {
            rows.push([point as f64].into_iter().chain(estimate.triple()), Usage::default());
        }
        shown_frame(design, &fields, &[(line[0].1, rows)])
    } else {
        let fields = MAIN_POINTS.map(|point| Field::number(POINTS[point].0, POINTS[point].1));
        let row = |&(line, found): &(&CurveCells, &PointEstimates)| {
            (
                line[0].1,
                Rows::one(MAIN_POINTS.map(|point| found.estimates[point].value), Usage::default()),
            )
        };
        shown_frame(design, &fields, &Vec::from_iter(shown.iter().map(row)))
    };
    let moving = moving_columns(design, &options.lines);
    table.columns.retain(|column| !moving.contains(&&*column.name));

    let note = |&(line, found): &(&CurveCells, &PointEstimates)| {
        let place = match curve_name(design, options, line) {
            name if name.is_empty() => "Note".to_owned(),
            name => format!("For {name}"),
        };
        (!found.notes.is_empty()).then(|| format!("{place}: {}.", found.notes.join("; ")))
    };
    let mut notes: Vec<String> = shown.iter().filter_map(note).take(NOTES_SHOWN).collect();
    if shown.len() < found.len() {
        notes.push(format!("{} of the {} curves are shown.", shown.len(), found.len()));
    }
    notes.push(format!(
        "F is `{}`, and yield is the {} of `{}`. {ICES}",
        design.columns[options.column].name,
        options.statistic(),
        options.yields.name
    ));
    (table, notes)
}
