//! Source and data files as people save them, and syntax errors that name their cause.

use crate::process::Scratch;

/// Standard output and standard error of a run, with `bytes` saved as `file.pl`.
fn run_on(bytes: &[u8], arguments: &[&str]) -> (String, String) {
    let scratch = Scratch::with(&[]);
    scratch.write("file.pl", bytes);
    let finished = scratch.run(&[arguments, &["-t", "halt"]].concat());
    (finished.stdout, finished.stderr)
}

fn consult(bytes: &[u8]) -> (String, String) {
    run_on(bytes, &["file.pl", "-g", "forall(p(X), writeln(X))"])
}

fn read_as_data(bytes: &[u8]) -> (String, String) {
    let goal = "open('file.pl', read, S), read_string(S, _, T), write(T)";
    run_on(bytes, &["-g", goal])
}

const CLEAN: &str = "% Prices\np('café').\np(\"5 €\").\n";
const PRINTED: &str = "café\n5 €\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    let marked = format!("\u{feff}{CLEAN}");
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
    ];
    for bytes in variants {
        assert_eq!(consult(&bytes), (PRINTED.into(), String::new()));
        assert_eq!(read_as_data(&bytes), (CLEAN.into(), String::new()));
    }
}

#[test]
fn odd_layout_changes_nothing() {
    let variants = [
        CLEAN.trim_end().to_owned(),
        CLEAN.replace("p(", "\tp(\u{a0}"),
        CLEAN.replace(".\n", ".\u{a0}\n\u{feff}"),
        format!("#!/usr/bin/env fidelog\r{CLEAN}\x1a"),
    ];
    for text in variants {
        assert_eq!(consult(text.as_bytes()), (PRINTED.into(), String::new()));
    }
}

#[test]
fn a_guessed_encoding_is_read_with_a_warning() {
    let legacy = b"% Prices\np('caf\xe9').\np(\"5 \x80\").\n".to_vec();
    let unmarked = utf16(CLEAN, u16::to_le_bytes);
    for (bytes, name) in [(legacy, "Windows-1252"), (unmarked, "UTF-16LE")] {
        for ((printed, warning), expected) in
            [(consult(&bytes), PRINTED), (read_as_data(&bytes), CLEAN)]
        {
            assert_eq!(printed, expected);
            assert!(
                warning.contains(name) && warning.contains("file.pl"),
                "{warning}"
            );
        }
    }
}

#[test]
fn what_is_not_a_text_file_gets_one_line() {
    let binary = b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0";
    for (name, cause) in [
        ("file.pl", "binary"),
        (".", "folder"),
        ("absent.pl", "no such file"),
    ] {
        let (_, message) = run_on(binary, &[name]);
        assert_eq!(message.lines().count(), 1, "{message}");
        assert!(message.to_lowercase().contains(cause), "{message}");
    }
    assert!(read_as_data(binary).1.contains("binary"));
}

#[test]
fn a_syntax_error_names_its_cause_and_place_and_loading_goes_on() {
    let cases = [
        ("q :- write(“hi”).", "2:12", "curly quote"),
        ("q(X) :- X is 3 − 2.", "2:16", "Unicode minus"),
        ("q :- write('hi).", "2:12", "' is never closed"),
        ("q :- write(\"hi).", "2:12", "\" is never closed"),
        ("q :- r\ns.", "2:7", "full stop is missing"),
        ("q :- r,\ns :- t.", "3:3", "no full stop"),
        ("q :- r\n    s.", "2:7", "comma or a full stop"),
        ("q :- r(a, b.", "2:7", "( is never closed"),
        ("q :- r(a].", "2:9", "does not match"),
        ("q :- r (a).", "2:8", "remove the space"),
        ("q(X) :- X <= 3.", "2:11", "=<"),
        ("q('C:\\my').", "2:6", "backslash"),
        ("q(_{a: 1}).", "2:4", "Dicts are not supported"),
        ("q(1r3).", "2:4", "rational numbers are not supported"),
    ];
    for (clause, place, cause) in cases {
        let (printed, message) = consult(format!("p(1).\r\n{clause}\np('2').\n").as_bytes());
        assert_eq!(printed, "1\n2\n", "{clause}");
        assert!(message.contains(&format!("file.pl:{place}")), "{message}");
        assert!(
            message.contains(cause) && message.contains('^'),
            "{message}"
        );
    }
}

#[test]
fn an_error_at_the_end_of_the_file_points_at_its_start() {
    for (rest, place, cause) in [
        ("/* p(2).\n", "2:1", "Unclosed comment"),
        ("p(2)\n\n", "2:5", "full stop is missing"),
    ] {
        let (printed, message) = consult(format!("p(1).\n{rest}").as_bytes());
        assert_eq!(printed, "1\n");
        assert!(message.contains(&format!("file.pl:{place}")), "{message}");
        assert!(message.contains(cause), "{message}");
    }
}
