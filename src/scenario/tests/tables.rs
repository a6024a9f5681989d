use std::fs;

use super::*;
use crate::scenario::Input::{self, Numbers, Texts};

fn with_file(scenario: &str, contents: &str) -> Result<Scenario> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t.csv"), contents).unwrap();
    Scenario::from_text(scenario, "test.yaml", folder.path(), &[])
}

const CASES: &str = "model: maury\ntable: t.csv";
const AGES: &str = "model: maury\nparameters: {age_table: t.csv}";

#[test]
fn a_table_holds_any_kind_of_value() {
    let text = "Effort;Density;plus_group;maturity_3;weight;effort_profile\n\
                0,5;SSB;TRUE;1;[1, 2, 3, 4];2\n\
                -0;biomass;0;0,25;7;{linear: [[0, 0], [9, 1]]}\n";
    let scenario = with_file(&format!("{CASES}\ngrid: {{a: [4, 5]}}"), text).unwrap();
    assert_eq!(bits(&column(&scenario, "effort")), bits(&[0.5, 0.0, 0.5, 0.0]));
    assert_eq!(column(&scenario, "a"), [4.0, 4.0, 5.0, 5.0]);
    let values = |run_id| {
        ["density", "plus_group", "maturity", "weight"]
            .map(|name| value(&scenario, run_id, name))
            .concat()
    };
    assert_eq!(values(0), [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 3.0, 4.0]);
    assert_eq!(values(1), [0.0, 0.0, 1.0, 1.0, 1.0, 0.25, 7.0, 7.0, 7.0, 7.0]);
    super::stored::assert_reloads(&scenario);
}

#[test]
fn a_column_of_labels_is_ignored_with_a_warning() {
    let scenario = with_file(CASES, "label,effort\nlow,1\nhigh,2\n").unwrap();
    assert_eq!((names(&scenario), column(&scenario, "effort")), (vec!["effort"], vec![1.0, 2.0]));
    assert!(scenario.warnings[0].contains("ignored the column `label`"), "{:?}", scenario.warnings);
    // `notes` is near `noise`, which takes no text; `curv` is near `curve`, which does.
    assert!(with_file(CASES, "notes,effort\nlow,1\n").is_ok());
    assert!(with_file(CASES, "curv,effort\nricker,1\n").is_err());
}

#[test]
fn an_age_table_numbers_the_elements_by_age() {
    let scenario = format!("{AGES}\ngrid: {{'weight[4]': [9]}}");
    let scenario = with_file(
        &scenario,
        "age,weight,maturity,fishing_mortality,note\n4,2,1,1,x\n3,1,0,1,y\n5,3,1,1,z\n",
    )
    .unwrap();
    assert_eq!(
        (names(&scenario), value(&scenario, 0, "weight")),
        (vec!["weight_4"], vec![1.0, 9.0, 3.0])
    );
    assert!(scenario.warnings[0].contains("ignored `note`"), "{:?}", scenario.warnings);
}

#[test]
fn a_mistake_in_a_table_names_its_row_and_column() {
    for (scenario, text, expected) in [
        (CASES, "effort,a\n1,5\n-1,5\n", "row 3, column `effort`: `effort` must be at least 0"),
        (CASES, "effort,a\n1,NA\n", "row 2, column `a`: the value is missing"),
        (CASES, "efort,a\n1,5\n", "did you mean `effort`?"),
        (CASES, "zzz,a\n1,5\n", "`zzz` is not a parameter"),
        (CASES, "densty,a\nssb,5\n", "did you mean `density`?"),
        (CASES, "maturity_4,a\n1,5\n", "the ages here are 0 to 3"),
        (CASES, "density,a\nsbb,5\n", "row 2, column `density`: unknown `density` `sbb`"),
        (CASES, "maturity_1,maturity[1]\n1,1\n", "`maturity[1]` is set in two places"),
        (CASES, "age_table,a\nx.csv,1\n", "a file cannot be swept"),
        (AGES, "age,weigth\n1,1\n2,1\n", "did you mean `weight`?"),
        (
            AGES,
            "age,maturity\n1,1\n2,50\n",
            "row 3, column `maturity`: `maturity` must be from 0 to 1",
        ),
        (AGES, "age,maturity\n1990,1\n1991,1\n", "the first age is 1990"),
    ] {
        let said = message(with_file(scenario, text));
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn a_changed_data_file_is_named() {
    let stored = with_file(CASES, "effort\n1\n").unwrap().fingerprint();
    let differences = with_file(CASES, "effort\n2\n").unwrap().continue_from(&stored).unwrap_err();
    assert_eq!(differences, ["the contents of the file `table` have changed"]);
}

fn in_memory(columns: Vec<(&str, Input)>, options: &str) -> Result<Scenario> {
    let columns = columns.into_iter().map(|(name, column)| (name.to_owned(), column)).collect();
    Scenario::from_columns("maury", columns, &["mean_ssb".to_owned()], options, Path::new(""))
}

#[test]
fn a_table_in_memory_gives_the_runs_of_the_same_file() {
    let texts = Texts(vec!["ssb".to_owned(), "biomass".to_owned()]);
    let columns = vec![
        ("maturity_1", Numbers(vec![0.5, 1.0])),
        ("density", texts),
        ("plus_group", Numbers(vec![1.0, 0.0])),
    ];
    let memory = batch(&in_memory(columns, r#"{"seed": 3}"#).unwrap());
    let file = batch(
        &with_file(
            &format!("{CASES}\nseed: 3"),
            "maturity_1,density,plus_group\n0.5,ssb,true\n1,biomass,false\n",
        )
        .unwrap(),
    );
    assert_ne!(memory.noise_keys[0], memory.noise_keys[1]);
    assert_eq!((memory.swept, memory.noise_keys), (file.swept, file.noise_keys));
}

#[test]
fn a_mistake_in_memory_is_named_too() {
    let one = || ("a", Numbers(vec![5.0]));
    for (columns, options, expected) in [
        (vec![("a", Numbers(vec![5.0, f64::NAN]))], "", "row 1 (from 0), column `a`"),
        (vec![one(), ("b", Numbers(vec![]))], "", "equal length"),
        (vec![], "", "at least one row"),
        (vec![one()], "replicates: 2", "unknown key `replicates`"),
        (vec![one()], "parameters: {a: 2}", "`a` is set in two places"),
        (vec![one()], "parameters: {noise: 2, noise_form: density-uniform}", "density-uniform"),
    ] {
        let said = message(in_memory(columns, options));
        assert!(said.contains(expected), "{said}");
    }
}
