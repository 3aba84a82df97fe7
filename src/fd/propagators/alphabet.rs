//! Numbers the values of a table column, an automaton or a list of keys from zero, so that their
//! propagators can use bitsets however large or scattered the values are.
//!
//! Values that lie close together are coded by their distance from the least. Others are coded by
//! rank, and a variable over them gets a companion that holds the rank.

use super::bits;
use crate::fd::{Fail, Int, LIMIT, Store, Var};

pub enum Alphabet {
    /// The code of a value is `value - least`; `present` is the set of codes in use.
    Dense {
        least: i64,
        span: usize,
        present: Vec<u64>,
    },
    /// The values in ascending order.
    Ranked(Vec<Int>),
}

impl Alphabet {
    /// An alphabet for `values`, in any order and with repeats, that spends at most `slack` codes on
    /// each value, or one word on all.
    pub fn new<'a>(values: impl Iterator<Item = &'a Int> + Clone, slack: usize) -> Alphabet {
        Alphabet::dense(values.clone(), slack).unwrap_or_else(|| {
            let mut sorted: Vec<Int> = values.cloned().collect();
            sorted.sort_unstable();
            sorted.dedup();
            Alphabet::Ranked(sorted)
        })
    }

    fn dense<'a>(values: impl Iterator<Item = &'a Int> + Clone, slack: usize) -> Option<Alphabet> {
        let (mut least, mut greatest, mut count) = (LIMIT, -LIMIT, 0);
        for value in values.clone() {
            let value = value
                .to_i64()
                .filter(|n| (-LIMIT / 2..LIMIT / 2).contains(n))?;
            (least, greatest, count) = (least.min(value), greatest.max(value), count + 1);
        }
        let span = usize::try_from(greatest - least + 1).ok()?;
        let fits = |count: usize| span <= 64 || (count > 64 && span <= slack * count);
        if !fits(count) {
            return None;
        }
        let mut present = vec![0; span.div_ceil(64)];
        for value in values.filter_map(Int::to_i64) {
            bits::insert(&mut present, (value - least) as usize);
        }
        fits(bits::members(&present).count()).then_some(Alphabet::Dense {
            least,
            span,
            present,
        })
    }

    /// One more than the greatest code.
    pub fn codes(&self) -> usize {
        match self {
            Alphabet::Dense { span, .. } => *span,
            Alphabet::Ranked(values) => values.len(),
        }
    }

    /// The code of one of its values.
    #[inline]
    pub fn code(&self, value: &Int) -> usize {
        match (self, value) {
            (Alphabet::Dense { least, .. }, Int::Small(value)) => (value - least) as usize,
            (Alphabet::Ranked(values), _) => values.partition_point(|other| other < value),
            _ => unreachable!("a dense alphabet has only small values"),
        }
    }

    /// The value that stands for code 0 in a variable from `encode`.
    pub fn base(&self) -> i64 {
        match self {
            Alphabet::Dense { least, .. } => *least,
            Alphabet::Ranked(_) => 1,
        }
    }

    /// Confines `x` to the alphabet, and returns a small variable that is its code plus `base`.
    pub fn encode(&self, store: &mut Store, x: Var) -> Result<Var, Fail> {
        match self {
            Alphabet::Dense { least, present, .. } => {
                store.keep_words(x, *least, present).map(|()| x)
            }
            Alphabet::Ranked(values) => {
                let rank = store.new_var();
                store.implied(|store| store.post_lookup(rank, values.clone(), x))?;
                Ok(rank)
            }
        }
    }

    pub fn encode_all(&self, store: &mut Store, vars: &[Var]) -> Result<Vec<Var>, Fail> {
        vars.iter().map(|&x| self.encode(store, x)).collect()
    }
}
