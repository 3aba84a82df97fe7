//! The ECLiPSe notation holds in one file only, whatever that file loads or is loaded by.

use crate::process::Scratch;

const ECLIPSE: &str = ":- lib(ic).
before(X) :- X is 4 / 2.
:- [inner].
after(Xs) :- ( for(I, 1, 2), foreach(X, Xs) do X is I / 1 ).
";

fn plain(name: &str) -> String {
    format!(
        ":- table {name}/1.
         {name}(X-L-Left) :- X is 4 / 2, delete([a,b], a, L), (Left + _) = (1..2 + 3).
         {name}_rule(X) => X = 1.\n"
    )
}

#[test]
fn other_files_are_read_as_swi_prolog() {
    let scratch = Scratch::with(&[
        ("model.ecl", ECLIPSE),
        ("inner.pl", &plain("inner")),
        ("later.pl", &plain("later")),
        ("main.pl", ":- ['model.ecl', 'model.ecl', later]."),
    ]);
    let goal = "forall(member(P, [before, inner, after, later, inner_rule, later_rule]), \
                (call(P, X), print(X), nl))";
    let run = scratch.run(&["main.pl", "-g", goal, "-t", "halt"]);
    assert_eq!(run.stderr, "");
    assert_eq!(run.stdout, "2.0\n2-[b]-1..2\n[1.0,2.0]\n2-[b]-1..2\n1\n1\n");
}
