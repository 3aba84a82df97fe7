//! A Prolog interpreter with a native CLP(FD) solver.
//!
//! Make a [`Machine`], consult a program, and iterate over the answers of a [`Query`]:
//!
//! ```
//! use fidelog::Machine;
//!
//! let mut machine = Machine::new();
//! machine.consult_text("split(N, A, B) :- [A, B] ins 2..N, A * B #= N, A #=< B, label([A, B]).")?;
//! let mut factors = Vec::new();
//! for answer in machine.query("split(N, A, _)").bind("N", 36) {
//!     factors.extend(answer?["A"].as_i64());
//! }
//! assert_eq!(factors, [2, 3, 4, 6]);
//! # Ok::<(), fidelog::Error>(())
//! ```

#[macro_use]
mod term;

mod api;
mod builtins;
mod clpfd;
mod engine;
mod fd;
mod syntax;
mod toplevel;

pub use api::{Answer, Error, Interrupter, Machine, Query, Value};
pub use num_bigint::BigInt;
#[doc(hidden)]
pub use toplevel::main as run_command_line;
