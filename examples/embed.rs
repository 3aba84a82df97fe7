//! Solves a small scheduling problem from Rust: `cargo run --example embed`.

use std::time::Duration;

use fidelog::{Error, Machine, Value};

const PROGRAM: &str = "
    schedule(Durations, Workers, Starts, End) :-
        sum_list(Durations, Horizon),
        End in 0..Horizon,
        maplist(task(End), Durations, Starts, Tasks),
        cumulative(Tasks, [limit(Workers)]),
        once(labeling([min(End)], [End|Starts])).

    task(End, Duration, Start, task(Start, Duration, _, 1, _)) :-
        Start #>= 0,
        Start + Duration #=< End.
";

fn main() -> Result<(), Error> {
    let mut machine = Machine::new();
    machine.consult_text(PROGRAM)?;

    let interrupter = machine.interrupter();
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(10));
        interrupter.interrupt();
    });

    let query = machine
        .query("schedule(Durations, Workers, Starts, End)")
        .bind("Durations", [3, 5, 2, 4, 6])
        .bind("Workers", 2);
    for answer in query {
        let answer = answer?;
        let starts = answer["Starts"].as_list().unwrap_or_default();
        let starts: Vec<i64> = starts.iter().filter_map(Value::as_i64).collect();
        println!("start at {starts:?}, done at {:?}", answer["End"]);
    }
    Ok(())
}
