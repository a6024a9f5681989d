//! The lines that put a fitted curve into a `maury` scenario.

use super::{Errors, Method, Outcome, series::Series, single::Fit};
use crate::{models::curves::Curve, table::quoted, words::digits};

/// Enough for a dome that comes down just past the largest stock.
const DIGITS: usize = 8;

impl Outcome {
    pub(super) fn parameter_lines(&self, fit: &Fit, series: &Series) -> String {
        let [stock, recruits] = self.labels.each_ref().map(|label| quoted(label));
        let (factor, noise) = self.mean_and_noise(fit, series);
        if !(fit.estimate.a * factor).is_normal() {
            return "The scatter is too wide for this curve to be put in a scenario.".to_owned();
        }
        let mut lines = Vec::new();
        let mut line = |key: &str, value: String, comment: &str| {
            let setting = format!("  {key}: {value}");
            lines.push(if comment.is_empty() {
                setting
            } else {
                format!("{setting:<34}# {comment}")
            });
        };
        line("curve", fit.curve.name().to_owned(), fit.curve.equation());
        line("density", "ssb".to_owned(), "the stock that was fitted, not total biomass");
        let fitted = digits(fit.estimate.a, 6);
        let correction =
            format!("the mean curve's, as the model needs: {fitted} × {}", digits(factor, 5));
        line(
            "a",
            digits(fit.estimate.a * factor, DIGITS),
            if digits(factor, DIGITS) == "1" { "" } else { &correction },
        );
        line("b", digits(fit.estimate.b, DIGITS), "");
        if fit.curve.has_gamma() {
            line("gamma", digits(fit.estimate.gamma, DIGITS), "");
        }
        if self.request.lag > 0 {
            line("recruitment_lag", self.request.lag.to_string(), "");
        }
        if !fit.is_exact {
            let comment = if self.request.errors == Errors::Normal {
                "lognormal, with the scatter of the residuals"
            } else {
                ""
            };
            line("noise_form", "recruitment".to_owned(), "");
            line("noise", digits(noise, 4), comment);
        }
        if fit.autocorrelation.abs() < 0.995 && series.years.is_some() {
            line("noise_autocorrelation", format!("{:.2}", fit.autocorrelation), "");
        }
        format!(
            "# For a `maury` scenario. Start its age table at the age at which {recruits} is counted,\n\
             # with weights such that {recruits} × weight is in the unit of {stock}.\n\
             parameters:\n{}",
            lines.join("\n")
        )
    }

    /// What turns the fitted curve into the mean, and the σ of lognormal noise around it.
    ///
    /// The model's noise has mean 1, so a median curve in its place would lose exp(σ²/2) of the recruits.
    fn mean_and_noise(&self, fit: &Fit, series: &Series) -> (f64, f64) {
        let relation = fit.estimate.of(fit.curve);
        let expected = || series.stock.iter().map(|&stock| relation.recruits(stock));
        let count = series.stock.len() as f64;
        let factor = match (self.request.method, self.request.errors) {
            (Method::LeastSquares, Errors::Lognormal) => (fit.sigma * fit.sigma / 2.0).exp(),
            (Method::Direct, _) if fit.curve != Curve::Parabola => {
                series.recruits.iter().sum::<f64>() / expected().sum::<f64>()
            }
            _ => 1.0,
        };
        let noise = match self.request.errors {
            // The direct methods leave residuals whose mean is not zero.
            Errors::Lognormal => {
                let mean = fit.residuals.iter().sum::<f64>() / count;
                fit.sigma * (1.0 - count * mean * mean / fit.rss).max(0.0).sqrt()
            }
            Errors::Normal => {
                let mean_square =
                    expected().map(|recruits| recruits * recruits).sum::<f64>() / count;
                (fit.sigma * fit.sigma / mean_square).ln_1p().sqrt()
            }
        };
        (factor, noise)
    }
}
