//! 95% intervals from seeded bootstrap samples.

use rand_distr::{Distribution, Uniform};
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use super::{
    Estimate, Request, direct::Direct, parameter_count, sample::Sample, single::Fitted,
    solver::Search,
};
use crate::{models::curves::Curve, numerics::random};

/// The lower ends, and the upper.
pub fn interval(curve: Curve, sample: &Sample, fitted: Fitted, request: &Request) -> [Estimate; 2] {
    let count = sample.stock.len();
    let freedom = (count - parameter_count(curve)) as f64;
    let estimates = match fitted {
        // The stocks stay as they are, and the residuals are dealt out again.
        Fitted::LeastSquares(solution) => {
            let expected: Vec<f64> = sample
                .stock
                .iter()
                .map(|&stock| sample.response(solution.recruits(stock)))
                .collect();
            let gaps = || {
                sample
                    .responses
                    .iter()
                    .zip(&expected)
                    .map(|(response, expected)| response - expected)
            };
            let mean = gaps().sum::<f64>() / count as f64;
            // Residuals are smaller than the errors, since the curve was fitted to them.
            let widening = (count as f64 / freedom).sqrt();
            let errors: Vec<f64> = gaps().map(|gap| (gap - mean) * widening).collect();
            let solver = sample.solver(curve, Search::Quick);
            resample(count, request, |picks| {
                let responses: Vec<f64> = picks
                    .iter()
                    .zip(&expected)
                    .map(|(&pick, expected)| expected + errors[pick])
                    .collect();
                solver.solve(&responses, None).scaled(sample.unit).estimate()
            })
        }
        // These have no model of the errors, so whole pairs are drawn.
        Fitted::Direct(_) => resample(count, request, |picks| {
            let [stock, recruits]: [Vec<f64>; 2] = [&sample.stock, &sample.recruits]
                .map(|values| picks.iter().map(|&pick| values[pick]).collect());
            Direct::new(curve, request.method, &stock, &recruits)
                .map_or(Estimate::UNKNOWN, |direct| direct.estimate)
        }),
    };
    let tail = tail_share(freedom);
    let [a, b, gamma] = [|e: &Estimate| e.a, |e: &Estimate| e.b, |e: &Estimate| e.gamma]
        .map(|parameter| ends(estimates.iter().map(parameter).collect(), tail));
    [0, 1].map(|end| Estimate { a: a[end], b: b[end], gamma: gamma[end] })
}

/// Each sample has a stream of its own, so that threads and other curves make no difference.
fn resample(
    count: usize,
    request: &Request,
    refit: impl Fn(&[usize]) -> Estimate + Sync,
) -> Vec<Estimate> {
    let key = random::named_key(request.seed, "bootstrap");
    let any_pair = Uniform::new(0, count).expect("a sample has pairs");
    let draw = |index: usize| {
        if request.stop.is_requested() {
            return Estimate::UNKNOWN;
        }
        let stream = random::stream(random::key(key, index as u64));
        refit(&any_pair.sample_iter(stream).take(count).collect::<Vec<_>>())
    };
    (0..request.resamples).into_par_iter().map(draw).collect()
}

/// Plain percentiles are too close for a short series, as z is beside Student's t. This is the
/// expanded percentile of Hesterberg (2015, Am. Stat. 69, 371).
fn tail_share(freedom: f64) -> f64 {
    let student = StudentsT::new(0.0, 1.0, freedom).expect("there are more pairs than parameters");
    Normal::standard().cdf(student.inverse_cdf(0.025))
}

/// A sample that leaves the parameter undetermined counts as lying beyond both ends.
fn ends(mut values: Vec<f64>, tail: f64) -> [f64; 2] {
    let beyond = ((values.len() + 1) as f64 * tail - 1.0).round().max(0.0) as usize;
    let undetermined = values.extract_if(.., |value| value.is_nan()).count();
    values.sort_unstable_by(f64::total_cmp);
    match beyond.checked_sub(undetermined) {
        Some(rank) => [values[rank], values[values.len() - 1 - rank]],
        None => [f64::NEG_INFINITY, f64::INFINITY],
    }
}
