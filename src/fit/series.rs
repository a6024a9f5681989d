//! From a table's rows to pairs of stock and recruits: filtered, grouped and lagged by year.

use std::collections::{BTreeMap, HashMap};

use super::{Errors, Request, Status};
use crate::{
    Result,
    table::{Column, Table, count, list_rows, quoted},
};

const MIN_PAIRS: usize = 3;
const MAX_PAIRS: usize = 20_000;

/// The pairs that one set of curves is fitted to, in order of year or else as the table has them.
#[derive(Debug, Clone, Default)]
pub struct Series {
    /// Its value in the column of `--by`.
    pub name: Option<String>,
    pub stock: Vec<f64>,
    pub recruits: Vec<f64>,
    /// The stock's year, where each pair has one of its own.
    pub years: Option<Vec<i64>>,
    /// Why nothing can be fitted.
    pub refusal: Option<(Status, String)>,
}

struct Source<'a> {
    table: &'a Table,
    request: &'a Request,
    stock: Column<'a>,
    recruits: Column<'a>,
    year: Option<Column<'a>>,
}

/// A series for each group. It is an error if none can be fitted.
pub fn select(table: &Table, request: &Request, warnings: &mut Vec<String>) -> Result<Vec<Series>> {
    let (stock, recruits) = (table.column(&request.stock)?, table.column(&request.recruits)?);
    if stock.name() == recruits.name() && request.lag == 0 {
        return Err(
            table.error("--stock and --recruits name the same column; name two, or give --lag")
        );
    }
    let year = match &request.year {
        Some(name) => Some(table.column(name)?),
        None => table.find("year").unwrap_or(None),
    };
    if year.is_none() && request.lag > 0 {
        return Err(table.error("--lag pairs rows by year; name the column of years with --year"));
    }
    let source = Source { table, request, stock, recruits, year };
    let rows = source.filtered(warnings)?;
    let mut all = Vec::new();
    for (name, rows) in source.grouped(rows, warnings)? {
        let mut notes = Vec::new();
        let series = Series { name, ..source.paired(&rows, &mut notes)? };
        if let (Some((_, reason)), Some(_)) = (&series.refusal, &series.name) {
            notes.push(format!("not fitted: {reason}"));
        }
        let prefix =
            series.name.as_ref().map(|name| format!("{}: ", quoted(name))).unwrap_or_default();
        warnings.extend(notes.into_iter().map(|note| format!("{prefix}{note}")));
        all.push(series);
    }
    if all.iter().all(|series| series.refusal.is_some()) {
        let reason = match all.pop() {
            Some(Series { name: None, refusal: Some((_, reason)), .. }) => reason,
            _ => "no group can be fitted".to_owned(),
        };
        let context: String =
            warnings.iter().take(20).map(|warning| format!("\n  {warning}")).collect();
        return Err(table.error(format!("{reason}{context}")));
    }
    Ok(all)
}

