//! Values as YAML text that reads back exactly.

use std::fmt::Write;

use super::{Node, node::Value};

/// The shortest text that reads back as the same bits.
pub fn number_text(number: f64) -> String {
    if number == 0.0 || (1e-4..1e15).contains(&number.abs()) {
        format!("{number}")
    } else {
        format!("{number:e}")
    }
}

/// Bare where no YAML reader could take it for anything but text, and otherwise in quotes.
pub fn string_text(text: &str) -> String {
    const SPECIAL: [&str; 9] = ["null", "true", "false", "yes", "no", "on", "off", "inf", "nan"];
    let is_bare = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || "_-./".contains(character))
        && !SPECIAL.contains(&text.to_lowercase().as_str());
    if is_bare { text.to_owned() } else { quoted(text) }
}

fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            _ if character.is_control()
                || "\u{2028}\u{2029}\u{feff}\u{fffe}\u{ffff}".contains(character) =>
            {
                let _ = write!(quoted, "\\u{:04x}", u32::from(character));
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

pub fn list_text(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(", "))
}

impl Node {
    /// On one line.
    pub fn to_yaml(&self) -> String {
        match &self.value {
            _ if self.is_null() => "null".to_owned(),
            Value::Plain(text) if is_number_or_flag(text) => text.to_string(),
            Value::Plain(text) => string_text(text),
            Value::Quoted(text) => string_text(text),
            Value::List(items) => list_text(items.iter().map(Self::to_yaml)),
            Value::Map(entries) => {
                let entry =
                    |(key, value): &(Self, Self)| format!("{}: {}", key.to_yaml(), value.to_yaml());
                format!("{{{}}}", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

fn is_number_or_flag(text: &str) -> bool {
    text.replace('_', "").parse::<f64>().is_ok()
        || text.eq_ignore_ascii_case("true")
        || text.eq_ignore_ascii_case("false")
}
