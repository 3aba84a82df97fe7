//! The toplevel on a terminal: the prompt, and the keys that follow an answer.

use std::sync::atomic::Ordering;

use super::answer::{Answer, Detail};
use super::editor::Editor;
use super::queries::{self, Listener, full_stop, say, say_at_margin};
use super::{interrupts, session};
use crate::builtins::io::{self, StreamId, Streams, Syntax};
use crate::builtins::keyboard;
use crate::builtins::messages::{self, Kind};
use crate::engine::{Machine, Query, Result, status};
use crate::syntax::clause_end;
use crate::term::Functor;

const BANNER: &str = concat!(
    "fidelog ",
    env!("CARGO_PKG_VERSION"),
    ": Prolog with CLP(FD). Type help. for help, halt. to leave."
);

const KEYS: &str = "
  ; or space    the next answer
  Enter or .    stop
  w             print answers whole
  p             print answers shortened
";

/// The most subterms of an answer that is kept for `w.`
const LARGEST_KEPT: usize = 1 << 16;

struct Screen {
    coloured: bool,
    detail: Detail,
    /// The last answer in full, if it was shortened.
    whole_answer: Option<String>,
    has_offered_whole: bool,
}

pub fn run(m: &mut Machine, mut editor: Editor) -> Result<()> {
    interrupts::catch(m);
    let mut screen = Screen {
        coloured: session::wants_colour(&std::io::stdout()),
        detail: Detail::Short,
        whole_answer: None,
        has_offered_whole: false,
    };
    messages::emit(m, Kind::Informational, None, BANNER)?;
    loop {
        say_at_margin(m, "")?;
        io::flush(m, StreamId::STDOUT)?;
        status::erase();
        let prompt = prompt(m);
        let Some(text) = editor.read(m, &prompt) else {
            return Ok(());
        };
        m.interrupt_flag().store(false, Ordering::Relaxed);
        let mut rest = &*text;
        while let Some(end) = clause_end(rest) {
            screen.respond(m, &rest[..end])?;
            rest = &rest[end..];
        }
    }
}

fn prompt(m: &mut Machine) -> String {
    let mode = match m.global(atom!("$trace_mode")).map(|mode| mode.as_atom()) {
        None | Some(Some(atom!("off"))) => "",
        Some(Some(atom!("leap"))) => "[debug] ",
        _ => "[trace] ",
    };
    match m.state::<Syntax>().options.module {
        atom!("user") => format!("{mode}?- "),
        module => format!("{mode}{}: ?- ", m.heap.atoms.name(module)),
    }
}

impl Screen {
    fn respond(&mut self, m: &mut Machine, query: &str) -> Result<()> {
        let is_taken =
            m.db.visible(atom!("user"), Functor::new(atom!("w"), 0))
                .is_some();
        match self.whole_answer.take() {
            Some(whole) if query.trim() == "w." && !is_taken => {
                say(m, &format!("{whole}{}\n", full_stop(&whole)))?;
            }
            _ => drop(queries::answer(m, query, self)?),
        }
        say_at_margin(m, "\n")
    }

    fn styled(&self, style: &str, text: &str) -> String {
        match self.coloured {
            true => format!("\x1b[{style}m{text}\x1b[0m"),
            false => text.into(),
        }
    }

    fn answer_text(&mut self, m: &mut Machine, query: &Query) -> Result<String> {
        let text = Answer::text_of(m, m.query_luggage(query), self.detail)?;
        let may_keep =
            text.contains("...") && m.heap.is_smaller_than(m.query_luggage(query), LARGEST_KEPT);
        let whole = may_keep.then(|| Answer::text_of(m, m.query_luggage(query), Detail::Whole));
        self.whole_answer = whole.transpose()?.filter(|whole| *whole != text);
        Ok(text)
    }
}

impl Listener for Screen {
    fn solution(&mut self, m: &mut Machine, query: &Query, _: u64) -> Result<bool> {
        loop {
            let text = self.answer_text(m, query)?;
            let shown = if text == "true" {
                self.styled("1", &text)
            } else {
                text.clone()
            };
            say_at_margin(m, "")?;
            if !m.has_alternatives(query) {
                say(m, &format!("{shown}{}\n", full_stop(&text)))?;
                if self.whole_answer.is_some()
                    && !std::mem::replace(&mut self.has_offered_whole, true)
                {
                    messages::emit(
                        m,
                        Kind::Informational,
                        None,
                        "Type w. to see the whole answer.",
                    )?;
                }
                return Ok(false);
            }
            let stream = m.state::<Streams>().user_output();
            match keyboard::ask(m, stream, &format!("{shown} "))? {
                Some(';' | ' ' | 'n' | 'r' | '\t') => return say(m, ";\n").map(|()| true),
                Some('.' | '\n' | '\r' | 'c' | 'a' | 'q') | None => {
                    return say(m, ".\n").map(|()| false);
                }
                Some('w') => {
                    self.detail = Detail::Whole;
                    say(m, "[write]\n")?;
                }
                Some('p') => {
                    self.detail = Detail::Short;
                    say(m, "[print]\n")?;
                }
                Some(_) => say(m, KEYS)?,
            }
        }
    }

    fn failure(&mut self, m: &mut Machine) -> Result<()> {
        say_at_margin(m, &(self.styled("1;31", "false.") + "\n"))
    }
}