impl Source<'_> {
    fn filtered(&self, warnings: &mut Vec<String>) -> Result<Vec<usize>> {
        let mut wanted: BTreeMap<&str, (Column, Vec<&str>)> = BTreeMap::new();
        for (name, value) in &self.request.filters {
            let column = self.table.column(name)?;
            wanted.entry(column.name()).or_insert((column, Vec::new())).1.push(value.trim());
        }
        let mut rows: Vec<usize> = (0..self.table.len()).collect();
        for (column, values) in wanted.into_values() {
            let holds = |row: usize, value: &str| {
                column.text(row).to_lowercase() == value.to_lowercase()
                    || value.parse().is_ok_and(|number: f64| matches!(column.number(row), Ok(Some(held)) if held == number))
            };
            if let Some(value) =
                values.iter().find(|value| !rows.iter().any(|&row| holds(row, value)))
            {
                let mut present: Vec<String> =
                    rows.iter().map(|&row| quoted(&column.text(row))).collect();
                present.sort();
                present.dedup();
                let more = if present.len() > 12 { ", …" } else { "" };
                present.truncate(12);
                let context: String =
                    warnings.iter().map(|warning| format!("\n  {warning}")).collect();
                return Err(self.table.error(format!(
                    "no row is left with {} in column {}, which holds {}{more}{context}",
                    quoted(value),
                    quoted(column.name()),
                    present.join(", ")
                )));
            }
            rows.retain(|&row| values.iter().any(|value| holds(row, value)));
        }
        if rows.len() < self.table.len() {
            warnings
                .push(format!("--where left out {}", count(self.table.len() - rows.len(), "row")));
        }
        Ok(rows)
    }

    /// In the order of their names, so that the order of the rows makes no difference.
    fn grouped(
        &self,
        rows: Vec<usize>,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<(Option<String>, Vec<usize>)>> {
        let Some(name) = &self.request.by else { return Ok(vec![(None, rows)]) };
        let column = self.table.column(name)?;
        let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for row in rows {
            groups.entry(column.text(row).into_owned()).or_default().push(row);
        }
        let nameless = groups.remove("").unwrap_or_default();
        warnings.extend(self.dropped(&nameless, &format!("with no {}", quoted(column.name()))));
        let mut spellings = HashMap::new();
        for name in groups.keys() {
            if let Some(other) = spellings.insert(name.to_lowercase(), name) {
                let (one, other) = (quoted(name), quoted(other));
                warnings.push(format!(
                    "{one} and {other} differ only in letter case, and are fitted apart"
                ));
            }
        }
        Ok(groups.into_iter().map(|(name, rows)| (Some(name), rows)).collect())
    }

    fn paired(&self, rows: &[usize], notes: &mut Vec<String>) -> Result<Series> {
        let Self { stock, recruits, request, .. } = self;
        let mut series = Series::default();
        let mut dated = self.dated(rows, notes)?;
        if let Some(problem) = dated.as_deref().and_then(|dated| self.repetition(dated)) {
            if self.needs_years() {
                return Ok(Series { refusal: Some((Status::RepeatedYears, problem)), ..series });
            }
            notes.push(format!("{problem}. For now, each row counts as an observation of its own"));
            dated = None;
        }
        let keyed =
            dated.clone().unwrap_or_else(|| rows.iter().map(|&row| (row as i64, row)).collect());

        let (mut years, mut zeros, mut unpaired) = (Vec::new(), Vec::new(), Vec::new());
        for &(year, row) in &keyed {
            recruits.amount(row)?;
            let later =
                keyed.binary_search_by_key(&(year + i64::from(request.lag)), |&(year, _)| year);
            let later = later.ok().map(|index| keyed[index].1);
            let offspring = later.map(|later| recruits.amount(later)).transpose()?.flatten();
            let (Some(parents), Some(offspring)) = (stock.amount(row)?, offspring) else {
                unpaired.push(row);
                continue;
            };
            zeros.extend(
                (parents == 0.0)
                    .then_some(row)
                    .into_iter()
                    .chain(later.filter(|_| offspring == 0.0)),
            );
            years.push(year);
            series.stock.push(parents);
            series.recruits.push(offspring);
        }
        let (parents, offspring) = (quoted(stock.name()), quoted(recruits.name()));
        notes.extend(self.dropped(
            &unpaired,
            &match request.lag {
                0 => format!("with no {parents} or no {offspring}"),
                lag => format!(
                    "with no {parents}, or no {offspring} {} later",
                    count(lag as usize, "year")
                ),
            },
        ));
        series.years = dated.map(|_| years);
        series.refusal = self.refusal(&series, &zeros);
        Ok(series)
    }

    /// Whether the user has asked for years, rather than the table happening to have them.
    fn needs_years(&self) -> bool {
        self.request.year.is_some() || self.request.lag > 0
    }

    /// The rows with their years, in order.
    fn dated(&self, rows: &[usize], notes: &mut Vec<String>) -> Result<Option<Vec<(i64, usize)>>> {
        let Some(column) = self.year else { return Ok(None) };
        let (mut dated, mut undated) = (Vec::new(), Vec::new());
        for &row in rows {
            match column.whole_number(row) {
                Ok(Some(year)) => dated.push((year, row)),
                Ok(None) if self.needs_years() || self.stock.is_missing(row) => undated.push(row),
                Err(error) if self.needs_years() => return Err(error),
                _ => {
                    let (number, name) = (self.table.row_number(row), quoted(column.name()));
                    notes.push(format!(
                        "row {number} has no whole number for {name}, so the rows are taken in the \
                         order of the file; check that it is a row of data"
                    ));
                    return Ok(None);
                }
            }
        }
        notes.extend(self.dropped(&undated, "with no year"));
        dated.sort_unstable();
        Ok(Some(dated))
    }

    fn repetition(&self, dated: &[(i64, usize)]) -> Option<String> {
        let repeated: Vec<_> =
            dated.chunk_by(|one, next| one.0 == next.0).filter(|rows| rows.len() > 1).collect();
        let first = repeated.first()?;
        let times =
            if first.len() == 2 { "twice".to_owned() } else { format!("{} times", first.len()) };
        let others = match repeated.len() - 1 {
            0 => String::new(),
            more => format!(
                ", and {} repeated too",
                count(more, "other year") + if more == 1 { " is" } else { " are" }
            ),
        };
        let rows: Vec<usize> = first.iter().map(|&(_, row)| row).collect();
        Some(format!(
            "the year {} comes {times} ({}){others}; keep one row a year with --where \
             COLUMN=VALUE, or fit each series apart with --by COLUMN",
            first[0].0,
            self.listed(&rows)
        ))
    }

    fn refusal(&self, series: &Series, zeros: &[usize]) -> Option<(Status, String)> {
        let pairs = series.stock.len();
        let spawning =
            || series.stock.iter().zip(&series.recruits).filter(|(stock, _)| **stock > 0.0);
        let extreme = |value: &f64| *value != 0.0 && !(1e-100..=1e100).contains(value);
        Some(if !zeros.is_empty() && self.request.needs_positive_values() {
            let (cause, cure) = match self.request.errors {
                Errors::Lognormal => ("lognormal errors", "use --errors normal"),
                Errors::Normal => ("the direct methods", "leave out --method"),
            };
            let rows = self.listed(zeros);
            (
                Status::ZeroValues,
                format!(
                    "{cause} cannot fit a stock or recruitment of zero ({rows}). To keep the zeros, \
                 {cure}; to leave them out, write NA for them; or put in a small value, such as \
                 half the least that the survey could detect"
                ),
            )
        } else if spawning().count() < MIN_PAIRS {
            let found = count(spawning().count(), "pair");
            (
                Status::TooFewPoints,
                format!("{found} of stock and recruits; a fit needs at least {MIN_PAIRS}"),
            )
        } else if spawning().all(|(_, &recruits)| recruits == 0.0) {
            (Status::ZeroValues, "every recruitment is zero".to_owned())
        } else if pairs > MAX_PAIRS {
            (
                Status::OutOfRange,
                format!("{pairs} pairs, and a fit takes at most {MAX_PAIRS}; split them with --by"),
            )
        } else if series.stock.iter().chain(&series.recruits).any(extreme) {
            (
                Status::OutOfRange,
                "a value is above 1e100 or below 1e-100; use other units".to_owned(),
            )
        } else {
            return None;
        })
    }

    fn listed(&self, rows: &[usize]) -> String {
        list_rows(&rows.iter().map(|&row| self.table.row_number(row)).collect::<Vec<_>>())
    }

    fn dropped(&self, rows: &[usize], why: &str) -> Option<String> {
        (!rows.is_empty())
            .then(|| format!("dropped {} {why} ({})", count(rows.len(), "row"), self.listed(rows)))
    }
}
