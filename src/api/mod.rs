//! The public interface. Nothing that it hands out points into a machine, except a [`Query`].

mod query;
mod value;

pub use query::{Answer, Query};
pub use value::Value;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::builtins::messages::{self, Kind, Messages};
use crate::builtins::{io, load};
use crate::{engine, toplevel};

#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Page;

/// One Prolog system, with its own program, flags and memory.
///
/// A machine stays on the thread that made it. Machines share nothing but the standard streams
/// and the file system, so any number can run on different threads.
pub struct Machine {
    engine: engine::Machine,
    texts: usize,
}

/// Why a query or a load did not finish. The machine can be used again after any of these.
#[derive(Clone, PartialEq, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An exception that the query did not catch.
    #[error("{message}")]
    Exception {
        /// The term that was thrown, such as `error(type_error(integer, a), _)`.
        term: Value,
        /// What the toplevel would print.
        message: String,
    },
    /// The text of the query is not a term.
    #[error("syntax error: {0}")]
    Syntax(String),
    /// The errors in a program. Its other clauses are loaded.
    #[error("{}", .0.join("\n"))]
    Load(Vec<String>),
    /// [`Query::bind`] named a variable that the query does not have.
    #[error("the query has no variable {0}")]
    UnknownVariable(String),
    /// A term is cyclic, or nested deeper than [`Value::MAX_DEPTH`].
    #[error("a term is cyclic or nested too deeply")]
    TooDeep,
    /// By an [`Interrupter`] or by `abort/0`.
    #[error("interrupted")]
    Interrupted,
    /// The program called `halt/1` with this status. The process goes on.
    #[error("halted with status {0}")]
    Halted(i32),
}

impl Error {
    fn from_engine(m: &mut engine::Machine, error: &engine::Error) -> Error {
        if let Some(status) = error.halt_status() {
            return Error::Halted(status);
        } else if error.is_abort() {
            return Error::Interrupted;
        }
        let ball = error.ball(&mut m.heap);
        let message = messages::explain(m, ball);
        match Value::read(m, ball, &Default::default()) {
            Ok(term) => Error::Exception { term, message },
            Err(error) => error,
        }
    }
}

/// Stops a machine from any thread.
///
/// ```
/// let mut machine = fidelog::Machine::new();
/// let mut query = machine.query("repeat, fail");
/// let interrupter = query.interrupter();
/// std::thread::spawn(move || interrupter.interrupt());
/// assert_eq!(query.next(), Some(Err(fidelog::Error::Interrupted)));
/// ```
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Ends the present query or load with [`Error::Interrupted`]. Later ones are not affected.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Default for Machine {
    fn default() -> Machine {
        Machine::new()
    }
}

impl Machine {
    /// A machine with CLP(FD) and the libraries, and no program.
    pub fn new() -> Machine {
        Machine {
            engine: toplevel::new_machine(),
            texts: 0,
        }
    }

    /// Loads Prolog text as if it were a file of its own, and returns the warnings.
    ///
    /// ```
    /// let mut machine = fidelog::Machine::new();
    /// let warnings = machine.consult_text("likes(Anyone, tea).")?;
    /// assert!(warnings[0].contains("Singleton variables: [Anyone]"));
    /// assert!(machine.consult_text("likes(bob coffee).").is_err());
    /// # Ok::<(), fidelog::Error>(())
    /// ```
    pub fn consult_text(&mut self, text: &str) -> Result<Vec<String>, Error> {
        self.texts += 1;
        let name = format!("text {}", self.texts);
        self.load(|m| load::consult_text(m, &name, text))
    }

    /// Loads a file, in place of what it defined before, and returns the warnings.
    pub fn consult_file(&mut self, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        self.load(|m| load::consult_file(m, &path.as_ref().to_string_lossy()))
    }

    fn load(
        &mut self,
        load: impl FnOnce(&mut engine::Machine) -> engine::Result<()>,
    ) -> Result<Vec<String>, Error> {
        let m = self.ready();
        m.state::<Messages>().kept = Some(Vec::new());
        let loaded = load(m).and_then(|()| io::flush_all(m));
        let kept = m.state::<Messages>().kept.take().unwrap_or_default();
        loaded.map_err(|error| Error::from_engine(m, &error))?;
        let of_kind = |wanted| {
            let chosen = kept.iter().filter(|(kind, _)| *kind == wanted);
            chosen.map(|(_, text)| text.clone()).collect::<Vec<_>>()
        };
        match of_kind(Kind::Error) {
            errors if errors.is_empty() => Ok(of_kind(Kind::Warning)),
            errors => Err(Error::Load(errors)),
        }
    }

    /// A query, written as at the toplevel; the full stop may be left out. It runs as it is iterated.
    pub fn query(&mut self, text: &str) -> Query<'_> {
        Query::new(self.ready(), text)
    }

    /// A handle through which another thread can stop this machine.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.engine.interrupt_flag())
    }

    /// Sets the memory limit, which is 1 GB at first.
    pub fn set_memory_limit(&mut self, bytes: usize) {
        self.engine.set_memory_limit(bytes);
    }

    fn ready(&mut self) -> &mut engine::Machine {
        self.engine.interrupt_flag().store(false, Ordering::Relaxed);
        // An exception that an earlier query caught says nothing about the next error.
        self.engine.take_backtrace();
        &mut self.engine
    }
}
