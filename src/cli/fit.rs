//! `fishsweep fit`

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::print;
use crate::{
    Result,
    fit::{self, Errors, Method, Request},
    models::curves::Curve,
    table::Table,
};

const EXAMPLES: &str = "Examples:
  fishsweep fit cod.csv --stock ssb --recruits recruits --year year --lag 1
  fishsweep fit salmon.xlsx --stock escapement --recruits return --curve ricker
  fishsweep fit ices.csv --stock StockSize --recruits Recruitment --by FishStock --where Purpose=Advice";

/// Fit recruitment curves to a table of stock and recruits
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A table: CSV or other delimited text, .xlsx or Parquet
    file: PathBuf,
    /// The column of the spawning stock
    #[arg(long, value_name = "COLUMN")]
    stock: String,
    /// The column of the recruits
    #[arg(long, value_name = "COLUMN")]
    recruits: String,
    /// The column of the years [default: `year`, if there is one]
    #[arg(long, value_name = "COLUMN")]
    year: Option<String>,
    /// Pair each year's stock with the recruits of this many years later
    #[arg(long, value_name = "YEARS", default_value_t = 0, allow_negative_numbers = true, value_parser = lag)]
    lag: u32,
    /// A curve to fit; repeat for more [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = one_of(&Curve::ALL, Curve::name))]
    curve: Vec<Curve>,
    /// Least squares on ln R (lognormal) or on R (normal)
    #[arg(long, default_value = "lognormal", value_parser = one_of(&Errors::ALL, Errors::name))]
    errors: Errors,
    /// `direct` is Ricker's linear regressions; `direct-mean` scales them to the arithmetic mean
    #[arg(long, default_value = "least-squares", value_parser = one_of(&Method::ALL, Method::name))]
    method: Method,
    /// Keep only the rows with this value; repeat for more columns or values
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = filter)]
    filters: Vec<(String, String)>,
    /// Fit each value of this column apart
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// The recruits that replace one unit of stock, for equilibria, surplus and steepness [default: 1]
    #[arg(long, value_name = "SLOPE", allow_negative_numbers = true)]
    replacement: Option<f64>,
    /// Bootstrap samples for the intervals; 0 for none
    #[arg(long, value_name = "N", default_value_t = 1000)]
    bootstrap: usize,
    /// The seed of the bootstrap
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The folder for fits.parquet and the figures [default: output/<file's name>-fit]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&each| name(each))).try_map(move |chosen| {
        all.iter().copied().find(|&each| name(each) == chosen).ok_or("no such choice")
    })
}

fn lag(text: &str) -> Result<u32, &'static str> {
    text.parse().map_err(|_| "give the whole years from spawning to recruitment, 0 or more")
}

fn filter(text: &str) -> Result<(String, String), &'static str> {
    let (column, value) =
        text.split_once('=').ok_or("write it as COLUMN=VALUE, such as Purpose=Advice")?;
    Ok((column.to_owned(), value.to_owned()))
}

pub fn run(args: Args) -> Result<()> {
    let Args {
        file, year, lag, curve: curves, errors, method, filters, by, replacement, seed, ..
    } = args;
    let defaults = Request::new(args.stock, args.recruits);
    let resamples = args.bootstrap;
    let request = Request {
        year,
        lag,
        curves,
        errors,
        method,
        filters,
        by,
        replacement,
        resamples,
        seed,
        ..defaults
    };
    let folder = args.output.unwrap_or_else(|| {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        PathBuf::from("output").join(format!("{stem}-fit"))
    });
    fit::check_folder(&folder)?;

    // In a file of many stocks, one stock's broken rows need not hold up the others.
    let table = if request.by.is_some() || !request.filters.is_empty() {
        Table::read_around_ragged_rows(&file, &request.columns())?
    } else {
        Table::read(&file, &request.columns())?
    };
    let outcome = fit::run(&table, &request)?;
    let undrawn = outcome.save(&folder)?;
    outcome.warnings.iter().chain(&undrawn).for_each(print::warn);
    for account in outcome.groups.iter().filter_map(|group| outcome.account(group)) {
        let (table, paragraphs) = (print::table(&account.table), account.paragraphs.join("\n\n"));
        print::out(format!("{}\n\n{table}\n\n{paragraphs}\n", account.heading))?;
    }
    print::note(format!("Wrote fits.parquet and figures/ in {}", folder.display()));
    Ok(())
}
