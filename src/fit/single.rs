//! One curve fitted to one series, with only as much claimed as the data show.

use super::{
    Errors, Method, Request, bootstrap,
    direct::{self, Direct},
    parameter_count,
    sample::Sample,
    series::Series,
    solver::{Limit, ROUNDING, Search, Solution},
};
use crate::models::curves::{Curve, properties::Relation};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Estimate {
    pub a: f64,
    pub b: f64,
    /// NaN for a curve that has none.
    pub gamma: f64,
}

impl Estimate {
    pub(super) const UNKNOWN: Self = Self { a: f64::NAN, b: f64::NAN, gamma: f64::NAN };

    pub(super) fn of(self, curve: Curve) -> Relation {
        Relation { curve, a: self.a, b: self.b, gamma: self.gamma }
    }

    fn for_curve(self, curve: Curve) -> Self {
        Self { gamma: if curve.has_gamma() { self.gamma } else { f64::NAN }, ..self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Status {
    Ok,
    AtBoundary,
    NotIdentifiable,
    NotConverged,
    TooFewPoints,
    ZeroValues,
    RepeatedYears,
    OutOfRange,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::AtBoundary => "at_boundary",
            Self::NotIdentifiable => "not_identifiable",
            Self::NotConverged => "not_converged",
            Self::TooFewPoints => "too_few_points",
            Self::ZeroValues => "zero_values",
            Self::RepeatedYears => "repeated_years",
            Self::OutOfRange => "out_of_range",
        }
    }

    fn at(limit: Option<Limit>, converged: bool) -> Self {
        match limit {
            Some(limit) if limit.is_boundary() => Self::AtBoundary,
            Some(_) => Self::NotIdentifiable,
            None if converged => Self::Ok,
            None => Self::NotConverged,
        }
    }
}

/// The fitted curve, which exists even where its parameters do not.
#[derive(Debug, Clone, Copy)]
pub(super) enum Fitted {
    LeastSquares(Solution),
    Direct(Direct),
}

impl Fitted {
    pub fn recruits(&self, stock: f64) -> f64 {
        match self {
            Self::LeastSquares(solution) => solution.recruits(stock),
            Self::Direct(direct) => direct.recruits(stock),
        }
    }
}

/// A number that does not exist is NaN, and an interval with no end is infinite there.
#[derive(Debug, Clone)]
pub(super) struct Fit {
    pub curve: Curve,
    pub status: Status,
    /// What the curve has become, or with `on_ridge` what it cannot be told from.
    pub limit: Option<Limit>,
    pub on_ridge: bool,
    pub fitted: Option<Fitted>,
    pub estimate: Estimate,
    pub interval: [Estimate; 2],
    /// The level that the curve reaches, where it has one.
    pub plateau: f64,
    /// In the order of the series.
    pub residuals: Vec<f64>,
    pub rss: f64,
    /// Whether the residuals are no more than rounding.
    pub is_exact: bool,
    pub sigma: f64,
    pub log_likelihood: f64,
    pub aicc: f64,
    pub delta_aicc: f64,
    pub weight: f64,
    pub autocorrelation: f64,
}

impl Fit {
    pub fn new(curve: Curve, series: &Series, request: &Request) -> Self {
        let mut fit = Self::absent(curve);
        if let Some((status, _)) = series.refusal {
            return Self { status, ..fit };
        }
        let sample = Sample::new(
            series.stock.iter().copied().zip(series.recruits.iter().copied()),
            request.errors,
        );
        if !sample.suffices_for(curve) {
            return fit;
        }
        let fitted = match request.method {
            Method::LeastSquares => fit.by_least_squares(&sample),
            method => match Direct::new(curve, method, &sample.stock, &sample.recruits) {
                Some(direct) => fit.by_regression(direct, &sample),
                None => return fit,
            },
        };
        fit.fitted = Some(fitted);
        fit.measure(series, &sample, fitted);
        fit.withhold();
        if fit.status == Status::Ok && request.resamples > 0 {
            fit.interval = bootstrap::interval(curve, &sample, fitted, request)
                .map(|end| end.for_curve(curve));
        }
        fit
    }

    fn absent(curve: Curve) -> Self {
        let none = f64::NAN;
        Self {
            curve,
            status: Status::TooFewPoints,
            limit: None,
            on_ridge: false,
            fitted: None,
            estimate: Estimate::UNKNOWN,
            interval: [Estimate::UNKNOWN; 2],
            plateau: none,
            residuals: Vec::new(),
            rss: none,
            is_exact: false,
            sigma: none,
            log_likelihood: none,
            aicc: none,
            delta_aicc: none,
            weight: none,
            autocorrelation: none,
        }
    }

    fn by_least_squares(&mut self, sample: &Sample) -> Fitted {
        let solver = sample.solver(self.curve, Search::Thorough);
        let solution = sample.solve(&solver, self.curve);
        let ridge =
            solution.limit.is_none().then(|| solver.ridge(&sample.responses, &solution)).flatten();
        self.estimate = solution.estimate().for_curve(self.curve);
        self.on_ridge = ridge.is_some();
        self.limit = ridge.unwrap_or(solution).limit;
        self.plateau = match (self.limit, ridge) {
            (Some(Limit::Plateau), Some(ridge)) => {
                ridge.scaled(sample.unit).recruits(sample.stock[0])
            }
            (Some(Limit::Plateau), None) => solution.recruits(sample.stock[0]),
            // Along a ridge, a / b is as much a guess as a and b.
            (_, Some(_)) => f64::NAN,
            (_, None) => self.estimate.a / self.estimate.b,
        };
        self.status = Status::at(self.limit, solution.converged);
        Fitted::LeastSquares(solution)
    }

