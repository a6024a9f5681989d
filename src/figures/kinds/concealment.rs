//! How noise hides the loop: the same years at rising noise, plain and then explained.

use super::{
    figure,
    trend::{Trend, pick, rows_along},
};
use crate::{
    Result,
    figures::{
        Axis, Colour, Figure, Mark, Panel, Row, Symbol,
        data::{Dimension, Excess, Path, Roles, Sweep, spread},
        settle::Extent,
        wording::joined,
    },
    scenario::{analyses::VISIBLE, figures::Request},
    store::Frame,
    words,
};

const COLUMNS: usize = 4;

/// The first run of a cell, over the years that `separation` is measured on.
struct Example {
    path: Path,
    peak_year: f64,
    separation: f64,
}

pub fn describe(sweep: Sweep, request: &Request) -> Result<Figure> {
    let table = sweep.analysis("concealment")?;
    let mut roles = Roles::new(sweep.design, request);
    let noise = Some("noise".to_owned())
        .filter(|name| sweep.design.cell_columns().iter().any(|column| column.name == *name));
    let x = roles
        .along_single_cells(request.x.as_ref().or(noise.as_ref()), request, Excess::Pick(200))
        .scaled(request.log_x);
    let variant = roles.rest(4);
    let rows_of = |level| rows_along(&table, &x, |_, cell| variant.level_in(cell) == Some(level));
    let rows: Vec<Vec<Option<usize>>> = (0..variant.len()).map(rows_of).collect::<Result<_>>()?;
    // The example is the variant with the clearest loop. At zero noise a control's value is rounding error.
    let clarity = |&level: &usize| {
        let separations = pick(&table, "median_separation", &rows[level]).unwrap_or_default();
        let noisy = separations.into_iter().skip(usize::from(x.len() > 1));
        (1e6 * Extent::of(noisy).1) as i64
    };
    let main = (0..variant.len()).rev().max_by_key(clarity).unwrap_or(0);
    let cells: Vec<u64> =
        pick(&table, "cell", &rows[main])?.into_iter().map(|cell| cell as u64).collect();

    let mut figure = figure("How noise conceals the loop", &[&x, &variant]);
    figure.rows = examples(sweep, &x, &cells, &pick(&table, "median_separation", &rows[main])?)?;
    if figure.rows.is_empty() {
        figure.note("To see single runs here, store `ssb` and `recruitment` in `series`.");
    } else {
        let of = joined(&["the first run at each level", &variant.captions()[main]]);
        figure.note(format!("The points are {of}, from year 0 until the noise-free spawning biomass is back at its start."));
    }
    figure.note(format!(
        "Separation is the gap between the branches over the scatter within them. A loop is visible at a separation of \
         {VISIBLE} or more, and detected at p < 0.05; dashed lines mark that separation and the 5% that \
         chance would give. Curves are of {} runs a point, with 95% intervals.",
        words::number(sweep.design.runs_per_cell())
    ));
    let curves = Row::new(curves(&table, &x, &variant, &rows, main)?).height(0.75);
    Ok(figure.row(curves.heading("Over all runs")))
}

