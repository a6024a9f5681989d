//! The fits in words.

use super::{
    Errors, Group, Method, Outcome, Request, Status,
    series::Series,
    single::{Fit, Fitted},
    solver::{Limit, MAX_GAMMA},
};
use crate::{
    models::curves::{Curve, properties::Relation},
    store::{Column, Frame},
    table::{count, quoted},
    words::digits,
};

/// What to show of one group.
pub struct Account {
    pub heading: String,
    pub table: Frame,
    /// Each to be set apart from the others.
    pub paragraphs: Vec<String>,
}

fn number(value: f64) -> String {
    digits(value, 6)
}

pub fn method(request: &Request, series: &Series) -> String {
    let how = match (request.method, request.errors) {
        (Method::LeastSquares, Errors::Lognormal) => {
            "least squares on ln R, which gives the median"
        }
        (Method::LeastSquares, Errors::Normal) => "least squares on R, which gives the mean",
        (Method::Direct, _) => "Ricker's direct regressions",
        (Method::DirectMean, _) => "Ricker's direct regressions, scaled to the arithmetic mean",
    };
    let years = match series.years.as_deref() {
        Some([first, .., last]) => format!(", stocks of {first} to {last}"),
        _ => String::new(),
    };
    format!("{}{years}, lag {}; {how}.", count(series.stock.len(), "pair"), request.lag)
}

/// What a reader must know before using a fit.
pub fn caveat(fit: &Fit, series: &Series) -> Option<String> {
    if let Some((_, reason)) = &series.refusal {
        return Some(reason.clone());
    }
    Some(match (fit.status, fit.limit) {
        (_, Some(limit)) => at_limit(fit, limit),
        (Status::TooFewPoints, _) => {
            "too few pairs, or too few different stocks, for its parameters".to_owned()
        }
        (Status::NotConverged, _) => {
            "the search did not settle, so no parameters are given".to_owned()
        }
        (Status::OutOfRange, _) => {
            "a or b is too large or small to write down; use units in which the stock is nearer 1"
                .to_owned()
        }
        _ if fit.rss.is_infinite() => {
            "it gives no recruits at an observed stock, which lognormal errors rule out".to_owned()
        }
        _ if fit.is_exact => {
            "it passes through every point, so its likelihood only reflects rounding".to_owned()
        }
        _ => return loose_ends(fit),
    })
}

fn at_limit(fit: &Fit, limit: Limit) -> String {
    let exponent = match fit.fitted {
        Some(Fitted::LeastSquares(solution)) => solution.exponent(),
        _ => None,
    };
    let (shape, runaways) = match limit {
        Limit::Line => {
            let a = number(fit.estimate.a);
            return format!(
                "b = 0 is the least allowed: the fit is the line R = {a} S, with no density dependence"
            );
        }
        Limit::RisingPower => {
            let (a, gamma) = (number(fit.estimate.a), number(fit.estimate.gamma));
            return format!(
                "b = 0 is the least allowed: the fit is R = {a} S^{gamma}, which never levels off"
            );
        }
        Limit::Plateau => (format!("a plateau at R = {}", number(fit.plateau)), "a and b"),
        Limit::Power => {
            let exponent = exponent.map(|exponent| format!(", S^{}", digits(exponent, 3)));
            (format!("a power of the stock{}", exponent.unwrap_or_default()), "a and b")
        }
        Limit::Step if fit.curve == Curve::Schnute => {
            ("a cliff at the largest stocks".to_owned(), "γ")
        }
        Limit::Step => (format!("a step (γ of {MAX_GAMMA} or more)"), "γ"),
        Limit::Spike => ("a spike at the smallest stocks".to_owned(), "a and b"),
    };
    if fit.on_ridge {
        format!("a flat ridge: {shape} fits about as well, so the data do not determine {runaways}")
    } else {
        format!(
            "the fit runs to {shape}, as {runaways} {} without limit",
            if runaways == "γ" { "grows" } else { "grow" }
        )
    }
}

fn loose_ends(fit: &Fit) -> Option<String> {
    let [low, high] = fit.interval;
    let open = [("a", high.a), ("b", high.b), ("γ", high.gamma - low.gamma)];
    let open: Vec<&str> =
        open.iter().filter(|(_, end)| end.is_infinite()).map(|&(name, _)| name).collect();
    let mut parts = Vec::new();
    if !open.is_empty() {
        parts.push(format!(
            "weakly determined: the 95% interval has no end for {}",
            open.join(", ")
        ));
    }
    if low.b == 0.0 {
        parts.push(
            "the 95% interval of b reaches 0, so the data may hold no density dependence"
                .to_owned(),
        );
    }
    (!parts.is_empty()).then(|| parts.join("; "))
}