    fn by_regression(&mut self, direct: Direct, sample: &Sample) -> Fitted {
        (self.estimate, self.limit) = (direct.estimate, direct.limit);
        self.status = Status::at(direct.limit, true);
        self.plateau = match direct.estimate {
            Estimate { a: f64::INFINITY, .. } => direct.recruits(sample.stock[0]),
            Estimate { a, b, .. } => a / b,
        };
        Fitted::Direct(direct)
    }

    /// Keeps of the parameters only what is an estimate.
    fn withhold(&mut self) {
        let Estimate { a, b, .. } = self.estimate;
        if !matches!(self.curve, Curve::BevertonHolt | Curve::HockeyStick | Curve::Depensatory) {
            self.plateau = f64::NAN;
        }
        // The units of a and b hold the power γ, which can take them out of the range of a float.
        if self.status == Status::Ok && !(a.is_normal() && b.is_normal()) {
            self.status = Status::OutOfRange;
        }
        // Short of the plateau, its height is as much a guess as a and b.
        if self.status != Status::Ok && !matches!(self.limit, Some(Limit::Plateau | Limit::Step)) {
            self.plateau = f64::NAN;
        }
        if !matches!(self.status, Status::Ok | Status::AtBoundary) {
            self.estimate = Estimate::UNKNOWN;
        }
    }

    fn measure(&mut self, series: &Series, sample: &Sample, fitted: Fitted) {
        let residual =
            |(&stock, &recruits)| sample.errors.residual(recruits, fitted.recruits(stock));
        self.residuals = series.stock.iter().zip(&series.recruits).map(residual).collect();
        // Summed in order of size, so that the order of the rows leaves no trace in the last digit.
        let mut squares: Vec<f64> =
            self.residuals.iter().map(|residual| residual * residual).collect();
        squares.sort_by(f64::total_cmp);
        self.rss = squares.iter().sum();

        let (count, parameters) = (squares.len() as f64, parameter_count(self.curve) as f64);
        let unit = if sample.errors == Errors::Normal { sample.unit } else { 1.0 };
        let rounding = (ROUNDING * unit).powi(2);
        self.is_exact = self.rss / count <= rounding;
        self.sigma = (self.rss / (count - parameters)).sqrt();
        let variance = (self.rss / count).max(rounding);
        self.log_likelihood = -count / 2.0 * ((std::f64::consts::TAU * variance).ln() + 1.0);
        // σ is estimated too.
        let estimated = parameters + 1.0;
        if count > estimated + 1.0 && self.rss.is_finite() {
            self.aicc =
                -2.0 * self.log_likelihood + 2.0 * estimated * count / (count - estimated - 1.0);
        }
        if !self.is_exact {
            self.autocorrelation = autocorrelation(&self.residuals, series.years.as_deref());
        }
    }
}

/// At lag 1, as R's `acf` gives it with `na.pass`: a missing year breaks the pairs on both its sides.
fn autocorrelation(residuals: &[f64], years: Option<&[i64]>) -> f64 {
    let count = residuals.len() as f64;
    let mean = residuals.iter().sum::<f64>() / count;
    let variance = residuals.iter().map(|residual| (residual - mean).powi(2)).sum::<f64>() / count;
    let follows = |&index: &usize| years.is_none_or(|years| years[index - 1] + 1 == years[index]);
    let products = (1..residuals.len())
        .filter(follows)
        .map(|index| (residuals[index - 1] - mean) * (residuals[index] - mean));
    match products.fold((0.0, 0.0), |(pairs, sum), product| (pairs + 1.0, sum + product)) {
        (..2.0, _) => f64::NAN,
        (pairs, sum) => (sum / (pairs + 1.0) / variance).clamp(-1.0, 1.0),
    }
}

/// Fits one curve by least squares on ln R, for a caller with thousands of series.
///
/// Pairs that are not both positive are left out; `None` if too few remain. A parameter that runs
/// away is infinite, and one that could be anything is NaN. Flat ridges are not looked for.
pub fn quick(curve: Curve, stock: &[f64], recruits: &[f64]) -> Option<(Estimate, Status)> {
    let pairs = stock.iter().copied().zip(recruits.iter().copied());
    let pairs = pairs
        .filter(|(stock, recruits)| [stock, recruits].iter().all(|x| x.is_normal() && **x > 0.0));
    if curve == Curve::Ricker {
        let (stock, recruits): (Vec<f64>, Vec<f64>) = pairs.unzip();
        let (estimate, limit) =
            direct::regress(curve, &stock, &recruits).filter(|_| stock.len() > 2)?;
        return Some((estimate, Status::at(limit, true)));
    }
    let sample = Sample::new(pairs, Errors::Lognormal);
    sample.suffices_for(curve).then(|| {
        let solution = sample.solve(&sample.solver(curve, Search::Quick), curve);
        (solution.estimate().for_curve(curve), Status::at(solution.limit, solution.converged))
    })
}
