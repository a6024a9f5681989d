//! What a projection takes from the assessment: the years to draw from, and where it starts.

use super::equations::Age;
use crate::model::{Assessment, AtAge, Invalid, Layout, Parameters};

/// The years that are drawn from when the scenario names none.
const RECENT_YEARS: usize = 10;
const MOST_SELECTIVITY: f64 = 1000.0;
pub const WEIGHTS: [AtAge; 3] = [AtAge::Weight, AtAge::CatchWeight, AtAge::LandingsWeight];

pub fn assessment(parameters: &Parameters) -> &Assessment {
    parameters.assessment.as_deref().expect("`stock_table` is required")
}

/// The parameters that say how the assessment is used.
#[derive(Clone, Copy, PartialEq)]
pub struct Choices {
    pub fbar_ages: [usize; 2],
    biology_years: Option<[i64; 2]>,
    selectivity_years: Option<[i64; 2]>,
    resample_biology: bool,
    resample_selectivity: bool,
    pub lag: usize,
}

/// Where a row holds the choices.
pub struct ChoiceSlots([usize; 6]);

impl ChoiceSlots {
    pub fn new(layout: &Layout) -> Self {
        let names = [
            "fbar_ages",
            "biology_years",
            "selectivity_years",
            "resample_biology",
            "resample_selectivity",
            "recruitment_lag",
        ];
        Self(names.map(|name| layout.slot(name)))
    }

    pub fn read(&self, assessment: &Assessment, row: &[f64]) -> Choices {
        let [ages, biology, selectivity, resample_biology, resample_selectivity, lag] = self.0;
        let years = |at: usize| (!row[at].is_nan()).then(|| [row[at] as i64, row[at + 1] as i64]);
        Choices {
            fbar_ages: [row[ages] as usize, row[ages + 1] as usize],
            biology_years: years(biology),
            selectivity_years: years(selectivity),
            resample_biology: row[resample_biology] != 0.0,
            resample_selectivity: row[resample_selectivity] != 0.0,
            lag: if row[lag].is_nan() { *assessment.ages.start() } else { row[lag] as usize },
        }
    }
}

impl Choices {
    pub fn of(parameters: &Parameters, row: &[f64]) -> Self {
        ChoiceSlots::new(&parameters.layout).read(assessment(parameters), row)
    }

    pub fn biology_years(&self, assessment: &Assessment) -> Result<Vec<i64>, Invalid> {
        complete_years(assessment, "biology_years", self.biology_years)
    }

    pub fn fbar(&self, assessment: &Assessment, year: i64) -> f64 {
        assessment.fbar(year, self.fbar_ages[0]..=self.fbar_ages[1])
    }

    pub fn check_fbar_ages(&self, assessment: &Assessment) -> Result<(), Invalid> {
        let ages = &assessment.ages;
        match self.fbar_ages.iter().find(|age| !ages.contains(age)) {
            None => Ok(()),
            Some(age) => Err(Invalid::new(
                "fbar_ages",
                format!("the stock has no age {age}"),
                format!("give two of its ages, which are {} to {}", ages.start(), ages.end()),
            )),
        }
    }
}

/// What an age takes from the years that are drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Drawn {
    NaturalMortality,
    SpawningWeight,
    FishingBeforeSpawning,
    Weight,
    CatchWeight,
    LandingsWeight,
    Selectivity,
    LandedShare,
}

impl Drawn {
    pub const BIOLOGY: [Self; 6] = {
        use Drawn::*;
        [
            NaturalMortality,
            SpawningWeight,
            FishingBeforeSpawning,
            Weight,
            CatchWeight,
            LandingsWeight,
        ]
    };
    pub const FISHERY: [Self; 2] = [Self::Selectivity, Self::LandedShare];
    pub const COUNT: usize = Self::BIOLOGY.len() + Self::FISHERY.len();

    pub fn of<L>(self, age: &mut Age<L>) -> &mut L {
        match self {
            Self::NaturalMortality => &mut age.natural_mortality,
            Self::SpawningWeight => &mut age.spawning_weight,
            Self::FishingBeforeSpawning => &mut age.fishing_before_spawning,
            Self::Weight => &mut age.weight,
            Self::CatchWeight => &mut age.catch_weight,
            Self::LandingsWeight => &mut age.landings_weight,
            Self::Selectivity => &mut age.selectivity,
            Self::LandedShare => &mut age.landed_share,
        }
    }

