//! The tables in the docs come from the catalogue. `OVERRELAX_WRITE_DOCS=1 cargo test docs` rewrites them.

use super::*;
use crate::pipeline::settings::{general, parameters};
use crate::run::settings::MODEL;
use crate::solvers::catalogue::Entry;

fn check(page: &str, heads: &[&str], rows: impl Iterator<Item = Vec<String>>) {
    let line = |cells: &[String]| format!("| {} |\n", cells.join(" | "));
    let head = line(&heads.iter().map(ToString::to_string).collect::<Vec<_>>());
    let table =
        head.clone() + &"|---".repeat(heads.len()) + "|\n" + &rows.map(|row| line(&row)).collect::<String>();

    let path = format!("{}/docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap();
    let start = text.find(&head).expect("the page has the table's head");
    let end = start + text[start..].find("\n\n").unwrap() + 1;
    if std::env::var_os("OVERRELAX_WRITE_DOCS").is_some() {
        std::fs::write(path, [&text[..start], &table, &text[end..]].concat()).unwrap();
    } else {
        assert_eq!(text[start..end], table, "{page} is out of date");
    }
}

fn code(names: impl Iterator<Item = &'static str>) -> String {
    names.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

#[test]
fn the_table_of_solvers_is_the_catalogue() {
    let picture = blocks(8, 8, 1, 1);
    let row = |solver: &&Entry| {
        let blur = if PROBLEMS[0].fits(solver) { "none" } else { "box:3" };
        let fits = |model: &&str| {
            start(&picture, &format!("solver={}&model={model}&blur={blur}", solver.name)).is_some()
        };
        let (models, own) = (
            MODEL.words.iter().copied().filter(fits),
            solver.parameters.iter().map(|parameter| parameter.name),
        );
        vec![
            format!("`{}`", solver.name),
            solver.family.title.to_owned(),
            solver.summary.to_owned(),
            code(models),
            code(own),
            solver.source.to_owned(),
        ]
    };
    check(
        "solvers.md",
        &["Solver", "Family", "What it does", "Models", "Its settings", "Source"],
        SOLVERS.iter().map(row),
    );
}

#[test]
fn the_table_of_settings_is_the_catalogue() {
    let rows = parameters().into_iter().map(|parameter| {
        let users = SOLVERS.iter().filter(|solver| solver.takes(parameter.name)).map(|solver| solver.name);
        let is_general = general().iter().any(|general| general.name == parameter.name);
        let users = if is_general { "all".to_owned() } else { code(users) };
        vec![format!("`{}`", parameter.name), parameter.allowed(), parameter.help.replace('|', "\\|"), users]
    });
    check("settings.md", &["Setting", "Values", "Meaning", "Solvers"], rows);
}
