//! The standard streams of the process: pipes, failed writes, order and flushing.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::process::BINARY;

fn fidelog(goal: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(["-g", goal, "-t", "halt"]);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let endless = "repeat, catch(writeln(line), _, true), fail";
    let mut child = fidelog(endless).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "line");
    let output = child.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(output.status.code(), Some(141));
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_never_passes_for_success() {
    let goals = [
        "writeln(a)",
        "write(a)",
        "write(a), halt(0)",
        "write(a), write(user_error, b)",
        "open('/dev/full', write, S), write(S, a), close(S)",
        "open('/dev/full', write, S), write(S, a)",
    ];
    for goal in goals {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let output = fidelog(goal).stdout(full).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains("No space left"), "{goal}: {message}");
        assert!(!output.status.success(), "{goal}");
    }
}

#[test]
fn halt_flushes_every_stream() {
    let folder = tempfile::tempdir().unwrap();
    let goal = "open(log, write, S), write(S, kept), write(shown), halt(3)";
    let output = fidelog(goal).current_dir(&folder).output().unwrap();
    assert_eq!(
        (&output.stdout[..], output.status.code()),
        (&b"shown"[..], Some(3))
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("log")).unwrap(),
        "kept"
    );
}

#[test]
fn output_and_errors_keep_their_order() {
    let both = tempfile::NamedTempFile::new().unwrap();
    let append = || File::options().append(true).open(&both).unwrap();
    let goal = "write(a), write(user_error, b), write(c), format(user_error, d, []), write(e)";
    fidelog(goal)
        .stdout(append())
        .stderr(append())
        .output()
        .unwrap();
    assert_eq!(fs::read_to_string(&both).unwrap(), "abcde");
}

#[test]
fn a_question_is_sent_before_its_answer_is_awaited() {
    let goal = "forall(between(1, 500, N), writeln(N)), read(X), Y is 2 * X, writeln(Y)";
    let mut child = fidelog(goal).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.nth(499).unwrap().unwrap(), "500");
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"\xef\xbb\xbf20 +\r\n1.\r\n").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "42");
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn a_time_limit_ends_a_wait_for_input() {
    let goal = "catch(call_with_time_limit(0.05, read(_)), Ball, writeln(Ball))";
    let mut child = fidelog(goal).spawn().unwrap();
    let _silent = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert!(output.stdout.starts_with(b"time_limit_exceeded"));
}
