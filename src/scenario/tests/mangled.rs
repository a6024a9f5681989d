//! Whatever is done to a scenario, it is refused as bad input or it loads and can be stored.

use proptest::{prelude::*, sample::Index};

use super::*;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "", "0", "-0", "1", "2", "-1", "0.5", "200", "1e6", "1e11", "1e308", "-1e308", "5e-324", "1e-300", ".nan",
    "18446744073709551616", "null", "true", "fit", "[]", "{}", "[[]]", "[1]", "[0, 1]", "{choice: [1]}", "*pattern",
    "&a", "!x", "[", "]", "{", "}", ",", ":", "- ", "? ", "#", "'", "\"", "|", "\n", "\n---\n", "\t", "\r", "\0",
    "é", "魚🐟", "e\u{301}\u{200d}", "\u{feff}", "\u{2028}", "effort", "initial", "mortality[1]", "stage", "maury",
    "gsrr", "morris", "uniform", "step", "count",
];

/// Replaces whole words, so that much of what comes out is still YAML.
fn mangle(text: &str, edits: &[(Index, Index, bool)]) -> String {
    let is_word =
        |byte: &u8| byte.is_ascii_alphanumeric() || b"._-".contains(byte) || !byte.is_ascii();
    let words = text.as_bytes().chunk_by(|one, next| is_word(one) && is_word(next));
    let mut words: Vec<_> = words.map(|word| str::from_utf8(word).unwrap()).collect();
    for (place, piece, at_number) in edits {
        let places: Vec<_> =
            (0..words.len()).filter(|&at| !at_number || words[at].parse::<f64>().is_ok()).collect();
        words[*place.get(&places)] = *piece.get(if *at_number { &PIECES[1..14] } else { PIECES });
    }
    words.concat()
}

fn assert_survives(result: Result<Scenario>) {
    match result {
        Ok(scenario) => {
            super::stored::assert_reloads(&scenario);
            scenario.replay(scenario.design.runs() - 1).unwrap();
        }
        refused => assert!(
            !message(refused)
                .contains(|character: char| character.is_control() && character != '\n')
        ),
    }
}

proptest! {
    #![proptest_config(crate::numerics::seeded(1500))]

    #[test]
    fn a_mangled_scenario_never_panics(text: Index, edits in prop::collection::vec(any::<(Index, Index, bool)>(), 1..4)) {
        assert_survives(try_load(&mangle(RICH[text.index(RICH.len())], &edits), &[]));
    }

    #[test]
    fn a_mangled_argument_never_panics(edits in prop::collection::vec(any::<(Index, Index)>(), 1..3)) {
        let edits: Vec<_> = edits.into_iter().map(|(place, piece)| (place, piece, false)).collect();
        let argument = mangle("grid . effort={from: 0, to: 1, step: 0.5}", &edits);
        assert_survives(try_load(RICH[3], &[&argument]));
    }

    #[test]
    fn any_name_and_description_come_back_from_storage(name in "x(?s:.){0,12}", description in "\\PC{0,12}") {
        let [name_yaml, description_yaml] = [&name, &description].map(|text| crate::scenario::yaml::string_text(text));
        let scenario = load(&format!("model: maury\nname: {name_yaml}\ndescription: {description_yaml}"));
        prop_assert_eq!(&scenario.name, &name);
        prop_assert_eq!(load(&scenario.resolved_yaml()).description, description.trim());
        prop_assert_eq!(Path::new(&scenario.folder_name()).components().count(), 1);
    }
}
