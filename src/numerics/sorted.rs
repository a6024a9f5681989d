//! Statistics of values that are in rising order. Each is NaN if there are none.

/// Interpolated as NumPy and R do by default.
pub fn quantile(sorted: &[f64], level: f64) -> f64 {
    let place = level * sorted.len().saturating_sub(1) as f64;
    match (sorted.get(place.floor() as usize), sorted.get(place.ceil() as usize)) {
        (Some(below), Some(above)) => below + (above - below) * place.fract(),
        _ => f64::NAN,
    }
}

pub fn commonest(sorted: &[f64]) -> f64 {
    let alike = sorted.chunk_by(|left, right| left == right).max_by_key(|alike| alike.len());
    alike.map_or(f64::NAN, |alike| alike[0])
}
