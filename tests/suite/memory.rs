//! The memory limit, long runs in constant space, and very large terms.

use std::process::Command;

use crate::process::{BINARY, Finished, Scratch, finish};

const PROGRAM: &str = r#"
:- dynamic counter/1, rule/1, kept/1.
forever(N) :- M is N + 1, forever(M), atom(M).
growing(L) :- growing([L|L]).
choosing(N) :- ( true ; true ), M is N + 1, choosing(M).
posting(X) :- Y #> X, Y in 0..sup, Z #\= Y, posting(Z), label([X]).
naming(N, Names) :- atom_concat(name, N, Name), M is N + 1, naming(M, [Name|Names]).
overflows(Goal) :- catch((Goal, fail), error(resource_error(_), _), true).

times(0, _) :- !.
times(N, Step) :- call(Step, N), M is N - 1, times(M, Step).
garbage(N) :- numlist(1, 10, L), T = f(N, L), T \== g.
solving(N) :- X in 0..9, Y #= X + N, X #> 7, once(label([X])), integer(Y).
updating(N) :- retractall(counter(_)), assertz(counter(N)), assertz((rule(X) :- X = N)), rule(_), retract((rule(_) :- _)), !.
texts(N) :- number_string(N, S), string_concat(S, S, T), atom_string(_, T), _ is N * 10^30.
assigning(Term, N) :- setarg(1, Term, N), nb_setval(last, f(N)), catch(throw(N), _, true).

nested(0, T, T) :- !.
nested(N, T0, T) :- M is N - 1, nested(M, f(T0, N), T).
count([], 0).
count([_|T], N) :- count(T, M), N is M + 1.
"#;

fn succeeds(finished: &Finished) {
    assert_eq!(finished.stdout, "true.\n", "{finished:?}");
}

fn holds(limit: &str, goal: &str) {
    let query = format!("\\+ \\+ ({goal})");
    let arguments = ["p.pl", "--stack-limit", limit, "--query", &query];
    succeeds(&Scratch::with(&[("p.pl", PROGRAM)]).run(&arguments));
}

const RUNAWAYS: [&str; 9] = [
    "forever(0)",
    "growing([])",
    "choosing(0)",
    "posting(_)",
    "naming(0, [])",
    "findall(I, between(1, inf, I), _)",
    "length(_, 10000000000)",
    "functor(_, f, 200000000)",
    "_ is 7^(10^12)",
];

#[test]
fn a_runaway_goal_raises_a_resource_error_and_all_works_afterwards() {
    for goal in RUNAWAYS {
        let twice = format!("overflows({goal}), overflows({goal})");
        let afterwards = "numlist(1, 20000, L), count(L, 20000), X #> 3, X #< 5, X == 4";
        holds("8M", &format!("{twice}, {afterwards}"));
    }
}

#[cfg(unix)]
#[test]
fn the_limit_shrinks_to_fit_the_address_space() {
    let scratch = Scratch::with(&[("p.pl", PROGRAM)]);
    let mut command = Command::new("sh");
    let script = r#"ulimit -v 200000 && exec "$0" p.pl --query "$1""#;
    let query = "overflows(forever(0)), overflows(growing([])), overflows(choosing(0))";
    command.args(["-c", script, BINARY, query]);
    command.current_dir(scratch.path());
    succeeds(&finish(command, ""));
}

#[test]
fn deterministic_loops_run_in_constant_space() {
    for step in ["garbage", "solving", "updating", "texts", "assigning(t(0))"] {
        let flat = "statistics(program_space, Bytes), Bytes < 8000000";
        holds("8M", &format!("times(80000, {step}), {flat}"));
    }
}

#[test]
fn terms_and_recursion_may_be_a_million_deep() {
    holds("1G", "numlist(1, 1000000, L), count(L, 1000000)");
    holds(
        "1G",
        "nested(1000000, V, T), copy_term(T, C), garbage_collect, T =@= C, T @< C, \
         assertz(kept(T)), kept(K), K = C, T = C, T == K, term_variables(K, [W]), W == V",
    );
}

#[test]
fn a_great_many_goals_may_wake_at_once() {
    let frozen = "same_length(Ns, Xs), maplist([X, Y]>>freeze(X, Y = X), Xs, Ys)";
    holds(
        "64M",
        &format!("numlist(1, 50000, Ns), {frozen}, Xs = Ns, Ys == Ns"),
    );
}

#[test]
fn clauses_may_be_very_long_and_very_nested() {
    let joined =
        |step: &str| format!("numlist(1, 20000, Ns), foldl([N, G0, {step}]>>true, Ns, X = 0, G)");
    let conjunction = joined("(G0, integer(N))");
    holds(
        "1G",
        &format!("{conjunction}, assertz((rule(X) :- G)), rule(0), G"),
    );
    let alternatives = joined("(N < 0 -> fail ; G0)");
    holds(
        "1G",
        &format!("{alternatives}, assertz((rule(X) :- G)), rule(0), G"),
    );
    holds(
        "1G",
        &format!("{}, once(G), X == 0", joined("(G0 ; N = 0)")),
    );
}
