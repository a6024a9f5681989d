//! Reads `figures:`.

use super::{
    offered::Offered,
    request::{
        AnalysisKind, ColumnSource, FigureEntry, FigureKind, FigureRequest, Figures, MOST_FIGURES,
        MOST_Y, SIDES, all_kinds,
    },
};
use crate::{Result, design::Design, model::Setup, scenario::yaml::Node};

const KEYS: [&str; 17] = [
    "kind",
    "name",
    "title",
    "x",
    "y",
    "z",
    "colour",
    "facet",
    "log_x",
    "log_y",
    "log_colour",
    "x_label",
    "y_label",
    "z_label",
    "width",
    "height",
    "bare",
];

pub fn parse(
    node: Option<&Node>,
    setup: &Setup,
    design: &Design,
    analyses: &[AnalysisKind],
) -> Result<Figures> {
    let Some(node) = node.filter(|node| !node.is_null()) else {
        return Ok(vec![FigureEntry::Auto]);
    };
    let Some(items) = node.as_list() else {
        return match node.as_text() {
            Some("auto") => Ok(vec![FigureEntry::Auto]),
            Some("none") => Ok(Vec::new()),
            _ => Err(node.unexpected(
                "`auto`, `none` or a list",
                "a list reads `[{kind: paths}, {kind: summary}]`",
            )),
        };
    };
    if let Some(extra) = items.get(MOST_FIGURES) {
        let problem = format!("a scenario may ask for at most {MOST_FIGURES} figures");
        return Err(extra.error(problem, "draw the others with `fishsweep report --set`"));
    }
    let offered = Offered { setup, design, analyses, outputs: &[] };
    let mut names: Vec<String> = Vec::new();
    let mut read = |item: &Node| {
        if item.as_text() == Some("auto") {
            return Ok(FigureEntry::Auto);
        }
        let request = offered.request(item)?;
        if let Some((name, node)) = request.name.as_ref().zip(item.get("name")) {
            // Some file systems do not tell capitals from small letters.
            if names.contains(&name.to_lowercase()) {
                return Err(
                    node.error(format!("two figures are named `{name}`"), "rename this one")
                );
            }
            names.push(name.to_lowercase());
        }
        Ok(FigureEntry::Figure(Box::new(request)))
    };
    items.iter().map(&mut read).collect()
}

impl Offered<'_> {
    fn request(&self, item: &Node) -> Result<FigureRequest> {
        let kind_node = if item.as_text().is_some() {
            item
        } else {
            item.check_keys("a figure", &KEYS)?;
            item.require("kind", "summary")?
        };
        let kinds = all_kinds(self.analyses);
        let names: Vec<&str> = kinds.iter().map(|kind| kind.1).collect();
        let (kind, name, sources) = kinds[kind_node.one_of("kind of figure", &names)?];
        let outputs = match self.analyses.iter().find(|analysis| analysis.name == name) {
            None => &[][..],
            Some(analysis) => analysis.outputs.as_deref().ok_or_else(|| {
                let problem = format!("a `{name}` figure needs the analysis of that name");
                kind_node.error(problem, format!("add `{name}` to `analyses`"))
            })?,
        };
        let offered = Offered { outputs, ..*self };
        let mut named: Vec<String> = Vec::new();
        let mut columns = |key: &str, sources: &[ColumnSource]| -> Result<Vec<String>> {
            let Some((key_node, value)) = item.entry(key) else { return Ok(Vec::new()) };
            if sources.is_empty() {
                return Err(key_node
                    .error(format!("a `{}` figure takes no `{key}`", kind.name()), "remove it"));
            }
            let takes_list = key == "y"
                && !matches!(
                    kind,
                    FigureKind::Heatmap
                        | FigureKind::Recruitment
                        | FigureKind::Cloud
                        | FigureKind::Shadow
                );
            let nodes = match value.as_list() {
                Some(_) if takes_list => value.non_empty_list()?,
                _ => std::slice::from_ref(value),
            };
            if let Some(extra) = nodes.get(MOST_Y) {
                return Err(extra
                    .error(format!("a figure shows at most {MOST_Y} columns"), "split it in two"));
            }
            let mut column = |node: &Node| {
                let name = offered.column(
                    node,
                    &format!("the `{key}` of a `{}` figure", kind.name()),
                    sources,
                )?;
                if named.contains(&name) && kind != FigureKind::Scatter {
                    return Err(node.error(
                        format!("the figure names `{name}` twice"),
                        "choose another column",
                    ));
                }
                named.push(name.clone());
                Ok(name)
            };
            nodes.iter().map(&mut column).collect()
        };
        let in_space = matches!(kind, FigureKind::Shadow | FigureKind::Surface);
        let refused: &[&str] = if in_space { &["log_x", "log_y"] } else { &["z_label"] };
        if let Some((key, (node, _))) = refused.iter().find_map(|key| Some((key, item.entry(key)?)))
        {
            return Err(node.error(format!("a `{name}` figure takes no `{key}`"), "remove it"));
        }
        let flag = |key: &str| item.get(key).map(Node::flag).transpose();
        let request = FigureRequest {
            kind,
            name: item.get("name").map(file_stem).transpose()?,
            title: item.get("title").map(Node::text).transpose()?.map(str::to_owned),
            x: columns("x", sources[0])?.pop(),
            y: columns("y", sources[1])?,
            z: columns(
                "z",
                if kind == FigureKind::Shadow { &[ColumnSource::Series] } else { &[] },
            )?
            .pop(),
            colour: columns("colour", sources[2])?.pop(),
            facet: columns("facet", sources[3])?.pop(),
            log_x: flag("log_x")?,
            log_y: flag("log_y")?,
            log_colour: flag("log_colour")?,
            x_label: labels(item.get("x_label"))?,
            y_label: labels(item.get("y_label"))?,
            z_label: item.get("z_label").map(Node::text).transpose()?.map(str::to_owned),
            width: item.get("width").map(millimetres).transpose()?,
            height: item.get("height").map(millimetres).transpose()?,
            bare: flag("bare")?.unwrap_or(false),
        };
        match self.lack(&request) {
            Some((need, cure)) => {
                Err(kind_node.error(format!("a `{}` figure needs {need}", kind.name()), cure))
            }
            None => Ok(request),
        }
    }
}

fn labels(node: Option<&Node>) -> Result<Vec<String>> {
    let Some(node) = node else { return Ok(Vec::new()) };
    let nodes =
        if node.as_list().is_some() { node.non_empty_list()? } else { std::slice::from_ref(node) };
    nodes.iter().map(|node| Ok(node.text()?.to_owned())).collect()
}

fn millimetres(node: &Node) -> Result<f64> {
    let length = node.number()?;
    if !SIDES.contains(&length) {
        let problem = format!(
            "a figure's width and height must be from {} to {}",
            SIDES.start(),
            SIDES.end()
        );
        return Err(node.error(problem, "they are in millimetres; a journal's column is about 85"));
    }
    Ok(length)
}

fn file_stem(node: &Node) -> Result<String> {
    let name = node.text()?;
    let is_safe = |letter: char| letter.is_alphanumeric() || "-_".contains(letter);
    if name.is_empty() || name.len() > 100 || !name.chars().all(is_safe) {
        let cure = "use up to 100 letters, digits, - and _; other text can go in `title`";
        return Err(node.error("a figure's name must be usable as the name of a file", cure));
    }
    Ok(name.to_owned())
}
