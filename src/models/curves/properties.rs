//! What follows from a curve's equation, with the spawning stock S as its density.
//!
//! `replacement` is the slope of the replacement line: the recruits that replace one unit of stock.

use super::{Coefficients, Curve};
use crate::numerics::roots::root;

/// A curve with its parameters, of which a and b are above 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Relation {
    pub curve: Curve,
    pub a: f64,
    pub b: f64,
    pub gamma: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Landmark {
    pub stock: f64,
    pub recruits: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Equilibrium {
    pub stock: f64,
    /// Whether a small disturbance shrinks from one generation to the next.
    pub stable: bool,
}

/// The same curve as other books and programs write it.
#[derive(Debug, Clone, PartialEq)]
pub struct OtherForm {
    pub equation: &'static str,
    pub values: Vec<(&'static str, f64)>,
    /// Whether it depends on the replacement line, whose slope it calls k.
    pub uses_replacement: bool,
}

impl Curve {
    pub fn equation(self) -> &'static str {
        match self {
            Self::Ricker => "R = a S exp(-b S)",
            Self::BevertonHolt => "R = a S / (1 + b S)",
            Self::Parabola => "R = a S (1 - b S)",
            Self::Schnute => "R = a S (1 - b γ S)^(1/γ)",
            Self::Shepherd => "R = a S / (1 + (b S)^γ)",
            Self::HockeyStick => "R = a min(S, 1/b)",
            Self::Depensatory => "R = a S^γ / (1 + b S^γ)",
        }
    }
}

impl Relation {
    fn coefficients(self) -> Coefficients<f64> {
        Coefficients { a: self.a, b: self.b, gamma: self.gamma }
    }

    pub fn recruits(self, stock: f64) -> f64 {
        self.curve.recruits(&self.coefficients(), stock, stock)
    }

    fn landmark(self, stock: f64) -> Landmark {
        Landmark { stock, recruits: self.recruits(stock) }
    }

    fn slope(self, stock: f64) -> f64 {
        if stock > 0.0 {
            let response = self.curve.response(&self.coefficients(), stock, stock);
            return response.by_spawners + response.by_density;
        }
        self.a
            * if self.curve == Curve::Depensatory { libm::pow(0.0, self.gamma - 1.0) } else { 1.0 }
    }

    /// The peak, or a plateau, whose stock may be infinite. `None` if the curve has no bound.
    pub fn maximum(self) -> Option<Landmark> {
        let Self { a, b, gamma, .. } = self;
        let plateau = Landmark { stock: f64::INFINITY, recruits: a / b };
        Some(match self.curve {
            Curve::Ricker | Curve::HockeyStick => self.landmark(1.0 / b),
            Curve::Parabola => self.landmark(0.5 / b),
            Curve::BevertonHolt | Curve::Depensatory => plateau,
            Curve::Schnute if gamma > -1.0 => self.landmark(1.0 / (b * (1.0 + gamma))),
            Curve::Shepherd if gamma > 1.0 => {
                self.landmark(libm::pow(gamma - 1.0, -1.0 / gamma) / b)
            }
            Curve::Schnute | Curve::Shepherd if gamma.abs() == 1.0 => plateau,
            Curve::Schnute | Curve::Shepherd => return None,
        })
    }

    /// The largest stock that just replaces itself, if any does.
    pub fn replacement(self, replacement: f64) -> Option<Landmark> {
        let spawners = 1.0 / replacement;
        let recruits = self.curve.equilibrium(&self.coefficients(), spawners, spawners);
        (recruits > 0.0 && recruits.is_finite())
            .then_some(Landmark { stock: recruits * spawners, recruits })
    }

    /// The stock under which a depensatory stock declines to zero, and over which it recovers.
    pub fn threshold(self, replacement: f64) -> Option<f64> {
        let Self { a, b, gamma, .. } = self;
        self.replacement(replacement)
            .filter(|_| self.curve == Curve::Depensatory && gamma > 1.0)?;
        // In logarithms, since a γ just above 1 puts the threshold very near zero.
        let gain = |log: f64| {
            libm::log(a / replacement) + (gamma - 1.0) * log
                - libm::log1p(b * libm::exp(gamma * log))
        };
        let undamped = libm::log(replacement / a) / (gamma - 1.0);
        Some(libm::exp(root(gain, undamped - 1.0, libm::log((gamma - 1.0) / b) / gamma)))
    }

    /// Where the curve meets the replacement line, from zero up.
    pub fn equilibria(self, replacement: f64) -> Vec<Equilibrium> {
        let greatest = self.replacement(replacement).map(|landmark| landmark.stock);
        let judged = |stock| Equilibrium { stock, stable: self.slope(stock).abs() < replacement };
        let threshold =
            self.threshold(replacement).map(|stock| Equilibrium { stock, stable: false });
        [Some(judged(0.0)), threshold, greatest.map(judged)].into_iter().flatten().collect()
    }

    /// Where recruitment most exceeds replacement, and by how many recruits.
    pub fn greatest_surplus(self, replacement: f64) -> Option<Landmark> {
        let from = self.threshold(replacement).unwrap_or(0.0);
        let to = self.replacement(replacement)?.stock;
        // Between the equilibria the slope falls through that of the line just once.
        let excess =
            |stock| if stock == from { 1.0 } else { self.slope(stock) / replacement - 1.0 };
        let stock =
            if self.curve == Curve::HockeyStick { 1.0 / self.b } else { root(excess, from, to) };
        Some(Landmark { stock, recruits: self.recruits(stock) - replacement * stock })
    }

    /// The share of unfished recruitment that a fifth of the unfished stock gives.
    pub fn steepness(self, replacement: f64) -> Option<f64> {
        let unfished = self.replacement(replacement)?;
        Some(self.recruits(0.2 * unfished.stock) / unfished.recruits)
    }

    pub fn other_forms(self, replacement: f64) -> Vec<OtherForm> {
        let Self { a, b, gamma, .. } = self;
        let form = |equation, values: &[_]| OtherForm {
            equation,
            values: values.to_vec(),
            uses_replacement: false,
        };
        let mut forms = vec![match self.curve {
            Curve::Ricker => form(
                "R = R_max (S/S_max) exp(1 - S/S_max)",
                &[("R_max", a / b / std::f64::consts::E), ("S_max", 1.0 / b)],
            ),
            Curve::BevertonHolt => form("R = a S / (1 + S/K)", &[("K", 1.0 / b)]),
            Curve::Parabola => form("R = a S - c S²", &[("c", a * b)]),
            Curve::Schnute => return Vec::new(),
            Curve::Shepherd => form("R = a S / (1 + (S/K)^γ)", &[("K", 1.0 / b)]),
            Curve::HockeyStick => {
                form("R = R_max min(S/S_break, 1)", &[("R_max", a / b), ("S_break", 1.0 / b)])
            }
            Curve::Depensatory => form(
                "R = R_max / (1 + (S_half/S)^γ)",
                &[("R_max", a / b), ("S_half", libm::pow(b, -1.0 / gamma))],
            ),
        }];
        if self.curve == Curve::BevertonHolt {
            forms.push(form("R = 1 / (α + β/S)", &[("α", b / a), ("β", 1.0 / a)]));
        }
        let (Some(unfished), Some(steepness)) =
            (self.replacement(replacement), self.steepness(replacement))
        else {
            return forms;
        };
        let of_line =
            |equation, values: &[_]| OtherForm { uses_replacement: true, ..form(equation, values) };
        let stock = ("S_r", unfished.stock);
        match self.curve {
            Curve::Ricker => forms.push(of_line(
                "R = k S exp(n (1 - S/S_r))",
                &[("n", libm::log(a / replacement)), stock],
            )),
            Curve::BevertonHolt => forms.extend([
                of_line("R = k S / (1 - A (1 - S/S_r))", &[("A", 1.0 - replacement / a), stock]),
                of_line(
                    "R = 4 h R0 S / (S_r (1 - h) + S (5 h - 1))",
                    &[("h", steepness), ("R0", unfished.recruits)],
                ),
            ]),
            _ => {}
        }
        forms
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn relation(curve: Curve, a: f64, b: f64, gamma: f64) -> Relation {
        Relation { curve, a, b, gamma }
    }

    #[test]
    fn rickers_three_examples() {
        let examples = [
            (Curve::Parabola, 0.8, 0.5, Some(1.0)),
            (Curve::BevertonHolt, 4.0, 0.309017, Some(0.381966)),
            (Curve::Ricker, 1.609, 0.389051, None),
        ];
        for (curve, b, stock, surplus) in examples {
            let example = relation(curve, 5.0, b, f64::NAN);
            let greatest = example.greatest_surplus(1.0).unwrap();
            assert!((greatest.stock - stock).abs() < 5e-7, "{curve:?}: {greatest:?}");
            assert!(surplus.is_none_or(|surplus| (greatest.recruits - surplus).abs() < 5e-7));
            let [origin, replacement] = example.equilibria(1.0)[..] else { panic!("not two") };
            assert!((replacement.stock - 1.0).abs() < 3e-4);
            // The parabola's slope at replacement is 2 - a = -3.
            assert_eq!([origin.stable, replacement.stable], [false, curve != Curve::Parabola]);
        }
    }

    #[test]
    fn depensation_has_a_threshold_between_two_stable_states() {
        // 5 S² / (1 + 4 S²) = S at 0, 1/4 and 1.
        let allee = relation(Curve::Depensatory, 5.0, 4.0, 2.0);
        let equilibria = allee.equilibria(1.0);
        assert_eq!(
            equilibria.iter().map(|each| each.stable).collect::<Vec<_>>(),
            [true, false, true]
        );
        assert!(
            (equilibria[1].stock - 0.25).abs() < 1e-14 && (equilibria[2].stock - 1.0).abs() < 1e-14
        );
        assert_eq!(allee.equilibria(1.3), [Equilibrium { stock: 0.0, stable: true }]);
        assert_eq!(allee.greatest_surplus(1.3), None);
    }

    #[test]
    fn steepness_1_gives_finite_results() {
        let flat = relation(Curve::BevertonHolt, 1e22, 1e20, f64::NAN);
        assert!((flat.steepness(1.0).unwrap() - 1.0).abs() < 1e-14);
        assert!((flat.greatest_surplus(1.0).unwrap().recruits - 100.0).abs() < 1e-8);
        assert!(
            flat.other_forms(1.0)
                .iter()
                .flat_map(|form| &form.values)
                .all(|(_, value)| value.is_finite())
        );
    }

    fn as_written(
        form: &OtherForm,
        Relation { a, gamma, .. }: Relation,
        k: f64,
        unfished: f64,
        s: f64,
    ) -> f64 {
        let (p, q) = (form.values[0].1, form.values[form.values.len() - 1].1);
        match form.equation {
            "R = R_max (S/S_max) exp(1 - S/S_max)" => p * s / q * (1.0 - s / q).exp(),
            "R = a S / (1 + S/K)" => a * s / (1.0 + s / p),
            "R = a S - c S²" => (a * s - p * s * s).max(0.0),
            "R = a S / (1 + (S/K)^γ)" => a * s / (1.0 + (s / p).powf(gamma)),
            "R = R_max min(S/S_break, 1)" => p * (s / q).min(1.0),
            "R = R_max / (1 + (S_half/S)^γ)" => p / (1.0 + (q / s).powf(gamma)),
            "R = 1 / (α + β/S)" => 1.0 / (p + q / s),
            "R = k S exp(n (1 - S/S_r))" => k * s * (p * (1.0 - s / q)).exp(),
            "R = k S / (1 - A (1 - S/S_r))" => k * s / (1.0 - p * (1.0 - s / q)),
            "R = 4 h R0 S / (S_r (1 - h) + S (5 h - 1))" => {
                4.0 * p * q * s / (unfished * (1.0 - p) + s * (5.0 * p - 1.0))
            }
            other => panic!("{other} is not tested"),
        }
    }

    proptest! {
        #![proptest_config(crate::numerics::seeded(1000))]

        #[test]
        fn a_scan_finds_nothing_that_the_properties_miss(
            curve in 0..7usize, a in 0.5..12.0f64, b in 0.1..3.0f64, gamma in 0.3..3.0f64,
            negative: bool, k in 0.3..3.0f64,
        ) {
            let curve = Curve::ALL[curve];
            let relation = relation(curve, a, b, if negative && curve == Curve::Schnute { -gamma } else { gamma });
            let stocks = || (-300..300).map(|step| 1.03f64.powi(step));
            if let Some(peak) = relation.maximum() {
                prop_assert!(stocks().all(|s| relation.recruits(s) <= peak.recruits * (1.0 + 1e-12)));
                prop_assert!((relation.recruits(peak.stock.min(1e40)) / peak.recruits - 1.0).abs() < 1e-9);
            }
            let surplus = relation.greatest_surplus(k).map_or(0.0, |greatest| greatest.recruits);
            prop_assert!(stocks().all(|s| relation.recruits(s) - k * s <= surplus * (1.0 + 1e-9)));
            for Equilibrium { stock, stable } in relation.equilibria(k).into_iter().filter(|each| each.stock > 1e-100) {
                prop_assert!((relation.recruits(stock) / (k * stock) - 1.0).abs() < 1e-9);
                let next = relation.recruits(stock * (1.0 + 1e-6)) / k;
                prop_assert_eq!(stable, (next / stock - 1.0).abs() < 1e-6);
            }
            let unfished = relation.replacement(k).map_or(f64::NAN, |unfished| unfished.stock);
            for form in relation.other_forms(k) {
                prop_assert!((as_written(&form, relation, k, unfished, 0.7) - relation.recruits(0.7)).abs() < 1e-10);
            }
        }
    }
}
