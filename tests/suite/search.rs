//! Long searches on a terminal and on a pipe: the progress line, and Ctrl-C.

use crate::process::Scratch;
use crate::terminal::{Terminal, command};

/// Finds a solution at once, and would take years to prove it best.
const PROGRAM: &str = "
pigeons([Last|Xs]) :-
    length(Xs, 20), [Last|Xs] ins 1..20, maplist(#>=(Last), Xs), in_own_holes(Xs).
in_own_holes([]).
in_own_holes([X|Xs]) :- maplist(#\\=(X), Xs), in_own_holes(Xs).
endless :- pigeons([Last|Xs]), labeling([down, min(Last)], [Last|Xs]).
for_a_while :- pigeons([Last|Xs]), labeling([down, min(Last), time_limit(2.5, S)], [Last|Xs]), print(S), nl.
";

fn scratch() -> Scratch {
    Scratch::with(&[("pigeons.pl", PROGRAM)])
}

#[test]
fn a_long_search_shows_its_progress_until_control_c() {
    let scratch = scratch();
    let mut t = Terminal::start(command(&scratch, &["-q", "pigeons.pl"]));
    t.at_prompt("endless.\r");
    for _ in 0..2 {
        t.expect("% searching: ").expect(" nodes, best cost 20");
    }
    t.press("\x03").expect("aborted");
    let (shown, after) = t.raw.rsplit_once("best cost 20").unwrap();
    let (_, redrawn) = shown.split_once("% searching").unwrap();
    assert!(!redrawn.contains('\n'), "one line: {redrawn:?}");
    let (before_message, _) = after.split_once("aborted").unwrap();
    assert!(before_message.contains("\x1b[K"), "erased: {after:?}");
    t.at_prompt("X in 1..2, labeling([max(X)], [X]), !.\r")
        .expect("X = 2.");
}

#[test]
fn a_flag_turns_the_progress_line_off() {
    let scratch = scratch();
    let goal = "set_prolog_flag(search_progress, false), for_a_while";
    let mut t = Terminal::start(command(&scratch, &["pigeons.pl", "-g", goal, "-t", "halt"]));
    t.expect("feasible\n");
    assert!(!t.raw.contains("searching"), "{:?}", t.raw);
}

#[test]
fn a_pipe_never_sees_the_progress_line() {
    let run = scratch().run(&["pigeons.pl", "-g", "for_a_while", "-t", "halt"]);
    assert_eq!((&*run.stdout, &*run.stderr), ("feasible\n", ""));
}
