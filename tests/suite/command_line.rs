//! Options, exit statuses, piped queries, scripts and JSON.

use crate::process::{Scratch, finish};

/// Standard output and the exit status.
fn run(arguments: &[&str]) -> (String, i32) {
    let run = Scratch::with(&[("p.pl", "p(1). p(2). p(3).")]).run(arguments);
    (run.stdout, run.status.unwrap())
}

#[test]
fn a_query_prints_its_answers_and_earns_a_status() {
    for (arguments, output, status) in [
        (
            &["p.pl", "--query", "p(X)"][..],
            "X = 1 ;\nX = 2 ;\nX = 3.\n",
            0,
        ),
        (
            &["p", "--query", "p(X).", "--answers", "2"],
            "X = 1 ;\nX = 2 .\n",
            0,
        ),
        (
            &["p.pl", "--query", "?- p(X), X < 2."],
            "X = 1 ;\nfalse.\n",
            0,
        ),
        (&["p.pl", "--query", "p(4)"], "false.\n", 1),
        (
            &["p.pl", "--query", "p(X), Y is 1 // (2 - X)"],
            "X = 1,\nY = 1 ;\n",
            2,
        ),
        (&["--query", "X = #"], "X = # .\n", 0),
        (&["--query", "-1 < 0"], "true.\n", 0),
        (&["--query", "a b"], "", 2),
        (&["--query", ""], "", 2),
        (&["--query", "abort"], "", 2),
        (&["--query", "write(a), halt(7)"], "a", 7),
        (&["missing.pl", "--query", "true"], "", 2),
    ] {
        assert_eq!(run(arguments), (output.into(), status), "{arguments:?}");
    }
}

#[test]
fn goals_run_in_order_with_the_statuses_of_swipl() {
    for (arguments, output, status) in [
        (
            &[
                "-g",
                "write(a)",
                "p.pl",
                "-g",
                "p(X), write(X)",
                "-t",
                "halt",
            ][..],
            "a1",
            0,
        ),
        (&["-g", "fail", "-g", "write(a)", "-t", "halt"], "", 1),
        (&["-g", "throw(a)", "-t", "halt"], "", 2),
        (&["-g", "a b", "-t", "halt"], "", 2),
        (&["-g", "catch(halt(3), _, true)"], "", 3),
        (&["-t", "write(a)"], "a", 0),
        (&["-t", "fail"], "", 1),
        (&["missing.pl", "-t", "halt"], "", 1),
        (
            &["-g", "at_halt(write(a)), at_halt(write(b)), halt(4)"],
            "ba",
            4,
        ),
    ] {
        assert_eq!(run(arguments), (output.into(), status), "{arguments:?}");
    }
}

#[test]
fn mistakes_in_options_are_refused_with_the_option_named() {
    for arguments in [
        &["--answers", "0"][..],
        &["--stack-limit", "lots"],
        &["--qeury", "a"],
    ] {
        let run = Scratch::with(&[]).run(arguments);
        assert_eq!(run.status, Some(2));
        assert!(run.stderr.contains(arguments[0]), "{}", run.stderr);
    }
}

#[test]
fn help_and_version_are_complete() {
    let (help, status) = run(&["--help"]);
    for option in [
        "-g",
        "-t",
        "-q",
        "--query",
        "--answers",
        "--json",
        "--stack-limit",
        "Exit status",
    ] {
        assert!(help.contains(option) && status == 0, "{option}");
    }
    assert_eq!(
        run(&["--version"]).0,
        concat!("fidelog ", env!("CARGO_PKG_VERSION"), "\n")
    );
}

#[test]
fn the_stack_limit_is_set_and_quiet_silences_information() {
    let query = "current_prolog_flag(stack_limit, L)";
    assert_eq!(
        run(&["--stack-limit", "8m", "--query", query]).0,
        "L = 8388608.\n"
    );
    let goal = "print_message(informational, format(a, [])), print_message(warning, format(b, []))";
    let stderr = |arguments: &[&str]| Scratch::with(&[]).run(arguments).stderr;
    assert_eq!(stderr(&["-g", goal]), "% a\nWarning: b\n");
    assert_eq!(stderr(&["-q", "-g", goal]), "Warning: b\n");
}

