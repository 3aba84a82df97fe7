//! The public Rust interface.

use std::thread;

use fidelog::{BigInt, Error, Machine, Value};

use crate::process::Scratch;

fn first(machine: &mut Machine, query: &str, name: &str) -> Result<Value, Error> {
    Ok(machine.query(query).next().expect("an answer")?[name].clone())
}

#[test]
fn values_come_back_as_they_went_in() {
    let mut machine = Machine::new();
    let values = [
        i64::MIN.into(),
        BigInt::from(7).pow(40).into(),
        0.5.into(),
        "text".into(),
        Value::atom("[]"),
        Value::List(Vec::new()),
        Value::Compound("f".into(), Vec::new()),
        vec![1; 100_000].into(),
    ];
    for value in values {
        let answer = machine
            .query("copy_term(X, Y)")
            .bind("X", value.clone())
            .next();
        assert_eq!(answer.unwrap().unwrap()["Y"], value);
    }
    let shared = Value::from([Value::Var("Z".into()), Value::Var("Z".into())]);
    let answer = machine
        .query("L = [1, X]")
        .bind("L", shared)
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(
        Vec::from_iter(answer.bindings()),
        [("L", &[1, 1].into()), ("X", &1.into())]
    );
    assert_eq!(answer.get("Z"), None);
}

#[test]
fn errors_are_values_and_the_machine_goes_on() {
    let mut machine = Machine::new();
    machine.set_memory_limit(4 << 20);
    let mut error = |query| first(&mut machine, query, "X").unwrap_err();
    assert!(
        matches!(error("throw(ball)"), Error::Exception { term, .. } if term == Value::atom("ball"))
    );
    assert!(matches!(error("a b"), Error::Syntax(_)));
    assert!(
        error("length(X, 10000000)")
            .to_string()
            .contains("Not enough resources")
    );
    assert_eq!(error("halt(3)"), Error::Halted(3));
    assert_eq!(error("X = f(X)"), Error::TooDeep);
    assert_eq!(
        error("numlist(1, 1001, L), foldl([N, A, A+N]>>true, L, 0, X)"),
        Error::TooDeep
    );
    let unknown = machine.query("true").bind("X", 1).next();
    assert_eq!(unknown, Some(Err(Error::UnknownVariable("X".into()))));
    assert!(
        first(
            &mut machine,
            "numlist(1, 1000, L), foldl([N, A, A+N]>>true, L, 0, X)",
            "X"
        )
        .is_ok()
    );
}

#[test]
fn dropping_a_query_runs_its_cleanup_and_frees_its_memory() {
    let mut machine = Machine::new();
    machine.set_memory_limit(1 << 20);
    for _ in 0..200 {
        let query =
            "call_cleanup((length(_, 2000), X in 1..9, label([X])), flag(closed, N, N + 1))";
        assert_eq!(first(&mut machine, query, "X"), Ok(1.into()));
    }
    assert_eq!(
        first(&mut machine, "flag(closed, N, N)", "N"),
        Ok(200.into())
    );
}

#[test]
fn files_load_and_report_their_errors() {
    let scratch = Scratch::with(&[("good.pl", "p(1)."), ("bad.pl", "q(.\nq(2).")]);
    let mut machine = Machine::new();
    assert_eq!(
        machine.consult_file(scratch.path().join("good")),
        Ok(Vec::new())
    );
    let bad = machine.consult_file(scratch.path().join("bad.pl"));
    assert!(matches!(bad, Err(Error::Load(errors)) if errors[0].contains("bad.pl:1:")));
    assert!(matches!(
        machine.consult_file(scratch.path().join("none")),
        Err(Error::Exception { .. })
    ));
    assert_eq!(
        first(&mut machine, "p(A), q(B), X is A + B", "X"),
        Ok(3.into())
    );
}

#[test]
fn machines_on_different_threads_are_independent() {
    let solve = |n: i64| {
        let mut machine = Machine::new();
        machine.consult_text(&format!("size({n}).")).unwrap();
        machine.query("size(N), X in 1..N, label([X])").count()
    };
    let threads = [10, 20, 30].map(|n| thread::spawn(move || solve(n)));
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [10, 20, 30]);
}

#[test]
fn an_interrupt_ends_one_query_only() {
    let mut machine = Machine::new();
    let interrupter = machine.interrupter();
    let mut query = machine.query("length(L, 60), L ins 0\\/2, sum(L, #=, 61), label(L)");
    thread::spawn(move || interrupter.interrupt())
        .join()
        .unwrap();
    assert_eq!(query.next(), Some(Err(Error::Interrupted)));
    assert_eq!(query.next(), None);
    drop(query);
    machine.interrupter().interrupt();
    assert_eq!(machine.query("between(1, 5000, _), true").count(), 5000);
}