/// The two rows of stock-recruitment plots. There are none if the series were not stored.
fn examples(sweep: Sweep, x: &Dimension, cells: &[u64], separations: &[f64]) -> Result<Vec<Row>> {
    let (Some(ssb), Some(recruitment)) =
        (sweep.any_variable(&["ssb"]), sweep.any_variable(&["recruitment"]))
    else {
        return Ok(Vec::new());
    };
    let noise = sweep.scenario.setup.parameters.layout.slot("noise");
    let is_quiet = |cell: u64| sweep.scenario.row(sweep.design.runs_of(cell).start)[noise] == 0.0;
    let is_noise = x.column().is_some_and(|column| column.name == "noise");
    let truth = cells.iter().copied().find(|&cell| is_noise && is_quiet(cell));
    // The panels share their axes, and noise beyond what hides the loop would shrink it to a dot.
    let hidden = separations.iter().position(|&separation| separation < VISIBLE / 2.0);
    let levels = hidden.map_or(cells.len(), |level| level + 1).max(COLUMNS).min(cells.len());
    let truth = truth.map(|cell| example(sweep, cell)).transpose()?;
    let (mut plain, mut explained, captions) = (Vec::new(), Vec::new(), x.captions());
    for level in spread(levels as u64, COLUMNS).into_iter().map(|level| level as usize) {
        let Example { path, peak_year, separation } = example(sweep, cells[level])?;
        let (spawners, recruits) = (&path.columns[0], &path.columns[1]);
        let panel = Panel::new(Axis::new(&ssb.label), Axis::new(&recruitment.label));
        let points = |symbol, years: std::ops::Range<usize>| {
            let mark =
                Mark::symbols(symbol, spawners[years.clone()].to_vec(), recruits[years].to_vec());
            mark.size(1.7).opacity(0.8).run_ids(vec![path.run_id])
        };
        plain.push(
            panel
                .clone()
                .title(&captions[level])
                .with(points(Symbol::Dot, 0..spawners.len()).colour(Colour::Ink).opacity(0.7)),
        );
        let turn = path.time.partition_point(|&year| year <= peak_year);
        let mut panel = panel.title(if separation.is_finite() {
            format!("separation {separation:.1}")
        } else {
            "no loop".to_owned()
        });
        if peak_year.is_finite() {
            panel.marks.push(points(Symbol::Dot, 0..turn).legend("up to the peak of SSB"));
            panel.marks.push(
                points(Symbol::Triangle, turn..spawners.len())
                    .colour(Colour::series(1))
                    .legend("after the peak"),
            );
        } else {
            panel.marks.push(points(Symbol::Dot, 0..spawners.len()).colour(Colour::Grey));
        }
        panel.marks.extend(truth.iter().map(|truth| {
            let line = Mark::line(truth.path.columns[0].clone(), truth.path.columns[1].clone());
            line.colour(Colour::Ink).size(1.1).legend("true loop").run_ids(vec![truth.path.run_id])
        }));
        explained.push(panel);
    }
    let height = [0.7, 0.8, 1.0, 1.2][plain.len().saturating_sub(1)];
    Ok(vec![
        Row::new(plain).height(height).heading("As a scientist would see it"),
        Row::new(explained)
            .height(height)
            .heading("The same points, with the two branches coloured"),
    ])
}

fn example(sweep: Sweep, cell: u64) -> Result<Example> {
    let run = [sweep.design.runs_of(cell).start];
    let stored = |name| sweep.stored(run[0], name);
    let (peak_year, return_year) = (stored("loop_peak_year")?, stored("loop_return_year")?);
    let separation = stored("separation")?;
    let mut path = sweep.paths(&run, &["ssb", "recruitment"], 0, 3000)?.0.remove(0);
    let years = path.time.partition_point(|&year| return_year.is_nan() || year < return_year);
    path.columns.iter_mut().chain([&mut path.time]).for_each(|column| column.truncate(years));
    Ok(Example { path, peak_year, separation })
}

fn curves(
    table: &Frame,
    x: &Dimension,
    variant: &Dimension,
    rows: &[Vec<Option<usize>>],
    main: usize,
) -> Result<Vec<Panel>> {
    let shares = Axis::new("Share of runs").range(-0.04, 1.04);
    let mut panels = [
        ("visible", Panel::new(x.axis(), shares.clone()).title("Visible to the eye")),
        (
            "detected",
            Panel::new(x.axis(), shares)
                .title("Detected by a test")
                .with(Mark::horizontal_rule(0.05).dashed()),
        ),
        (
            "median_separation",
            Panel::new(x.axis(), Axis::new("Separation").including_zero())
                .title("Median separation")
                .with(Mark::horizontal_rule(VISIBLE).dashed()),
        ),
    ];
    let order = [main].into_iter().chain((0..rows.len()).filter(|&level| level != main));
    for (place, level) in order.enumerate() {
        let colour = Colour::series(2 + place);
        let legend = variant.captions()[level].replace("density = ssb", "density = ssb (no loop)");
        for (name, panel) in &mut panels {
            let marks = Trend::read(table, name, &rows[level])?.marks(x, (place, rows.len()));
            panel.marks.extend(marks.into_iter().map(|mark| mark.colour(colour).legend(&legend)));
        }
    }
    Ok(panels.map(|(_, panel)| panel).to_vec())
}
