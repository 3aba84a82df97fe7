//! The toplevel, its line editor and the tracer, through a pseudo-terminal.

use crate::process::Scratch;
use crate::terminal::{Terminal, command};

const PROGRAM: &str = "
parent(a, b). parent(a, c). parent(c, d).
grandparent(X, Z) :- parent(X, Y), parent(Y, Z).
announce :- writeln(running).
";

fn session() -> (Scratch, Terminal) {
    let scratch = Scratch::with(&[("family.pl", PROGRAM), ("more/notes.pl", "note(1).")]);
    let terminal = Terminal::start(command(&scratch, &["family.pl"]));
    (scratch, terminal)
}

#[test]
fn single_keys_step_through_answers() {
    let (_scratch, mut t) = session();
    t.at_prompt("between(1, 9, X).\r")
        .expect("X = 1 ")
        .press(";")
        .expect(";\nX = 2 ");
    t.press(" ")
        .expect(";\nX = 3 ")
        .press("?")
        .expect("the next answer")
        .expect("X = 3 ");
    t.press("\r").expect(".\n");
    t.at_prompt("member(X, [a, b]), X = a.\r")
        .expect("X = a ")
        .press(";")
        .expect(";\nfalse.\n");
    t.at_prompt("repeat.\r")
        .expect("true ")
        .press("\x03")
        .expect("aborted");
    t.at_prompt("get_single_char(C).\r")
        .expect("\n")
        .press("é")
        .expect("C = 233.");
    assert_eq!(t.at_prompt("\x04").status(), Some(0));
}

#[test]
fn w_prints_an_answer_whole() {
    let (_scratch, mut t) = session();
    t.at_prompt("numlist(1, 12, L).\r")
        .expect("9|...].")
        .expect("Type w.");
    t.at_prompt("w.\r").expect("11, 12].");
    t.at_prompt("repeat, numlist(1, 12, L).\r")
        .expect("9|...] ")
        .press("w")
        .expect("11, 12] ");
    t.press("p").expect("9|...] ").press(".").expect(".\n");
    assert_eq!(t.at_prompt("halt(5).\r").status(), Some(5));
}

#[test]
fn queries_span_lines_typed_or_pasted() {
    let (_scratch, mut t) = session();
    t.at_prompt("X #> 3,\rX #< 5\r")
        .expect("a full stop ends the query")
        .press(".\r")
        .expect("X = 4.");
    t.at_prompt("\x1b[200~Y in 1..2,\n\tY #\\= 1.\nZ is 6 * 7.\x1b[201~\r")
        .expect("Y = 2.")
        .expect("Z = 42.");
    t.at_prompt("[user].\r")
        .expect("|: ")
        .press("typed(here).\n")
        .expect("|: ")
        .press("\x04")
        .expect("true.");
    t.at_prompt("A = 1.\rB is 1 + 1.\r").expect("B = 2.");
    t.at_prompt("typed(W).\r").expect("W = here.");
}

#[test]
fn control_c_stops_any_computation_and_keeps_the_program() {
    let (_scratch, mut t) = session();
    for goal in [
        "repeat, fail",
        "catch((repeat, fail), _, true)",
        "length(L, 60), L ins 0\\/2, sum(L, #=, 61), label(L)",
        "sleep(1000)",
        "read(_)",
    ] {
        t.at_prompt(&format!("announce, {goal}.\r"))
            .expect("running\n");
        // A signal that comes just before a blocking read does not end it, so wait for its prompt.
        if goal == "read(_)" {
            t.expect("|: ").press("\x03\n");
        } else {
            t.press("\x03");
        }
        t.expect("Execution aborted");
    }
    t.at_prompt("half a query")
        .expect("query")
        .press("\x03")
        .expect("\n");
    t.at_prompt("parent(c, X).\r").expect("X = d.");
}

#[test]
fn control_c_during_loading_leads_to_the_prompt() {
    let scratch = Scratch::with(&[("loops.pl", "kept. :- writeln(running), repeat, fail.")]);
    let mut t = Terminal::start(command(&scratch, &["loops.pl"]));
    t.expect("running\n")
        .press("\x03")
        .expect("Execution aborted")
        .expect("halt. to leave");
    t.at_prompt("kept.\r").expect("true.");
}

#[test]
fn tab_completes_predicates_files_and_libraries() {
    let (_scratch, mut t) = session();
    t.at_prompt("grandp\t(c, Z).\r").expect("false.");
    t.at_prompt("pairs_keys_v\t([a-1], K, _).\r")
        .expect("K = [a].");
    t.at_prompt("[mo\tno\t], note(N).\r").expect("N = 1.");
    t.at_prompt("exists_file('fam\t').\r").expect("true.");
    t.at_prompt("use_module(library(dcg/ba\t)).\r")
        .expect("true.");
}

#[test]
fn history_outlasts_the_run_and_can_be_searched() {
    let (scratch, mut t) = session();
    t.at_prompt("X is 6 * 7.\r")
        .expect("X = 42.")
        .at_prompt("Y is 1 + 1.\r")
        .expect("Y = 2.");
    assert_eq!(t.at_prompt("\x04").status(), Some(0));
    assert!(scratch.path().join("fidelog/history").exists());
    let mut t = Terminal::start(command(&scratch, &["-q"]));
    t.at_prompt("\x1b[A\r")
        .expect("Y = 2.")
        .at_prompt("\x126 *\r")
        .expect("X = 42.");
}

#[test]
fn colour_and_bracket_matching_obey_no_color() {
    let scratch = Scratch::with(&[]);
    let screen = |no_color: &str| {
        let mut command = command(&scratch, &["-q"]);
        command.env("NO_COLOR", no_color);
        let mut t = Terminal::start(command);
        t.at_prompt("nothing(a)")
            .expect("nothing(a)")
            .press(".\r")
            .expect("Unknown procedure");
        t.at_prompt("fail.\r").expect("false.").raw.clone()
    };
    let (coloured, plain) = (screen(""), screen("1"));
    for styled in ["\x1b[1;31mERROR", "\x1b[1;31mfalse.", "\x1b[1;34m("] {
        assert!(coloured.contains(styled), "{styled:?} in {coloured:?}");
    }
    assert!(!plain.contains("\x1b[0m"), "{plain:?}");
}

#[test]
fn the_tracer_creeps_skips_leaps_and_aborts() {
    let (_scratch, mut t) = session();
    t.at_prompt("trace.\r").expect("true.").expect("[trace] ");
    t.at_prompt("grandparent(a, d).\r")
        .expect("Call: (1) grandparent(a, d) ? ")
        .press("s");
    t.expect("skip\n   Exit: (1) grandparent(a, d) ? ")
        .press("c")
        .expect("true.");
    t.at_prompt("grandparent(b, d).\r")
        .expect(" ? ")
        .press("\r")
        .expect("Call: (2) parent(b, _")
        .expect(" ? ");
    t.press(" ")
        .expect("Fail: (2) parent(b, _")
        .expect(" ? ")
        .press("a")
        .expect("aborted");
    t.at_prompt("spy(parent/2).\r")
        .expect("true.")
        .expect("[debug] ");
    t.at_prompt("grandparent(c, _).\r")
        .expect("* Call: (1) parent(c, _")
        .expect(" ? ")
        .press("l");
    t.expect("leap\n * Exit: (1) parent(c, d) ? ")
        .press("l")
        .expect("leap\n * Call: (1) parent(d, _")
        .expect(" ? ");
    t.press("n")
        .expect("nodebug\nfalse.\n\n?- ")
        .press("parent(c, X).\r")
        .expect("X = d.");
}
