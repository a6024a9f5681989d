//! What the user asks of a fit.

use crate::{Error, Result, Stop, models::curves::Curve};

const MAX_RESAMPLES: usize = 1_000_000;
/// Fewer leave too few samples in the tails to place an interval's ends.
const MIN_RESAMPLES: usize = 100;

#[derive(Debug, Clone)]
pub struct Request {
    pub stock: String,
    pub recruits: String,
    /// Without it, a column named `year` is used if there is one.
    pub year: Option<String>,
    /// Years from a stock to its recruits.
    pub lag: u32,
    /// Empty for all that the method can fit.
    pub curves: Vec<Curve>,
    pub errors: Errors,
    pub method: Method,
    /// Pairs of a column and a value. A row must match one value of each column named.
    pub filters: Vec<(String, String)>,
    pub by: Option<String>,
    /// Bootstrap samples; 0 for no intervals.
    pub resamples: usize,
    pub seed: u64,
    /// The recruits that replace one unit of stock. Without it, 1 is assumed.
    pub replacement: Option<f64>,
    pub stop: Stop,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Errors {
    /// Least squares on ln R.
    Lognormal,
    /// Least squares on R.
    Normal,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    LeastSquares,
    /// Ricker's linear regressions.
    Direct,
    /// The same, scaled so that the fitted recruits add up to the observed.
    DirectMean,
}

impl Errors {
    pub const ALL: [Self; 2] = [Self::Lognormal, Self::Normal];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lognormal => "lognormal",
            Self::Normal => "normal",
        }
    }

    pub(super) fn residual(self, observed: f64, fitted: f64) -> f64 {
        match self {
            Self::Lognormal => (observed / fitted).ln(),
            Self::Normal => observed - fitted,
        }
    }
}

impl Method {
    pub const ALL: [Self; 3] = [Self::LeastSquares, Self::Direct, Self::DirectMean];

    pub fn name(self) -> &'static str {
        match self {
            Self::LeastSquares => "least-squares",
            Self::Direct => "direct",
            Self::DirectMean => "direct-mean",
        }
    }

    fn fits(self, curve: Curve) -> bool {
        self == Self::LeastSquares
            || matches!(curve, Curve::Ricker | Curve::BevertonHolt | Curve::Parabola)
    }
}

impl Request {
    /// Every curve, by least squares on ln R, with intervals.
    pub fn new(stock: impl Into<String>, recruits: impl Into<String>) -> Self {
        Self {
            stock: stock.into(),
            recruits: recruits.into(),
            year: None,
            lag: 0,
            curves: Vec::new(),
            errors: Errors::Lognormal,
            method: Method::LeastSquares,
            filters: Vec::new(),
            by: None,
            resamples: 1000,
            seed: 0,
            replacement: None,
            stop: Stop::default(),
        }
    }

    /// The columns that it names, by which a file's header is found.
    pub fn columns(&self) -> Vec<&str> {
        let filters = self.filters.iter().map(|(column, _)| column);
        let named = [&self.stock, &self.recruits].into_iter().chain(&self.year).chain(&self.by);
        named.chain(filters).map(String::as_str).collect()
    }

    /// The curves to fit, each once, if the request makes sense.
    pub(super) fn checked_curves(&self) -> Result<Vec<Curve>> {
        let refuse = |problem: String| Err(Error::Input(problem));
        if self.resamples != 0 && !(MIN_RESAMPLES..=MAX_RESAMPLES).contains(&self.resamples) {
            return refuse(format!(
                "--bootstrap must be from {MIN_RESAMPLES} to {MAX_RESAMPLES}, or 0 for no intervals"
            ));
        }
        if !(self.replacement_slope() > 0.0 && self.replacement_slope().is_finite()) {
            return refuse("--replacement must be a number above 0".to_owned());
        }
        if let Some(curve) = self.curves.iter().find(|&&curve| !self.method.fits(curve)) {
            return refuse(format!(
                "`{}` has no direct method; leave out --method, or ask for `ricker`, \
                 `beverton-holt` or `parabola`",
                curve.name()
            ));
        }
        let wanted = |curve: &Curve| self.curves.is_empty() || self.curves.contains(curve);
        Ok(Curve::ALL.into_iter().filter(wanted).filter(|&curve| self.method.fits(curve)).collect())
    }

    pub(super) fn replacement_slope(&self) -> f64 {
        self.replacement.unwrap_or(1.0)
    }

    /// Whether the fits take the logarithm or the inverse of the data.
    pub(super) fn needs_positive_values(&self) -> bool {
        let only_parabola =
            !self.curves.is_empty() && self.curves.iter().all(|&curve| curve == Curve::Parabola);
        self.errors == Errors::Lognormal || (self.method != Method::LeastSquares && !only_parabola)
    }
}
