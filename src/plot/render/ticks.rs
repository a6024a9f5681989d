//! Ticks at round values, as many as have room for their labels.

use super::{canvas::Rect, font::Style};
use crate::plot::{
    axis::Axis,
    figure::Panel,
    numbers::{power_of_ten, rounded},
};

const NAME_WIDTH: f64 = 190.0;

/// A tick with no label is a minor one.
#[derive(Debug, Clone)]
pub struct Tick {
    /// How far along the axis it lies.
    pub share: f64,
    /// A name may take several lines.
    pub label: String,
    /// Whether the label reads upwards, for want of room.
    pub is_upright: bool,
}

impl Tick {
    pub fn lines(&self) -> Vec<String> {
        self.label.lines().map(str::to_owned).collect()
    }

    pub fn width(&self) -> f64 {
        self.label.lines().map(|line| Style::SMALL.width(line)).fold(0.0, f64::max)
    }

    /// How far the label reaches below a horizontal axis.
    pub fn depth(&self) -> f64 {
        let lines = self.label.lines().count() as f64;
        if self.is_upright { self.width() + 3.0 } else { lines * Style::SMALL.line_height() }
    }
}

/// The ticks of an axis that is `length` pixels long.
pub fn ticks(axis: &Axis, length: f64, horizontal: bool) -> Vec<Tick> {
    let (from, to) = axis.range.unwrap_or((1.0, 10.0));
    let (low, high) = (from.min(to), from.max(to));
    let place = |values: Vec<(f64, String)>| -> Vec<Tick> {
        let ticks = values.into_iter().map(|(value, label)| Tick {
            share: axis.share(value),
            label,
            is_upright: false,
        });
        ticks.filter(|tick| (-1e-9..=1.0 + 1e-9).contains(&tick.share)).collect()
    };
    let fits = |ticks: &Vec<Tick>| {
        let room =
            |tick: &Tick| if horizontal && !tick.is_upright { tick.width() + 9.0 } else { 13.0 };
        let labelled: Vec<&Tick> = ticks.iter().filter(|tick| !tick.label.is_empty()).collect();
        labelled.windows(2).all(|pair| {
            (pair[1].share - pair[0].share).abs() * length >= (room(pair[0]) + room(pair[1])) / 2.0
        })
    };
    let most = (length / if horizontal { 55.0 } else { 38.0 }).clamp(4.0, 7.0) as usize;
    let found = if !axis.names.is_empty() {
        let room = length / axis.names.len() as f64 - 10.0;
        let level = place(named(&axis.names, 1, (room, 4)));
        let is_whole = |tick: &Tick| !tick.label.contains('…');
        if horizontal && level.iter().all(is_whole) {
            return level;
        }
        let single_lines = |stride| {
            let ticks = place(named(&axis.names, stride, (NAME_WIDTH, 1))).into_iter();
            ticks.map(|tick| Tick { is_upright: horizontal, ..tick }).collect()
        };
        (1..=axis.names.len()).map(single_lines).find(fits)
    } else if axis.log && high / low >= 8.0 {
        let decades = high.log10() - low.log10();
        let strides = [0, 1, 2, 3, 5, 10, 20, 50, 100, 200].into_iter();
        let strides = strides.filter(|&stride| decades <= (f64::from(stride) * 9.0).max(2.0));
        strides.map(|stride| place(logarithmic(low, high, stride))).find(fits)
    } else {
        (1..=most).rev().map(|count| place(linear(low, high, count, axis.whole))).find(fits)
    };
    found.unwrap_or_default()
}

fn named(names: &[String], stride: usize, (width, lines): (f64, usize)) -> Vec<(f64, String)> {
    let kept = names.iter().enumerate().step_by(stride);
    kept.map(|(index, name)| (index as f64, Style::SMALL.wrap(name, width, lines).join("\n")))
        .collect()
}

/// The step of 1, 2, 2.5 or 5 times a power of ten that is nearest, by ratio, to `wanted`.
fn round_step(wanted: f64, whole: bool) -> f64 {
    let wanted = if whole { wanted.max(1.0) } else { wanted };
    let power = 10f64.powf(wanted.log10().floor());
    let distance = |step: &f64| (step / wanted).ln().abs();
    let steps = [1.0, 2.0, 2.5, 5.0, 10.0].map(|multiple| multiple * power);
    let steps = steps.into_iter().filter(|step| !whole || step.fract() == 0.0);
    steps.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(wanted)
}

fn linear(low: f64, high: f64, count: usize, whole: bool) -> Vec<(f64, String)> {
    let step = round_step((high / 2.0 - low / 2.0) / count as f64 * 2.0, whole);
    let size = low.abs().max(high.abs());
    let step_text = format!("{step:.1e}");
    let (mantissa, exponent) = step_text.split_once('e').unwrap_or(("1.0", "0"));
    let last_place = exponent.parse().unwrap_or(0) - i32::from(!mantissa.ends_with('0'));
    let label = |value: f64| {
        if (1e-3..1e7).contains(&size) {
            let text = crate::words::grouped(&format!("{value:.*}", (-last_place).max(0) as usize));
            // Four digits read well enough without a comma, and may be a year.
            if size < 1e4 { text.replace(',', "") } else { text }
        } else {
            let digits = (size.log10().floor() as i32 - last_place).max(0) as usize;
            power_of_ten(&format!("{value:.digits$e}"))
        }
    };
    let first = (low / step - 1e-9).ceil();
    let values = (0..=2 * count + 2).map(|index| (first + index as f64) * step + 0.0);
    values.map(|value| (value, label(value))).collect()
}

