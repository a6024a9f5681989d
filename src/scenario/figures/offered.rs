//! The columns that a figure may name.

use super::request::{AnalysisKind, ColumnSource};
use crate::{
    Result,
    design::Design,
    model::Setup,
    scenario::yaml::{Node, suggestion},
};

pub struct Offered<'a> {
    pub setup: &'a Setup,
    pub design: &'a Design,
    pub analyses: &'a [AnalysisKind],
    /// Those of the kind that is being read.
    pub outputs: &'a [String],
}

impl Offered<'_> {
    pub fn names(&self, source: ColumnSource) -> Vec<String> {
        let Self { setup, design, outputs, .. } = self;
        let swept = |across_cells| {
            let columns = design
                .columns
                .iter()
                .filter(move |column| column.is_across_cells() == across_cells);
            columns.map(|column| column.name.clone())
        };
        match source {
            ColumnSource::Cells => {
                let wholes = design.axes.iter().map(|axis| axis.name.clone());
                let wholes = wholes.filter(|name| design.column(name).is_none());
                swept(true)
                    .chain(wholes)
                    .chain((design.cells() > 1).then(|| "cell".to_owned()))
                    .collect()
            }
            ColumnSource::Drawn => swept(false).collect(),
            ColumnSource::Summary => {
                setup.summaries.iter().map(|summary| summary.quantity.name.clone()).collect()
            }
            ColumnSource::Series => {
                let variables = setup.model.variables(&setup.parameters);
                setup.series.iter().map(|&index| variables[index].name.clone()).collect()
            }
            ColumnSource::Output => outputs.to_vec(),
            ColumnSource::Word(word) => vec![word.to_owned()],
        }
    }

    /// The stored name of the column that fills `place`.
    pub fn column(&self, node: &Node, place: &str, sources: &[ColumnSource]) -> Result<String> {
        let written = node.as_text().filter(|_| !node.is_null());
        let written =
            written.ok_or_else(|| node.unexpected("the name of one column", "write one name"))?;
        let name = written.replace('[', "_").replace(']', "");
        let allowed: Vec<String> = sources.iter().flat_map(|&source| self.names(source)).collect();
        if allowed.contains(&name) {
            return Ok(name);
        }
        let Setup { model, parameters, .. } = self.setup;
        let takes = |source| sources.contains(&source);
        let is_stored = |source| self.names(source).contains(&name);
        let is_summary = model.summaries(parameters).iter().any(|each| each.quantity.name == name);
        let is_variable = model.variables(parameters).iter().any(|variable| variable.name == name);
        let is_parameter = model.parameters().iter().any(|parameter| parameter.name == name);
        let (problem, cure) = if takes(ColumnSource::Summary) && is_summary {
            (format!("`{name}` is not stored"), "add it to `summaries`".to_owned())
        } else if takes(ColumnSource::Series) && is_variable {
            (format!("`{name}` is not stored"), "add it to `series`".to_owned())
        } else if takes(ColumnSource::Output) && is_summary {
            (
                format!("`{name}` is not analysed"),
                "name it in the options of the analysis".to_owned(),
            )
        } else if takes(ColumnSource::Cells) && is_parameter && !is_stored(ColumnSource::Drawn) {
            (format!("`{name}` is not swept"), suggestion(&name, &allowed))
        } else if is_summary
            || is_variable
            || is_stored(ColumnSource::Cells)
            || is_stored(ColumnSource::Drawn)
        {
            (format!("`{name}` cannot be {place}"), suggestion(&name, &allowed))
        } else {
            (format!("unknown column `{written}` for {place}"), suggestion(&name, &allowed))
        };
        Err(node.error(problem, cure))
    }
}