#[test]
fn piped_queries_are_answered_in_turn_past_errors() {
    let input = "member(X,\n [a, b]). fail.\nfoo(.\nnothing.\n[user].\nq(1).\nend_of_file.\nq(Y).\nread(T).\nterm.\nZ = 1";
    let run = finish(Scratch::with(&[]).command(&[]), input);
    let lines: Vec<&str> = run.stdout.lines().filter(|line| !line.is_empty()).collect();
    assert_eq!(
        lines,
        [
            "X = a ;",
            "X = b.",
            "false.",
            "true.",
            "Y = 1.",
            "T = term.",
            "Z = 1."
        ]
    );
    assert!(run.stderr.contains("Syntax error") && run.stderr.contains("nothing/0"));
    assert!(!run.stderr.contains('\x1b'));
    assert_eq!(run.status, Some(0));
}

const SCRIPT: &str = "#!/usr/bin/env fidelog
:- initialization(main, main).
main([fail]) :- !, fail.
main([throw]) :- !, throw(oops).
main(Arguments) :- print(Arguments).
";

#[test]
fn a_script_gets_its_arguments_and_halts_after_main() {
    let scratch = Scratch::with(&[("script", SCRIPT)]);
    for (arguments, output, status) in [
        (&["script"][..], "[]", 0),
        (&["script", "a", "1", "-g"], "[a,'1','-g']", 0),
        (&["script", "--help"], "['--help']", 0),
        (
            &["script", "-g", "write(first)", "--", "-q"],
            "first['-q']",
            0,
        ),
        (&["script", "fail"], "", 1),
        (&["script", "throw"], "", 2),
    ] {
        let run = finish(scratch.command(arguments), "write(toplevel).\n");
        assert_eq!(
            (&*run.stdout, run.status),
            (output, Some(status)),
            "{arguments:?}"
        );
    }
}

#[test]
fn json_gives_one_exact_object_per_answer() {
    let json = |query| run(&["--json", "--query", query]);
    let object = |bindings: &str, goals: &str| {
        format!("{{\"bindings\":{{{bindings}}},\"residuals\":[{goals}]}}\n")
    };
    assert_eq!(
        json("member(X, [1, a])").0,
        object(r#""X":1"#, "") + &object(r#""X":"a""#, "")
    );
    assert_eq!(
        json("X #> 3").0,
        object(r#""X":{"var":"X"}"#, r#""X in 4..sup""#)
    );
    for (query, value) in [
        ("X is 2^53 + 1", r#"{"integer":"9007199254740993"}"#),
        ("X is -(2^70)", r#"{"integer":"-1180591620717411303424"}"#),
        ("X = [1.5, 1.0e100, [], '[]']", r#"[1.5,1.0e+100,[],"[]"]"#),
        ("X is inf", r#"{"float":"inf"}"#),
        (r#"X = "a\"\\\n\x1\é""#, r#"{"string":"a\"\\\n\u0001é"}"#),
        (
            "X = [f(a)|b]",
            r#"{"functor":"[|]","args":[{"functor":"f","args":["a"]},"b"]}"#,
        ),
    ] {
        assert_eq!(json(query), (object(&format!("\"X\":{value}"), ""), 0));
    }
    assert_eq!(json("fail"), (String::new(), 1));
    assert_eq!(json("X = f(X)"), (String::new(), 2));
}

#[test]
fn without_a_terminal_the_tracer_creeps_by_itself() {
    let scratch = Scratch::with(&[(
        "p.pl",
        "p(1). p(2).\nq :- p(X), X > 1, !.\nr :- trace, p(2), notrace, p(1).",
    )]);
    let ports = |query| {
        let stderr = scratch.run(&["p.pl", "--query", query]).stderr;
        let anonymous = |line: &str| line.trim().split('_').next().unwrap().to_string();
        stderr.lines().map(anonymous).collect::<Vec<_>>().join("; ")
    };
    let expected = "Call: (1) q; Call: (2) p(; Exit: (2) p(1); Call: (2) 1>1; Fail: (2) 1>1; \
        Redo: (2) p(1); Exit: (2) p(2); Call: (2) 2>1; Exit: (2) 2>1; Exit: (1) q";
    assert_eq!(ports("trace, q"), expected);
    assert_eq!(ports("r"), "Call: (1) p(2); Exit: (1) p(2)");
    assert_eq!(ports("q"), "");
}
