//! Programs of several files: modules, imports, reloading, and what the loader reports.

use std::fs;

use crate::process::{Scratch, project_path};

/// What `goal` prints after `main.pl` is loaded, and the messages.
fn run(files: &[(&str, &str)], goal: &str) -> (String, String) {
    let scratch = Scratch::with(files);
    let run = scratch.run(&["-q", "main.pl", "-g", goal, "-t", "halt"]);
    let folder = fs::canonicalize(scratch.path()).unwrap();
    (
        run.stdout,
        run.stderr.replace(&format!("{}/", folder.display()), ""),
    )
}

fn prints(files: &[(&str, &str)], goal: &str, expected: &str) {
    assert_eq!(run(files, goal), (expected.into(), String::new()), "{goal}");
}

fn warns(files: &[(&str, &str)], goal: &str, expected: &str, words: &[&str]) {
    let (stdout, stderr) = run(files, goal);
    assert_eq!(stdout, expected, "{stderr}");
    words
        .iter()
        .for_each(|word| assert!(stderr.contains(word), "{word} is not in {stderr}"));
}

const SHAPES: (&str, &str) = (
    "parts/shapes.pl",
    ":- module(shapes, [area/2, name//0, each/1, op(700, xfx, ===>)]).
     :- use_module(numbers).
     :- meta_predicate each(1).
     area(square(S), A) :- square(S, A).
     name --> [square].
     each(Goal) :- call(Goal, 1), from_user.",
);
const NUMBERS: (&str, &str) = (
    "parts/numbers.pl",
    ":- module(numbers, [square/2]). square(X, Y) :- Y is X * X.",
);

#[test]
fn modules_export_predicates_and_operators_and_see_user() {
    let main = (
        "main.pl",
        ":- use_module(parts/shapes). from_user :- write(u). show(X) :- write(X).",
    );
    let goal = "area(square(3), A), print(A ===> b), phrase(name, [_]), each(show), \\+ current_predicate(square/2)";
    prints(&[main, SHAPES, NUMBERS], goal, "9===>b1u");
}

#[test]
fn import_lists_choose_rename_and_reexport() {
    let hidden =
        "\\+ current_predicate(each/1), \\+ current_op(_, _, ===>), size(square(2), A), print(A)";
    prints(
        &[
            ("main.pl", ":- use_module(parts/shapes, [area/2 as size])."),
            SHAPES,
            NUMBERS,
        ],
        hidden,
        "4",
    );
    let except = ("main.pl", ":- use_module(parts/shapes, except([each/1])).");
    prints(
        &[except, SHAPES, NUMBERS],
        "current_predicate(area/2), \\+ current_predicate(each/1)",
        "",
    );
    let all = (
        "all.pl",
        ":- module(all, []). :- reexport([parts/shapes, parts/numbers]).",
    );
    prints(
        &[("main.pl", ":- use_module(all)."), all, SHAPES, NUMBERS],
        "square(5, X), print(a ===> X)",
        "a===>25",
    );
}

#[test]
fn modules_may_use_each_other() {
    let even = ":- module(even, [even/1]). :- use_module(odd). even(0). even(s(N)) :- odd(N).";
    let odd = ":- module(odd, [odd/1]). :- use_module(main). odd(s(N)) :- even(N).";
    prints(
        &[("main.pl", even), ("odd.pl", odd)],
        "even(s(s(0))), \\+ even(s(0))",
        "",
    );
}