    /// `of` gives one age's values in one year, or their means. Its F is relative to Fbar.
    fn value(self, of: impl Fn(AtAge) -> f64) -> f64 {
        match self {
            Self::NaturalMortality => of(AtAge::NaturalMortality),
            Self::SpawningWeight => {
                let before = of(AtAge::NaturalBeforeSpawning) * of(AtAge::NaturalMortality);
                of(AtAge::Weight) * of(AtAge::Maturity) * libm::exp(-before)
            }
            Self::FishingBeforeSpawning => of(AtAge::FishingBeforeSpawning),
            Self::Weight => of(AtAge::Weight),
            Self::CatchWeight => of(AtAge::CatchWeight),
            Self::LandingsWeight => of(AtAge::LandingsWeight),
            Self::Selectivity => of(AtAge::FishingMortality),
            Self::LandedShare => of(AtAge::LandedShare),
        }
    }
}

pub struct Conditions {
    /// By quantity, year and age. Without resampling there is one year, which holds the means.
    drawn: Vec<Vec<Vec<f64>>>,
    /// By quantity.
    greatest: Vec<f64>,
    /// Each age with its mean biology and selectivity.
    pub mean: Vec<Age<f64>>,
    pub lag: usize,
    /// At the start of year 0.
    pub numbers: Vec<f64>,
    /// Of the year before year 0.
    pub last_f: f64,
    pub last_catch: f64,
    /// The SSB of the years -1, -2, … whose year classes have yet to reach the first age.
    pub earlier_ssb: Vec<f64>,
}

impl Conditions {
    pub fn new(assessment: &Assessment, choices: &Choices) -> Result<Self, Invalid> {
        choices.check_fbar_ages(assessment)?;
        let (start, lag) = (assessment.start_year(), choices.lag);
        require_complete(assessment, start - 1, "stock_table", "last year's F and catch")?;
        let earlier = (1..lag as i64).map(|back| start - back);
        for year in earlier.clone() {
            let need = format!("the SSB whose recruits arrive {lag} years later");
            require_complete(assessment, year, "recruitment_lag", &need)?;
        }
        let mut numbers = assessment.at(AtAge::Numbers, start).to_vec();
        if lag == 0 {
            numbers[0] = 0.0;
        }
        let (biology, fishery) =
            (biology_years(assessment, choices)?, fished_years(assessment, choices)?);
        let value = |of, year, age: usize| match assessment.at(of, year)[age] {
            f if of == AtAge::FishingMortality => f / choices.fbar(assessment, year),
            0.0 if WEIGHTS.contains(&of) => {
                mean_positive(assessment, of, &biology, age).unwrap_or(0.0)
            }
            value => value,
        };
        let (mut drawn, mut mean) = (Vec::new(), vec![Age::filled(0.0); numbers.len()]);
        for (quantities, years, resamples) in [
            (&Drawn::BIOLOGY[..], &biology, choices.resample_biology),
            (&Drawn::FISHERY[..], &fishery, choices.resample_selectivity),
        ] {
            for &quantity in quantities {
                let over = |years: &[i64]| -> Vec<f64> {
                    let sum = |of, age| years.iter().map(|&year| value(of, year, age)).sum::<f64>();
                    let at_age = |age| quantity.value(|of| sum(of, age) / years.len() as f64);
                    (0..numbers.len()).map(at_age).collect()
                };
                mean.iter_mut().zip(over(years)).for_each(|(age, mean)| *quantity.of(age) = mean);
                drawn.push(
                    years.chunks(if resamples { 1 } else { years.len() }).map(over).collect(),
                );
            }
        }
        for age in &mut mean {
            age.spawns_after_fishing =
                age.spawning_weight > 0.0 && age.fishing_before_spawning > 0.0;
        }
        let greatest = |years: &Vec<Vec<f64>>| years.concat().into_iter().fold(0.0, f64::max);
        Ok(Self {
            greatest: drawn.iter().map(greatest).collect(),
            drawn,
            mean,
            lag,
            numbers,
            last_f: choices.fbar(assessment, start - 1),
            last_catch: assessment.catch(start - 1),
            earlier_ssb: earlier.map(|year| assessment.ssb(year)).collect(),
        })
    }

