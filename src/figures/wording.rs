//! The models' labels, fitted into titles and legends.

use crate::design::SweptColumn;

/// The shortest name of a column: ε, or failing a symbol, its label or its stored name.
pub fn symbol(column: &SweptColumn) -> String {
    let last = column.label.rsplit([' ', ',']).next().unwrap_or_default();
    match last.chars().collect::<Vec<_>>()[..] {
        [letter] if letter.is_alphabetic() => last.to_owned(),
        _ if column.label.len() <= 20 && !column.label.contains(',') => in_sentence(&column.label),
        _ => column.name.clone(),
    }
}

/// A label as it reads within a sentence. An acronym or a symbol keeps its capital.
pub fn in_sentence(label: &str) -> String {
    const NAMES: [&str; 4] = ["Lyapunov", "Pella", "Ricker", "Schnute"];
    let mut letters = label.chars();
    match (letters.next(), letters.next()) {
        (Some(first), Some(second))
            if second.is_lowercase() && !NAMES.iter().any(|name| label.starts_with(name)) =>
        {
            first.to_lowercase().chain(label.chars().skip(1)).collect()
        }
        _ => label.to_owned(),
    }
}

/// "a, b and c".
pub fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}

/// The parts that are not empty, with commas between.
pub fn joined(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
}
