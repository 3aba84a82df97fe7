//! The clauses of a short predicate, as the solve loop scans them: by the key of the first
//! argument, or by the type test that a clause starts with.

use std::rc::Rc;

use super::index::Entry;
use super::key::Key;
use crate::engine::TypeTest;
use crate::engine::code::{Check, Clause, Op};
use crate::engine::pattern;
use crate::term::Tag;

pub struct Candidate {
    pub clause: Rc<Clause>,
    key: Key,
    /// A bit for each tag whose keys it admits, all of them. That of `Key::ANY` is always set.
    tags: u8,
    /// No later clause admits a bound argument that this one does.
    pub is_last: bool,
}

const fn bit(tag: Tag) -> u8 {
    1 << tag as u8
}

const UNBOUND: u8 = bit(Tag::Ref);

impl Candidate {
    pub fn list(entries: &[Entry], candidates: &mut Vec<Candidate>) {
        for entry in entries {
            let new = Candidate {
                clause: entry.clause.clone(),
                key: entry.key,
                tags: UNBOUND
                    | if entry.key == Key::ANY {
                        tags_passing(&entry.clause)
                    } else {
                        0
                    },
                is_last: true,
            };
            for old in candidates.iter_mut() {
                old.is_last &= !old.overlaps(&new);
            }
            candidates.push(new);
        }
    }

    #[inline(always)]
    pub fn admits(&self, key: Key) -> bool {
        self.key == key || self.tags & bit(key.tag()) != 0
    }

    fn overlaps(&self, other: &Candidate) -> bool {
        match (self.key, other.key) {
            (Key::ANY, Key::ANY) => self.tags & other.tags != UNBOUND,
            (Key::ANY, key) => self.admits(key),
            (key, _) => other.admits(key),
        }
    }
}

/// The tags of the keys of the bound first arguments that can pass the clause's first guard.
fn tags_passing(clause: &Clause) -> u8 {
    let Some(&Op::Check {
        check: Check::Type(test, operand),
        ..
    }) = clause.ops.first()
    else {
        return u8::MAX;
    };
    let (number, compound) = (
        bit(Tag::Int) | bit(Tag::Boxed),
        bit(Tag::List) | bit(Tag::Header),
    );
    match test {
        _ if clause.guards == 0 || operand != pattern::later(0) => u8::MAX,
        TypeTest::Var => 0,
        TypeTest::Nonvar => u8::MAX,
        TypeTest::Atom => bit(Tag::Atom),
        TypeTest::Number | TypeTest::Integer | TypeTest::Float => number,
        TypeTest::Atomic => number | bit(Tag::Atom),
        TypeTest::Compound => compound,
        TypeTest::Callable => compound | bit(Tag::Atom),
    }
}
