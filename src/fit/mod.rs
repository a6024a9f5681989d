//! Fits recruitment curves to a table of stock and recruits.
//!
//! `series` pairs the table's rows, `solver` or `direct` fits one curve to one series, and `ranking`
//! judges the fits. [`run`] does all of that in memory; [`Outcome::save`] writes it down.

mod bootstrap;
mod direct;
mod figure;
mod folder;
mod frame;
mod paste;
mod ranking;
mod request;
mod sample;
mod series;
mod single;
mod solver;
#[cfg(test)]
mod tests;
mod wording;

use rayon::prelude::*;

pub use folder::check_folder;
pub use request::{Errors, Method, Request};
pub use single::{Estimate, Status, quick};

use crate::{Result, models::curves::Curve, table::Table};
use series::Series;
use single::Fit;

/// Every fit that was asked for.
pub struct Outcome {
    request: Request,
    /// The headers of the stock's and the recruits' columns.
    labels: [String; 2],
    pub groups: Vec<Group>,
    pub warnings: Vec<String>,
}

/// One series and its fits, best first.
pub struct Group {
    series: Series,
    fits: Vec<Fit>,
    /// The stem of its figure's files, unless there is nothing to draw.
    figure: Option<String>,
}

pub fn run(table: &Table, request: &Request) -> Result<Outcome> {
    let curves = request.checked_curves()?;
    let mut warnings = table.notes();
    let all = series::select(table, request, &mut warnings)?;
    let figures = figure::names(&all);
    let groups = all.into_par_iter().zip(figures).map(|(series, figure)| {
        let fits = curves.par_iter().map(|&curve| Fit::new(curve, &series, request)).collect();
        request.stop.check()?;
        Ok(Group { fits: ranking::ranked(fits), figure, series })
    });
    let label = |name: &str| table.column(name).map(|column| column.name().to_owned());
    let labels = [label(&request.stock)?, label(&request.recruits)?];
    let groups = groups.collect::<Result<_>>()?;
    Ok(Outcome { request: request.clone(), labels, groups, warnings })
}

impl Group {
    /// The best fit that is an estimate.
    fn best_estimate(&self) -> Option<&Fit> {
        self.fits.iter().find(|fit| fit.status == Status::Ok && fit.rss.is_finite())
    }
}

fn parameter_count(curve: Curve) -> usize {
    2 + usize::from(curve.has_gamma())
}
