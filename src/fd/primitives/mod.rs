//! The constraints that the store runs itself, with no allocation and no dynamic dispatch:
//! arithmetic, reification, the connectives and `all_different`.
//!
//! Each is a small `Copy` struct that implements `Primitive`, with its posting, waking, pruning and
//! residual goal together in one file; `Form` lists them. For arithmetic the aim is the very domains
//! that SWI-Prolog reaches, no wider and rarely narrower, so that `ff` picks the same variable.

mod compare;
mod connective;
mod different;
mod division;
mod exact_sum;
mod function;
mod hall;
mod linear;
mod observer;
mod operator;
mod pair;
mod plus;
mod power;
mod product;
mod reified;
mod sum;
mod value_flag;
mod weight;

pub use connective::Connective;
pub(super) use different::Exclusion;
pub use linear::{Linear, Relation};
pub use operator::Operator;
pub(super) use plus::Same;
pub(super) use sum::Term;
pub(super) use value_flag::Literal;

use super::{Int, Pruned, Shape, Store, Var};
use compare::{Apart, AtMost};
use connective::Gate;
use different::{AllDifferent, NotEqual};
use exact_sum::{ExactSum, SumNotEqual};
use function::{Function, Guarded};
use observer::Observer;
use plus::{Offset, Plus};
use reified::{IsAtMost, IsBelow, IsEqual};
use sum::Sum;
use value_flag::HasValue;
use weight::Weight;

/// A variable or an integer, as the argument of a constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    Var(Var),
    Int(Int),
}

impl Store {
    pub fn operand_var(&mut self, operand: Operand) -> Var {
        match operand {
            Operand::Var(x) => x,
            Operand::Int(n) => self.constant(n),
        }
    }
}

/// A constant as primitives hold it: with room to be negated and to have 64 added.
fn short(n: &Int) -> Option<i32> {
    n.to_i64()
        .filter(|n| n.unsigned_abs() < 1 << 30)
        .map(|n| n as i32)
}

/// Where a constraint's goal comes among those of a variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    WaitsForValue,
    WaitsForBound,
    Other,
}

/// A function that maps variables to others.
pub(super) type Renaming<'a> = dyn FnMut(Var) -> Var + 'a;

pub(super) trait Primitive: Copy + Into<Form> {
    const RANK: Rank = Rank::Other;

    /// Links it, as the newest constraint, to its variables.
    fn attach(self, store: &mut Store);

    /// Undoes what `attach` did beyond `Store::watch`.
    fn detach(self, _store: &mut Store) {}

    /// Prunes until it is stable, or else calls `Store::hear_own_changes` first.
    fn run(self, store: &mut Store) -> Pruned;

    /// Reacts to `events` on its variable `x`.
    #[inline(always)]
    fn wake(self, store: &mut Store, _x: Var, _events: u8) -> Pruned {
        self.run(store)
    }

    /// Appends its residual goals; none if the domains say it all.
    fn describe(self, store: &Store, goals: &mut Vec<Shape>);

    /// The linear constraint that it has come to be, if any.
    fn as_linear(self, _store: &Store) -> Option<Linear> {
        None
    }

    /// Appends linear constraints that it implies within the current bounds.
    fn relax(self, _store: &Store, _implied: &mut Vec<Linear>) {}

    /// Maps its variables. Not needed if it is always linear or keeps its variables elsewhere.
    fn rename(&mut self, _to: &mut Renaming) {}

    /// Posts it again after a renaming, which may have made some of its variables the same.
    fn post_again(self, store: &mut Store) -> Pruned {
        store.post_primitive(self)
    }
}

