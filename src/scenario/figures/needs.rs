//! What each kind of figure needs the sweep to store.

use super::{
    offered::Offered,
    request::{ColumnSource, FigureKind, FigureRequest, RECRUIT_ROLES, STOCK_ROLES, stored_yield},
};
use crate::model::{Quantity, Role, Setup};

impl Offered<'_> {
    /// What a figure needs that the scenario does not give, and the cure.
    pub fn lack(&self, request: &FigureRequest) -> Option<(String, String)> {
        let lack = |need: &str, cure: &str| Some((need.to_owned(), cure.to_owned()));
        let swept = self.design.axes.len() + self.names(ColumnSource::Drawn).len();
        let stock = request.x.is_none().then_some(("the spawners", &STOCK_ROLES[..]));
        let recruits = request.y.is_empty().then_some(("the recruitment", &RECRUIT_ROLES[..]));
        let biomass = request.z.is_none().then_some(("the biomass", &[Role::Biomass][..]));
        let true_pair =
            [("the spawners", &[Role::Spawners][..]), ("the recruitment", &[Role::Recruitment])];
        let equilibrium = [
            ("spawners at equilibrium", &[Role::EquilibriumSpawners][..]),
            ("recruitment at equilibrium", &[Role::EquilibriumRecruitment]),
        ];
        let Setup { model, parameters, times, .. } = self.setup;
        let per_year = 1.0 / times.step;
        match request.kind {
            FigureKind::Summary | FigureKind::Scatter | FigureKind::Bifurcation
                if swept == 0 && request.x.is_none() =>
            {
                lack("a swept parameter", "add a `grid` or a `sample`")
            }
            FigureKind::Heatmap if swept < 2 && (request.x.is_none() || request.y.is_empty()) => {
                lack("two swept parameters", "sweep another, or use `kind: summary`")
            }
            FigureKind::Summary
            | FigureKind::Scatter
            | FigureKind::Heatmap
            | FigureKind::Histogram
                if self.setup.summaries.is_empty() =>
            {
                lack("a summary", "add one to `summaries`")
            }
            FigureKind::Paths
            | FigureKind::Fan
            | FigureKind::Bifurcation
            | FigureKind::Forecast
                if self.setup.series.is_empty() =>
            {
                lack("stored series", "add a variable to `series`")
            }
            FigureKind::Recruitment => {
                let without_series = self.missing(ColumnSource::Summary, equilibrium)?;
                let with_series =
                    self.missing(ColumnSource::Series, stock.into_iter().chain(recruits))?;
                Some(if model.variables(parameters).is_empty() {
                    without_series
                } else {
                    with_series
                })
            }
            FigureKind::Cloud if (per_year - per_year.round()).abs() > 1e-9 * per_year => lack(
                "an output time at the start of every year",
                "set `time.step` to 1, 0.5, 0.1 or the like",
            ),
            FigureKind::Cloud => {
                self.missing(ColumnSource::Series, stock.into_iter().chain(recruits))
            }
            FigureKind::Replacement => self.missing(ColumnSource::Summary, equilibrium),
            FigureKind::Ages => {
                let elements = [("the numbers at each age or stage", &[Role::Element][..])];
                self.missing(ColumnSource::Series, true_pair.into_iter().chain(elements))
            }
            FigureKind::Shadow => {
                self.missing(ColumnSource::Series, [stock, recruits, biomass].into_iter().flatten())
            }
            FigureKind::Surface
                if model.recruitment_surface(parameters, &parameters.fixed).is_none() =>
            {
                lack(
                    "a model whose recruitment is a function of spawners and biomass",
                    "`kind: shadow` draws the paths of any three variables",
                )
            }
            FigureKind::Forecast if parameters.assessment.is_none() => {
                lack("a model that starts from a stock assessment", "use `kind: fan`")
            }
            FigureKind::Tradeoff => {
                let variation = [("the variation in catch", &[Role::CatchVariation][..])];
                let mean = self.setup.variable(Role::Landings).or(self.setup.variable(Role::Catch));
                self.missing(ColumnSource::Summary, variation).or_else(|| {
                    let name = mean.filter(|_| stored_yield(self.setup).is_none())?.name;
                    lack("the mean yield", &format!("add `mean_{name}` to `summaries`"))
                })
            }
            FigureKind::Surface => {
                self.missing(ColumnSource::Series, true_pair.into_iter().chain(biomass))
            }
            _ => None,
        }
    }

    /// The first of `needs` for which no stored column has any of the roles, and the cure.
    fn missing<'n>(
        &self,
        source: ColumnSource,
        needs: impl IntoIterator<Item = (&'n str, &'n [Role])>,
    ) -> Option<(String, String)> {
        let Setup { model, parameters, .. } = self.setup;
        let (all, key) = match source {
            ColumnSource::Series => (model.variables(parameters), "series"),
            _ => (model.metrics(parameters), "summaries"),
        };
        let stored = self.names(source);
        needs.into_iter().find_map(|(need, roles)| {
            let fits = |quantity: &&Quantity| roles.iter().any(|&role| quantity.has_role(role));
            let names: Vec<&String> =
                all.iter().filter(fits).map(|quantity| &quantity.name).collect();
            let cure = match names[..] {
                _ if names.iter().any(|name| stored.contains(name)) => return None,
                [] => {
                    "this model has no such column; choose other columns, or another kind of figure"
                        .to_owned()
                }
                [first, .., last] if roles == [Role::Element] => {
                    format!("add `{first}`, …, `{last}` to `{key}`")
                }
                [name, ..] => format!("add `{name}` to `{key}`"),
            };
            Some((need.to_owned(), cure))
        })
    }
}