    /// Bounds on an age's fishing mortality before spawning, and on its Z, in any year.
    pub fn greatest_mortality(&self, f_ceiling: f64) -> [f64; 2] {
        let greatest = |quantity: Drawn| self.greatest[quantity as usize];
        let fishing = f_ceiling.max(self.last_f) * greatest(Drawn::Selectivity);
        [
            fishing * greatest(Drawn::FishingBeforeSpawning),
            fishing + greatest(Drawn::NaturalMortality),
        ]
    }

    /// The years to draw from, each with one value per age.
    pub fn years(&self, quantity: Drawn) -> &[Vec<f64>] {
        &self.drawn[quantity as usize]
    }
}

fn biology_years(assessment: &Assessment, choices: &Choices) -> Result<Vec<i64>, Invalid> {
    let years = choices.biology_years(assessment)?;
    let has_mature_recruits = |&&year: &&i64| assessment.at(AtAge::Maturity, year)[0] > 0.0;
    if let Some(year) = years.iter().find(has_mature_recruits).filter(|_| choices.lag == 0) {
        let age = assessment.ages.start();
        return Err(Invalid::new(
            "recruitment_lag",
            format!(
                "with a `recruitment_lag` of 0, fish of age {age} would be their own parents: their \
                 maturity is above 0 in {year}"
            ),
            "give a `recruitment_lag` of at least 1, or no maturity at that age",
        ));
    }
    Ok(years)
}

/// What stands in for a weight of 0, which only says that no fish of that age was weighed.
pub fn mean_positive(assessment: &Assessment, of: AtAge, years: &[i64], age: usize) -> Option<f64> {
    let weights = years.iter().map(|&year| assessment.at(of, year)[age]);
    let count = weights.clone().filter(|&weight| weight > 0.0).count();
    (count > 0).then(|| weights.sum::<f64>() / count as f64)
}

fn fished_years(assessment: &Assessment, choices: &Choices) -> Result<Vec<i64>, Invalid> {
    let years = complete_years(assessment, "selectivity_years", choices.selectivity_years)?;
    let is_unfished = |&&year: &&i64| {
        let highest =
            assessment.at(AtAge::FishingMortality, year).iter().copied().fold(0.0, f64::max);
        choices.fbar(assessment, year) <= highest / MOST_SELECTIVITY
    };
    if let Some(year) = years.iter().find(is_unfished) {
        let [first, last] = choices.fbar_ages;
        return Err(Invalid::new(
            "selectivity_years",
            format!(
                "ages {first} to {last} were not fished in {year}, or hardly, so it gives no selectivity"
            ),
            "give `selectivity_years` in which the stock was fished, or other `fbar_ages`",
        ));
    }
    Ok(years)
}

/// The complete years of a span, or the most recent ones.
fn complete_years(
    assessment: &Assessment,
    parameter: &str,
    span: Option<[i64; 2]>,
) -> Result<Vec<i64>, Invalid> {
    let mut years = assessment.complete_years();
    let Some([first, last]) = span else {
        return Ok(years.split_off(years.len().saturating_sub(RECENT_YEARS)));
    };
    let hint = format!("its complete years go from {} to {}", years[0], years[years.len() - 1]);
    years.retain(|year| (first..=last).contains(year));
    let problem = match [first, last].iter().find(|year| !assessment.years.contains(year)) {
        Some(year) => format!("the stock has no year {year}"),
        None if years.is_empty() => format!("the stock lacks values in each of {first} to {last}"),
        None => return Ok(years),
    };
    Err(Invalid::new(parameter, problem, hint))
}

fn require_complete(
    assessment: &Assessment,
    year: i64,
    parameter: &str,
    need: &str,
) -> Result<(), Invalid> {
    let lack = match assessment.years.contains(&year).then(|| assessment.first_missing(year)) {
        Some(None) => return Ok(()),
        Some(Some((quantity, age))) => {
            format!("year {year}, age {age} has no `{}`", quantity.name())
        }
        None => format!("the stock has no year {year}"),
    };
    let start = assessment.start_year();
    Err(Invalid::new(
        parameter,
        format!("the projection starts in {start} and takes {need} from {year}, but {lack}"),
        "add the missing values to the stock file",
    ))
}