macro_rules! forms {
    ($($name:ident),*) => {
        /// What a constraint is.
        #[derive(Clone, Copy)]
        pub(super) enum Form {
            /// An index into `Store::boxed`.
            Boxed(u32),
            $($name($name),)*
        }

        $(impl From<$name> for Form {
            fn from(primitive: $name) -> Form {
                Form::$name(primitive)
            }
        })*

        impl Form {
            /// Wakes a primitive. It is read in place, as a copy of the whole form would stall.
            #[inline(always)]
            pub fn wake(store: &mut Store, constraint: u32, x: Var, events: u8) -> Pruned {
                match store.slots[constraint as usize].form {
                    Form::Boxed(_) => Ok(()),
                    $(Form::$name(primitive) => primitive.wake(store, x, events),)*
                }
            }

            pub fn detach(self, store: &mut Store) {
                match self {
                    Form::Boxed(_) => store.outside_bytes -= store.boxed.pop().map_or(0, |boxed| boxed.bytes),
                    $(Form::$name(primitive) => primitive.detach(store),)*
                }
            }

            pub fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
                match self {
                    Form::Boxed(index) => goals.extend(store.boxed[index as usize].propagator.as_ref().and_then(|p| p.describe(store))),
                    $(Form::$name(primitive) => primitive.describe(store, goals),)*
                }
            }

            pub fn display_rank(self, store: &Store) -> Rank {
                match self {
                    Form::Boxed(_) => match self.as_linear(store) {
                        Some(linear) if linear.relation == Relation::NotEqual => Rank::WaitsForValue,
                        Some(_) => Rank::WaitsForBound,
                        None => Rank::Other,
                    },
                    $(Form::$name(_) => $name::RANK,)*
                }
            }

            pub fn as_linear(self, store: &Store) -> Option<Linear> {
                match self {
                    Form::Boxed(index) => store.boxed[index as usize].propagator.as_ref()?.as_linear().cloned(),
                    $(Form::$name(primitive) => primitive.as_linear(store),)*
                }
            }

            pub fn relax(self, store: &Store, implied: &mut Vec<Linear>) {
                match self {
                    Form::Boxed(_) => {}
                    $(Form::$name(primitive) => primitive.relax(store, implied),)*
                }
            }

            fn rename(&mut self, to: &mut Renaming) {
                match self {
                    Form::Boxed(_) => {}
                    $(Form::$name(primitive) => primitive.rename(to),)*
                }
            }

            fn reinstate(self, store: &mut Store) {
                match self {
                    Form::Boxed(_) => unreachable!("a boxed propagator is not portable"),
                    $(Form::$name(primitive) => _ = store.add_primitive(primitive),)*
                }
            }

            fn post_again(self, store: &mut Store) -> Pruned {
                match self {
                    Form::Boxed(_) => unreachable!("a boxed propagator is not portable"),
                    $(Form::$name(primitive) => primitive.post_again(store),)*
                }
            }
        }
    };
}

forms!(
    AllDifferent,
    Apart,
    AtMost,
    Function,
    Gate,
    Guarded,
    HasValue,
    IsAtMost,
    IsBelow,
    IsEqual,
    NotEqual,
    Observer,
    Offset,
    Plus,
    Same,
    Sum,
    Weight
);

/// A constraint lifted out of the store, to be posted again on other variables.
pub(super) enum Portable {
    Primitive(Form),
    Linear(Linear),
    AllDifferent(Vec<Var>),
}

impl Form {
    /// `None` for a propagator whose variables the store cannot see.
    pub fn portable(self, store: &Store) -> Option<Portable> {
        match self {
            Form::Boxed(_) | Form::Sum(_) => self.as_linear(store).map(Portable::Linear),
            Form::AllDifferent(all) => Some(Portable::AllDifferent(all.vars(store).to_vec())),
            form => Some(Portable::Primitive(form)),
        }
    }
}

impl Portable {
    pub fn rename(&mut self, to: &mut Renaming) {
        match self {
            Portable::Primitive(form) => form.rename(to),
            Portable::Linear(linear) => {
                linear.terms.iter_mut().for_each(|term| term.1 = to(term.1))
            }
            Portable::AllDifferent(vars) => vars.iter_mut().for_each(|x| *x = to(*x)),
        }
    }

    /// Puts it back, as stable as it was, without running it.
    pub fn reinstate(self, store: &mut Store) {
        match self {
            Portable::Primitive(form) => form.reinstate(store),
            Portable::Linear(linear) if linear.relation == Relation::NotEqual => {
                _ = store.add_boxed(Box::new(SumNotEqual::new(linear)))
            }
            Portable::Linear(linear) => {
                if !store.reinstate_word_sum(&linear) {
                    store.add_boxed(Box::new(ExactSum::new(linear)));
                }
            }
            Portable::AllDifferent(vars) => {
                let all = AllDifferent::new(store, &vars);
                store.add_primitive(all);
            }
        }
    }

    pub fn post(self, store: &mut Store) -> Pruned {
        match self {
            Portable::Primitive(form) => form.post_again(store),
            Portable::Linear(linear) => store.post_linear(linear),
            Portable::AllDifferent(vars) => store.post_all_different(&vars),
        }
    }
}

/// Implements `Primitive::rename` for the named fields.
macro_rules! renames {
    ($($field:ident),*) => {
        fn rename(&mut self, to: &mut super::Renaming) {
            $(self.$field = to(self.$field);)*
        }
    };
}
use renames;