#[test]
fn own_definitions_win_in_silence_and_leave_libraries_working() {
    let main = ":- use_module(library(lists)). :- use_module(library(clpfd), [sum/3]).
                append(_, _, mine). sum(_, _, mine). plus(_, _, mine). :- use_module(other).";
    let other = ":- module(other, [theirs/2]). :- use_module(library(lists)). :- use_module(library(clpfd)).
                 theirs(L, S) :- append([a], [b], L), sum([1, 2], #=, S).";
    let goal = "append(a, b, A), sum(a, b, B), plus(a, b, C), theirs(D, E), lists:append([], [], F), \
                append([[1], [2]], G), print([A, B, C, D, E, F, G])";
    prints(
        &[("main.pl", main), ("other.pl", other)],
        goal,
        "[mine,mine,mine,[a,b],3,[],[1,2]]",
    );
}

#[test]
fn a_program_may_take_the_name_of_a_library_module() {
    let main = ":- module(pairs, [mine/1]). mine(K) :- pairs_keys([a-1], K).";
    prints(&[("main.pl", main)], "mine(K), print(K)", "[a]");
}

#[test]
fn libraries_read_the_same_whatever_the_program_declares() {
    let main = ":- op(0, xfx, is), op(200, xfy, =), set_prolog_flag(double_quotes, atom).
                term_expansion(_, []). goal_expansion(_, fail).";
    prints(
        &[("main.pl", main)],
        "aggregate_all(max(X), member(X, [1, 2]), M), nth1(M, [a, b], E), print(E)",
        "b",
    );
}

#[test]
fn every_library_loads_in_silence_and_defines_its_exports() {
    let lib = project_path("lib");
    let mut program = String::new();
    for path in crate::transcripts::files_under(&lib, "pl") {
        let name = path.strip_prefix(&lib).unwrap().with_extension("");
        program += &format!(
            ":- use_module(scratch:library('{}'), []).\n",
            name.display()
        );
    }
    program +=
        "undefined(M:N/A) :- module_property(M, exports(Es)), member(N/A, Es), functor(H, N, A),
                                    \\+ predicate_property(M:H, defined).";
    prints(
        &[("main.pl", &program)],
        "findall(P, undefined(P), Ps), print(Ps)",
        "[]",
    );
}

#[test]
fn quote_flags_belong_to_the_module() {
    let main = ":- set_prolog_flag(double_quotes, codes). :- use_module(m). after(\"a\").";
    let module =
        ":- module(m, [own/2]). own(\"a\", X) :- atom(X). :- set_prolog_flag(double_quotes, atom).";
    prints(
        &[("main.pl", main), ("m.pl", module)],
        "own(S, a), after(A), print([S, A, \"a\"])",
        "[\"a\",[97],[97]]",
    );
}

#[test]
fn consulting_again_replaces_clauses_and_make_notices_changes() {
    let main = ":- dynamic d/1. :- multifile m/1. :- [other]. p(1). d(1). m(main). gone.
                rewrite :- open('main.pl', write, S), write(S, 'p(2). d(2). m(new).'), close(S).";
    let goal = "assertz(d(asserted)), make, sleep(0.05), rewrite, make, \\+ current_predicate(gone/0), \
                forall((p(X) ; d(X) ; m(X)), (print(X), write(' ')))";
    prints(
        &[("main.pl", main), ("other.pl", "m(other).")],
        goal,
        "2 asserted 2 other new ",
    );
    let counted = [("main.pl", ":- write(loaded). p(1).")];
    prints(
        &counted,
        "ensure_loaded(main), consult(main), findall(X, p(X), L), print(L)",
        "loadedloaded[1]",
    );
    prints(
        &counted,
        "unload_file(main), \\+ current_predicate(p/1)",
        "loaded",
    );
}

#[test]
fn consulting_again_drops_old_exports_and_tables() {
    let main = ":- use_module(m). :- table t/1. t(X) :- v(X).
                rewrite :- open('m.pl', write, S), write(S, ':- module(m, [v/1]). v(2).'), close(S).";
    let module = ":- module(m, [v/1, old/0]). v(1). old.";
    prints(
        &[("main.pl", main), ("m.pl", module)],
        "t(A), rewrite, consult(m), t(B), print(A-B)",
        "1-2",
    );
}

#[test]
fn initialization_waits_for_the_end_and_include_reads_in_place() {
    let main = ":- initialization(forall(p(X), write(X))). :- initialization(write(now), now).
                p(1). :- include(sub/part). p(3).";
    let part = "p(2). :- prolog_load_context(file, F), prolog_load_context(source, S),
                maplist(file_base_name, [F, S], Names), source_location(_, Line), write(Names-Line).";
    prints(
        &[("main.pl", main), ("sub/part.pl", part)],
        "true",
        "now[part.pl,main.pl]-1123",
    );
}

#[test]
fn search_paths_and_streams_are_sources() {
    let main = "file_search_path(top, '.'). file_search_path(parts, top(parts)). :- use_module(parts(numbers)).";
    let goal =
        "square(2, X), open_string(\"s(5).\", S), load_files(text, [stream(S)]), s(Y), print(X-Y)";
    prints(&[("main.pl", main), NUMBERS], goal, "4-5");
}

#[test]
fn loading_goes_on_after_each_fault_and_names_its_place() {
    let main = "p(X).\nq.\np(1).\n:- fail.\n:- nothing.\natom(a).\n:- [missing].\n:- endif.\n\
                :- include(main).\nr :- 3.\n:- initialization(throw(oops)).\nlast.\n:- if(true).";
    let words = [
        "main.pl:1:\nWarning:    Singleton variables: [X]",
        "main.pl:3:\nWarning:    Clauses of p/1 are not together",
        "main.pl:4:\nWarning:    Goal (directive) failed: user:fail",
        "main.pl:5:\nERROR:    Unknown procedure: nothing/0",
        "main.pl:6:\nERROR:    No permission to modify static procedure `atom/1'",
        "source_sink `missing' does not exist",
        ":- endif without :- if",
        "the file includes itself",
        "main.pl:10:\nERROR:    Type error: `callable' expected",
        "main.pl:11:\nERROR:    Unhandled exception",
        "main.pl:13:\nERROR:    :- if without :- endif",
    ];
    warns(&[("main.pl", main)], "last, write(ok)", "ok", &words);
    let quiet = ":- style_check(-singleton), style_check(-discontiguous). p(X). q. p(1).";
    prints(&[("main.pl", quiet)], "style_check(?(singleton))", "");
}

#[test]
fn clashes_between_files_are_reported() {
    let files = [
        (
            "main.pl",
            "p(main). :- [plain], use_module(a), use_module(b). own(main).",
        ),
        ("plain.pl", "p(plain)."),
        (
            "a.pl",
            ":- module(a, [x/1, own/1, absent/0]). x(a). own(a).",
        ),
        ("b.pl", ":- module(b, [x/1]). x(b)."),
    ];
    let words = [
        "Redefine static procedure p/1",
        "Exported procedure a:absent/0 is not defined",
        "No permission to import b:x/1 into user",
        "Local definition of own/1 overrides weak import from a",
    ];
    warns(
        &files,
        "forall((p(X) ; x(X) ; own(X)), write(X))",
        "plainamain",
        &words,
    );
}

#[test]
fn a_ball_that_is_no_error_ends_the_load() {
    let files = [
        ("main.pl", ""),
        ("stops.pl", "before. :- throw(stop). after."),
    ];
    prints(
        &files,
        "catch(consult(stops), B, print(B)), before, \\+ current_predicate(after/0)",
        "stop",
    );
}
