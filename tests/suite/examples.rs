//! The programs of `examples/`, and the transcripts of the tutorial and the ECLiPSe page.
//!
//! What each example must print is in `prolog-tests/examples/`, recorded from SWI-Prolog.

use std::fs;
use std::path::Path;

use crate::process::{Finished, Scratch, project_path};
use crate::transcripts::{check, parse};

fn run(program: &Path, goal: &str) -> Finished {
    let program = program.to_string_lossy();
    Scratch::with(&[]).run(&[&program, "-g", goal, "-t", "halt"])
}

#[test]
fn examples_print_what_they_print_under_swi_prolog() {
    let mut count = 0;
    for entry in fs::read_dir(project_path("examples")).unwrap() {
        let path = entry.unwrap().path();
        let program = match path.extension() {
            None => path.join("main.pl"),
            Some(extension) if extension == "pl" => path.clone(),
            Some(_) => continue,
        };
        let name = path.file_stem().unwrap().to_string_lossy();
        let expected = project_path(&format!("prolog-tests/examples/{name}.txt"));
        let run = run(&program, "main");
        assert_eq!(run.stdout, fs::read_to_string(expected).unwrap(), "{name}");
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{name}");
        count += 1;
    }
    assert!(count >= 10);
}

#[test]
fn the_packing_example_passes_its_unit_tests() {
    let run = run(&project_path("examples/packing/tests.pl"), "run_tests");
    assert_eq!(run.status, Some(0), "{run:#?}");
    assert!(run.stderr.contains("All 10 tests passed"), "{run:#?}");
}

/// The Prolog blocks of a page as one transcript: all its clauses, then all its queries.
fn transcript_of(page: &str) -> String {
    let (mut program, mut queries) = (String::new(), String::new());
    for block in page.split("```prolog\n").skip(1) {
        let block = block.split("```").next().unwrap();
        let first_query = format!("\n{block}").find("\n?- ");
        let (clauses, rest) = block.split_at(first_query.unwrap_or(block.len()));
        program += clauses;
        queries += &format!("\n{rest}");
    }
    program + &queries
}

#[test]
fn the_pages_show_real_answers() {
    for name in [
        "docs/tutorial.md",
        "docs/eclipse.md",
        "docs/toplevel.md",
        "docs/loading.md",
        "docs/clpfd.md",
        "docs/globals.md",
        "docs/search.md",
        "docs/debugging.md",
    ] {
        let page = fs::read_to_string(project_path(name)).unwrap();
        check(&parse(name, &transcript_of(&page)));
    }
}
