//! The report's text and tables.

use super::html::{code_block, escaped, folded, frame, paragraph, table};
use crate::{
    analyses::Finding,
    store::{Folder, Frame, Storage, Table, loading},
    words,
};

/// The report shows only the start of a longer scenario or description.
const MOST_LETTERS: usize = 40_000;
const MOST_TABLE_BYTES: u64 = 200_000;
const MOST_TABLE_VALUES: usize = 3_000;
const MOST_COLUMNS: usize = 300;

pub fn opening(folder: &Folder, findings: &[Finding], warnings: &[String]) -> String {
    let (scenario, manifest) = (folder.scenario(), folder.manifest());
    let mut html = format!("<header>\n<h1>{}</h1>\n", escaped(&scenario.name));
    if !scenario.description.trim().is_empty() {
        html +=
            &format!("<p class=\"description\">{}</p>\n", escaped(&start(&scenario.description)));
    }
    let facts = [
        format!("model `{}`", manifest.model),
        format!(
            "{} in {}",
            words::count(manifest.counts.runs, "run"),
            words::count(manifest.counts.cells, "cell")
        ),
        format!("simulated in {}", words::duration(manifest.timing.seconds)),
        format!("seed {}", manifest.seed),
        format!("fishsweep {}", manifest.fishsweep_version),
    ];
    html += &paragraph("note", &facts.join(" · "));
    html += "</header>\n";
    html.extend(findings.iter().map(|finding| paragraph("finding", &finding.headline)));
    let failed = folder.tally().failed();
    if failed > 0 {
        let runs = words::count(failed, "run");
        html += &format!("<p class=\"warning\"><a href=\"#failures\">{runs} failed</a>.</p>\n");
    }
    let of_analyses = findings.iter().flat_map(|finding| &finding.warnings);
    let warnings = manifest.warnings.iter().chain(of_analyses).chain(warnings);
    html.extend(warnings.map(|warning| paragraph("warning", warning)));
    html
}

fn start(text: &str) -> String {
    match text.char_indices().nth(MOST_LETTERS) {
        Some((end, _)) => format!("{}\n… (the rest is in scenario.yaml)", &text[..end]),
        None => text.to_owned(),
    }
}

pub fn analyses(folder: &Folder, findings: &[Finding]) -> String {
    let section = |finding: &Finding| {
        let (first, rest) = finding.name.split_at(1);
        let mut html = format!("<h3>{}{rest}</h3>\n", first.to_uppercase());
        html += &frame(&finding.table);
        html += &paragraph("note", &finding.notes.join(" "));
        let whole = whole_table(folder, finding.name);
        if let Some(whole) = &whole {
            let rows = words::count(whole.rows() as u64, "row");
            html += &folded(
                &format!("All {rows} of `analysis/{}.parquet`", finding.name),
                &frame(whole),
            );
        }
        html + &folded("What the columns mean", &meanings(whole.as_ref().unwrap_or(&finding.table)))
    };
    findings.iter().map(section).collect()
}

/// An analysis's file, if there is one and it is small enough to read through.
fn whole_table(folder: &Folder, name: &str) -> Option<Frame> {
    let path = folder.path().join(format!("analysis/{name}.parquet"));
    path.metadata().ok().filter(|file| file.len() <= MOST_TABLE_BYTES)?;
    Frame::read(&path).ok().filter(|table| table.rows() * table.columns.len() <= MOST_TABLE_VALUES)
}

fn meanings(frame: &Frame) -> String {
    let rows = frame
        .columns
        .iter()
        .map(|column| [format!("`{}`", column.name), column.description.clone()]);
    table(["Column", "Meaning"], rows)
}

pub fn failures(folder: &Folder) -> String {
    let failures = &folder.tally().failures;
    if failures.is_empty() {
        return paragraph("plain", "No run failed.");
    }
    let rows = failures.iter().map(|failure| {
        let first: Vec<String> = failure.first.iter().map(u64::to_string).collect();
        let status = failure.status;
        [
            format!("`{}`", status.name()),
            words::number(failure.count),
            first.join(", "),
            failure.explanation(folder.scenario()),
        ]
    });
    table(["Status", "Runs", "First run_ids", "Cause, and what to do"], rows)
        + &paragraph(
            "note",
            "A failed run keeps its row, with null values. `fishsweep replay DIR RUN_ID` prints a scenario that repeats it.",
        )
}

fn stored_tables(folder: &Folder) -> impl Iterator<Item = Table> {
    let has_series = folder.scenario().series_rows() > 0;
    [Table::Runs].into_iter().chain(has_series.then_some(Table::Series))
}

pub fn columns(folder: &Folder) -> String {
    let section = |stored: Table| {
        let counts = &folder.manifest().counts;
        let (count, each) = match stored {
            Table::Runs => (counts.runs, "run"),
            Table::Series => (counts.series_rows, "run and output time"),
        };
        let fields = folder.columns(stored);
        let rows = fields.iter().take(MOST_COLUMNS).map(|field| {
            let kind = match field.storage {
                Storage::Id | Storage::Integer => "integer",
                Storage::Number | Storage::Level => "number",
                Storage::Flag => "boolean",
                Storage::Text(_) => "text",
            };
            [format!("`{}`", field.name), kind.to_owned(), field.description.clone()]
        });
        let mut size = format!("{}, one for each {each}.", words::count(count, "row"));
        if fields.len() > MOST_COLUMNS {
            size += &format!(" These are the first {MOST_COLUMNS} of {} columns.", fields.len());
        }
        format!("<h3><code>{}</code></h3>\n", stored.name())
            + &paragraph("note", &size)
            + &table(["Column", "Type", "Meaning"], rows)
    };
    stored_tables(folder).map(section).collect()
}

/// A user's own equations, typeset and as they were written.
pub fn model(folder: &Folder) -> String {
    let scenario = folder.scenario();
    let Some((math, (name, text))) = scenario.setup.model.mathml().zip(scenario.model_text())
    else {
        return String::new();
    };
    format!(
        "<p class=\"description\">{}</p>\n<div class=\"scroll equations\" tabindex=\"0\">\n{math}</div>\n{}",
        escaped(&start(scenario.setup.model.description())),
        folded(&format!("The model as it was written, in `{name}`"), &code_block(&start(&text)))
    )
}

pub fn scenario(folder: &Folder) -> String {
    paragraph("note", "This is `scenario.yaml`: the scenario with all its defaults filled in.")
        + &code_block(&start(&folder.scenario().resolved_yaml()))
}

pub fn loading(folder: &Folder, analyses: &[&str]) -> String {
    // Relative paths stay true when the folder is moved or sent on.
    let here = std::path::Path::new("");
    let mut python = vec!["import pandas".to_owned()];
    python.extend(stored_tables(folder).map(|table| loading::python(here, table.name())));
    let mut r: Vec<String> =
        stored_tables(folder).map(|table| loading::r(here, table.name())).collect();
    for name in analyses {
        python.push(format!("{name} = pandas.read_parquet(\"analysis/{name}.parquet\")"));
        r.push(format!("{name} <- arrow::read_parquet(\"analysis/{name}.parquet\")"));
    }
    let place = paragraph("note", "Run these lines in the folder that holds this report.");
    format!(
        "{place}<h3>Python</h3>\n{}<h3>R</h3>\n{}",
        code_block(&python.join("\n")),
        code_block(&r.join("\n"))
    )
}
