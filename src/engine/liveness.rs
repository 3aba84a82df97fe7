//! Which slots of a frame will still be read, at each point of a clause.
//!
//! Worked out when the collector first meets a frame of the clause. Code runs forwards only, so
//! one backward pass is exact.

use super::code::{Check, Clause, FAIL, Op, Shortcut, Skip};
use super::pattern;
use crate::term::{Cell, Tag};

/// For each operation, a bit per slot that is live just before it.
pub struct Liveness {
    words: usize,
    bits: Vec<u64>,
}

impl Liveness {
    pub fn of(clause: &Clause) -> Liveness {
        let words = (clause.slots as usize).div_ceil(64);
        let mut bits = vec![0; words * (clause.ops.len() + 1)];
        let mut written = Vec::new();
        for (pc, op) in clause.ops.iter().enumerate().rev() {
            let (live, later) = bits[pc * words..].split_at_mut(words);
            for skip in successors(op).into_iter().filter(|&skip| skip != FAIL) {
                let after = &later[skip as usize * words..];
                live.iter_mut().zip(after).for_each(|(a, b)| *a |= b);
            }
            visit_patterns(op, &clause.cells, &mut |root| {
                pattern::visit_variables(&clause.cells, root, &mut |var| match var.tag() {
                    Tag::Ref => live[var.index() / 64] |= 1 << (var.index() % 64),
                    _ => written.push(var.index()),
                });
            });
            for slot in written.drain(..) {
                live[slot / 64] &= !(1 << (slot % 64));
            }
        }
        Liveness { words, bits }
    }

    pub fn live_at(&self, pc: usize) -> impl Iterator<Item = usize> {
        let words = self.bits[pc * self.words..][..self.words].iter();
        words
            .enumerate()
            .flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
    }
}

/// The positions of the bits that are set, ascending.
#[inline(always)]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

fn successors(op: &Op) -> [Skip; 3] {
    match *op {
        Op::LastCall { .. } | Op::Exit | Op::Fail | Op::Stop => [FAIL; 3],
        Op::Jump(skip) => [skip, FAIL, FAIL],
        Op::Compare { otherwise, .. } | Op::Check { otherwise, .. } | Op::Try { otherwise, .. } => {
            [0, otherwise, FAIL]
        }
        Op::Shortcut {
            success, otherwise, ..
        } => [0, success, otherwise],
        _ => [0, FAIL, FAIL],
    }
}

fn visit_patterns(op: &Op, cells: &[Cell], visit: &mut dyn FnMut(Cell)) {
    match op {
        Op::Call { args, .. } | Op::LastCall { args, .. } => {
            cells[args.range()].iter().copied().for_each(visit);
        }
        Op::Order { target, sides } => sides.iter().chain([target]).copied().for_each(visit),
        Op::Stop => (0..2).map(pattern::later).for_each(visit),
        Op::Unify { left, right }
        | Op::Check {
            check: Check::Order(_, left, right),
            ..
        } => [*left, *right].into_iter().for_each(visit),
        Op::Check {
            check: Check::Type(_, operand),
            ..
        } => visit(*operand),
        Op::Evaluate { target, value }
        | Op::Shortcut {
            shortcut: Shortcut::Solve(target, value),
            ..
        } => {
            value.visit_patterns(visit);
            visit(*target);
        }
        Op::Compare { sides, .. }
        | Op::Shortcut {
            shortcut: Shortcut::Compare(_, sides),
            ..
        } => sides.iter().for_each(|side| side.visit_patterns(visit)),
        Op::Shortcut {
            shortcut: Shortcut::Unifies { slot, other, .. },
            ..
        } => [pattern::later(*slot), *other].into_iter().for_each(visit),
        _ => {}
    }
}