/// Labels every `stride`th power of ten, or with a stride of 0 also its multiples 2 and 5.
fn logarithmic(low: f64, high: f64, stride: i32) -> Vec<(f64, String)> {
    let is_plain = low >= 5e-4 && high < 1e6;
    let label =
        |value| if is_plain { rounded(value, 1) } else { power_of_ten(&format!("{value:.0e}")) };
    let powers = low.log10().floor() as i32..=high.log10().ceil() as i32;
    let mut ticks = Vec::new();
    for power in powers.filter(|power| stride <= 5 || power % stride == 0) {
        for multiple in 1..if stride <= 1 { 10 } else { 2 } {
            let value = f64::from(multiple) * 10f64.powf(f64::from(power));
            let is_labelled = match stride {
                0 => [1, 2, 5].contains(&multiple),
                _ => multiple == 1 && power % stride == 0,
            };
            ticks.push((value, if is_labelled { label(value) } else { String::new() }));
        }
    }
    ticks
}

/// The report draws a panel with three axes itself, and needs its ticks as data.
pub fn place_ticks_in_space(panel: &mut Panel, frame: Rect) {
    let Some(space) = &mut panel.space else { return };
    let length = 0.5 * frame.width.min(frame.height);
    space.ticks = [&panel.x, &panel.y, &space.z].map(|axis| {
        let major = ticks(axis, length, false).into_iter().filter(|tick| !tick.label.is_empty());
        major.map(|tick| (tick.share, tick.label)).collect()
    });
}

pub fn widest(ticks: &[Tick]) -> f64 {
    ticks.iter().map(Tick::width).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn labels(axis: Axis, length: f64) -> Vec<String> {
        let labels = ticks(&axis, length, true).into_iter().map(|tick| tick.label);
        labels.filter(|label| !label.is_empty()).collect()
    }

    #[test]
    fn labels_are_round_and_alike() {
        let axis = || Axis::new("");
        assert_eq!(
            labels(axis().range(-0.04, 1.04), 220.0),
            ["0.00", "0.25", "0.50", "0.75", "1.00"]
        );
        assert_eq!(labels(axis().range(0.0, 21_000.0), 140.0), ["0", "10,000", "20,000"]);
        assert_eq!(labels(axis().log(true).range(1e-3, 1.0), 300.0), ["0.001", "0.01", "0.1", "1"]);
        assert_eq!(
            labels(axis().log(true).range(1e-9, 1e-6), 300.0),
            ["10⁻⁹", "10⁻⁸", "10⁻⁷", "10⁻⁶"]
        );
    }

    #[test]
    fn years_are_whole_and_have_no_comma() {
        let years = |from, to| labels(Axis::new("").whole(true).range(from, to), 600.0);
        assert_eq!(years(2024.9, 2027.1), ["2025", "2026", "2027"]);
        assert!(years(2024.4, 2040.6).iter().all(|year| year.parse::<u32>().is_ok()));
    }

    #[test]
    fn names_that_do_not_fit_side_by_side_stand_upright_and_none_is_lost() {
        let names: Vec<String> = (0..12).map(|case| format!("Precautionary {case}")).collect();
        let axis = Axis::new("").names(names.clone()).range(-0.5, 11.5);
        assert_eq!(labels(axis.clone(), 300.0), names);
        assert!(ticks(&axis, 300.0, true).iter().all(|tick| tick.is_upright));
        assert!(ticks(&axis, 1500.0, true).iter().all(|tick| !tick.is_upright));
    }

    fn read(label: &str) -> f64 {
        let plain = |letter: char| match "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == letter)
        {
            Some(digit) => digit.to_string(),
            None => letter.to_string().replace(['−', '⁻'], "-").replace(',', ""),
        };
        let Some(start) = label.find(|letter| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".contains(letter))
        else {
            return label.chars().map(plain).collect::<String>().parse().unwrap();
        };
        let mantissa = label[..start - 2].strip_suffix('×').unwrap_or("1");
        format!("{mantissa}e{}", &label[start..])
            .chars()
            .map(plain)
            .collect::<String>()
            .parse()
            .unwrap()
    }

    proptest! {
        #![proptest_config(crate::numerics::seeded(256))]

        #[test]
        fn each_label_says_the_value_at_its_tick(
            start in -10.0..10.0f64, scale in -30.0..30.0f64, width in -4.0..6.0f64, log: bool,
        ) {
            let low = if log { start.abs() + 0.1 } else { start } * 10f64.powf(scale);
            let axis = Axis::new("").log(log).range(low, low + 10f64.powf(scale + width));
            let mut found = ticks(&axis, 500.0, true);
            found.retain(|tick| !tick.label.is_empty());
            prop_assert!(found.len() >= 2, "{found:?}");
            for tick in found {
                prop_assert!((axis.share(read(&tick.label)) - tick.share).abs() < 1e-6, "{tick:?}");
            }
        }
    }
}
