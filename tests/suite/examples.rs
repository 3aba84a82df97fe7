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
fn the_roster_reads_its_file_however_it_was_saved() {
    let read = |path| fs::read_to_string(project_path(path)).unwrap();
    let roster_from = |contents: &str| {
        let program = project_path("examples/roster.pl");
        let goal = "roster_from('saved.csv')";
        let scratch = Scratch::with(&[("saved.csv", contents)]);
        scratch.run(&[&program.to_string_lossy(), "-g", goal, "-t", "halt"])
    };
    let clean = read("examples/staff.csv");
    let reordered = "Day off;Most;Least;Name\nsun;5;4;Amara\nmon;5;4;Bruno\nwed;4;3;Chen\n\
                     sat;4;3;Dunn, Jo\nfri;4;2;Esi";
    for saved in [
        format!("\u{feff}Staff\r\n,,,\r\n{}", clean.replace('\n', "\r\n")),
        clean.replace(",4,5,", ",4.0,5.00E+00,"),
        reordered.into(),
    ] {
        let expected = read("prolog-tests/examples/roster.txt");
        assert_eq!(roster_from(&saved).stdout, expected, "{saved}");
    }
    let refused = roster_from(&clean.replace("Chen,3", "Chen,3.5"));
    assert!(refused.stderr.contains("3.5,4,wed"));
    assert_eq!(refused.status, Some(2));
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
        "README.md",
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
