//! Orders a series' fits by AICc.

use super::{Status, single::Fit};

/// Best first, with each fit's distance from the best and its Akaike weight.
pub fn ranked(mut fits: Vec<Fit>) -> Vec<Fit> {
    let least = fits.iter().map(|fit| fit.aicc).fold(f64::INFINITY, f64::min);
    let support = |fit: &Fit| ((least - fit.aicc) / 2.0).exp();
    let total: f64 = fits.iter().map(support).filter(|support| support.is_finite()).sum();
    for fit in &mut fits {
        fit.delta_aicc = fit.aicc - least;
        fit.weight = support(fit) / total;
    }
    // Curves that have run to the same limit tie, and then keep their order whatever the rounding.
    let rounded =
        |value: f64| if value.is_finite() { (value * 1e6).round() as i64 } else { i64::MAX };
    fits.sort_by_key(|fit| {
        (rounded(fit.delta_aicc), rounded(fit.sigma.ln()), fit.status != Status::Ok)
    });
    fits
}