impl Outcome {
    /// `None` for a group that could not be fitted: the warnings say why.
    pub fn account(&self, group: &Group) -> Option<Account> {
        let Group { series, fits, .. } = group;
        if series.refusal.is_some() {
            return None;
        }
        let [stock, recruits] = self.labels.each_ref().map(|label| quoted(label));
        let name =
            series.name.as_ref().map(|name| format!("{}: ", quoted(name))).unwrap_or_default();
        let heading =
            format!("{name}R is {recruits} and S is {stock}\n{}", method(&self.request, series));

        let mut table =
            self.frame_of(group).select(&["curve", "equation", "a", "b", "gamma", "sigma"]);
        table.columns.retain(|column| {
            column.name != "gamma" || fits.iter().any(|fit| fit.curve.has_gamma())
        });
        let deltas = fits.iter().map(|fit| (fit.delta_aicc * 100.0).round() / 100.0);
        table.push(Column::numbers("delta_aicc", "", deltas));
        table.push(Column::texts(
            "status",
            "",
            fits.iter().map(|fit| fit.status.name().to_owned()),
        ));

        let caveats = fits
            .iter()
            .filter_map(|fit| Some(format!("  {}: {}", fit.curve.name(), caveat(fit, series)?)));
        let mut paragraphs = vec![caveats.collect::<Vec<_>>().join("\n")];
        match group.best_estimate() {
            Some(best) => paragraphs.extend([self.portrait(best, group), self.parameter_lines(best, series)]),
            None => paragraphs.push("No curve has parameters that these data determine, so there are none to put in a scenario.".to_owned()),
        }
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        Some(Account { heading, table, paragraphs })
    }

    fn portrait(&self, fit: &Fit, group: &Group) -> String {
        let title = match group.fits.len() {
            1 => "Fitted",
            _ if fit.aicc.is_nan() => "Closest, with too few pairs for AICc",
            _ if fit.delta_aicc < 1e-6 => "Best by AICc",
            _ => "Best by AICc of the curves that are `ok`",
        };
        let mut lines = vec![format!("{title}: {}, {}", fit.curve.name(), fit.curve.equation())];
        let [low, high] = fit.interval;
        let estimate = fit.estimate;
        for (name, value, ends) in [
            ("a", estimate.a, [low.a, high.a]),
            ("b", estimate.b, [low.b, high.b]),
            ("γ", estimate.gamma, [low.gamma, high.gamma]),
        ] {
            let [from, to] = ends
                .map(|end| if end.is_finite() { digits(end, 4) } else { "no limit".to_owned() });
            let interval =
                if ends[0].is_nan() { String::new() } else { format!(" (95%: {from} to {to})") };
            lines
                .extend(value.is_finite().then(|| format!("{name} = {}{interval}", number(value))));
        }
        lines.extend(properties(estimate.of(fit.curve), self.request.replacement_slope()));
        if fit.autocorrelation.is_finite() {
            let beyond_chance = fit.autocorrelation * (fit.residuals.len() as f64).sqrt() > 1.96;
            let warning = if beyond_chance {
                ", beyond chance: the intervals and AICc overstate the evidence"
            } else {
                ""
            };
            lines.push(format!("autocorrelation of residuals {:.2}{warning}", fit.autocorrelation));
        }
        let rivals = |within: std::ops::Range<f64>| {
            let is_rival = |other: &&Fit| {
                other.curve != fit.curve && within.contains(&(other.aicc - fit.aicc))
            };
            let names = group.fits.iter().filter(is_rival).map(|other| other.curve.name());
            Some(names.collect::<Vec<_>>().join(", ")).filter(|names| !names.is_empty())
        };
        lines.extend(rivals(f64::NEG_INFINITY..-2.0).map(|names| {
            format!("the data favour {names} over it (by over 2 in AICc), but give no ordinary estimate there")
        }));
        lines.extend(
            rivals(-2.0..2.0).map(|names| {
                format!("the data do not favour it over {names} (by 2 or more in AICc)")
            }),
        );
        lines.join("\n  ")
    }
}

fn properties(relation: Relation, replacement: f64) -> Vec<String> {
    let mut lines = vec![match relation.maximum() {
        Some(peak) if peak.stock.is_finite() => {
            format!("greatest recruitment {} at S = {}", number(peak.recruits), number(peak.stock))
        }
        Some(peak) => format!("recruitment levels off at {}", number(peak.recruits)),
        None => "recruitment rises without limit".to_owned(),
    }];
    let written = |with_replacement: bool| {
        let forms = relation.other_forms(replacement).into_iter();
        forms.filter(move |form| form.uses_replacement == with_replacement).map(move |form| {
            let values: Vec<String> = form
                .values
                .iter()
                .map(|(name, value)| format!("{name} = {}", number(*value)))
                .collect();
            format!(
                "{}also {}, with {}",
                if with_replacement { "  " } else { "" },
                form.equation,
                values.join(", ")
            )
        })
    };
    lines.extend(written(false));
    lines.push(match replacement {
        1.0 => "against the replacement line R = S (set --replacement if their units differ):"
            .to_owned(),
        slope => format!("against the replacement line R = k S, with k = {}:", number(slope)),
    });
    let equilibria = relation.equilibria(replacement).into_iter().map(|equilibrium| {
        format!(
            "{} ({})",
            number(equilibrium.stock),
            if equilibrium.stable { "stable" } else { "unstable" }
        )
    });
    lines.push(format!("  equilibria at S = {}", equilibria.collect::<Vec<_>>().join(", ")));
    if let Some(surplus) = relation.greatest_surplus(replacement) {
        lines.push(format!(
            "  greatest surplus {} at S = {}",
            number(surplus.recruits),
            number(surplus.stock)
        ));
    }
    lines.extend(written(true));
    lines
}
