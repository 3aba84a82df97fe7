//! The Boolean connectives, all by one rule: keep the values that some row of the truth table allows.

use super::Primitive;
use crate::fd::watch::event;
use crate::fd::{Fail, Pruned, Shape, Store, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Xor,
    Implies,
    Equivalent,
    /// Takes one operand, given twice.
    Not,
}

impl Connective {
    pub fn apply(self, p: bool, q: bool) -> bool {
        match self {
            Connective::And => p && q,
            Connective::Or => p || q,
            Connective::Xor => p != q,
            Connective::Implies => !p || q,
            Connective::Equivalent => p == q,
            Connective::Not => !p,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Connective::And => "#/\\",
            Connective::Or => "#\\/",
            Connective::Xor | Connective::Not => "#\\",
            Connective::Implies => "#==>",
            Connective::Equivalent => "#<==>",
        }
    }
}

/// Row `p + 2*q + 4*r` is a bit of a byte. These are the rows in which each position is 1.
const ROWS_WITH_ONE: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];

/// `vars[2]` is the connective of the other two.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Gate {
    connective: Connective,
    vars: [Var; 3],
    /// The result, if it was known when the gate was posted; `vars[2]` then means nothing.
    result: Option<bool>,
    rows: u8,
}

impl Store {
    /// Posts that the 0/1 variable `result` is the `connective` of the 0/1 variables `p` and `q`.
    pub fn post_connective(
        &mut self,
        connective: Connective,
        p: Var,
        q: Var,
        result: Var,
    ) -> Pruned {
        Gate {
            connective,
            vars: [p, q, result],
            result: None,
            rows: 0,
        }
        .post_again(self)
    }

    /// Posts that the `connective` of the 0/1 variables `p` and `q` is `result`.
    pub fn post_connective_is(
        &mut self,
        connective: Connective,
        p: Var,
        q: Var,
        result: bool,
    ) -> Pruned {
        Gate {
            connective,
            vars: [p, q, p],
            result: Some(result),
            rows: 0,
        }
        .post_again(self)
    }
}

impl Gate {
    #[inline(always)]
    fn vars(&self) -> &[Var] {
        &self.vars[..if self.result.is_some() { 2 } else { 3 }]
    }

    /// Those of `rows` that agree with the current domains.
    #[inline(always)]
    fn possible(&self, store: &Store, mut rows: u8) -> u8 {
        for (&x, with_one) in self.vars().iter().zip(ROWS_WITH_ONE) {
            let (min, max) = store.bounds(x);
            rows &= (if min == 0 { !with_one } else { 0 }) | (if max == 1 { with_one } else { 0 });
        }
        rows
    }

    /// The rows in which a repeated variable has one value, and a known result has its own.
    fn coherent_rows(&self) -> u8 {
        let vars = self.vars();
        let mut rows = self.result.map_or(u8::MAX, |result| {
            if result {
                ROWS_WITH_ONE[2]
            } else {
                !ROWS_WITH_ONE[2]
            }
        });
        for (i, j) in [(0, 1), (0, 2), (1, 2)] {
            if vars.get(i) == vars.get(j) {
                rows &= !(ROWS_WITH_ONE[i] ^ ROWS_WITH_ONE[j]);
            }
        }
        rows
    }
}

impl Primitive for Gate {
    fn attach(self, store: &mut Store) {
        for (at, &x) in self.vars().iter().enumerate() {
            if !self.vars[..at].contains(&x) {
                store.watch(x, event::FIXED);
            }
        }
    }

    #[inline(never)]
    fn run(self, store: &mut Store) -> Pruned {
        let rows = self.possible(store, self.rows);
        if rows == 0 {
            return Err(Fail);
        }
        for (&x, with_one) in self.vars().iter().zip(ROWS_WITH_ONE) {
            if (rows & with_one == 0 || rows & !with_one == 0) && !store.is_fixed(x) {
                store.decide(x, rows & with_one != 0)?;
            }
        }
        Ok(())
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        if self.possible(store, self.rows) == self.possible(store, self.coherent_rows()) {
            return;
        }
        let ([p, q, result], name) = (self.vars, self.connective.name());
        let test = if self.connective == Connective::Not {
            Shape::term(name, [p.into()])
        } else {
            Shape::binary(p, name, q)
        };
        goals.push(match (self.result, self.connective) {
            (Some(true), Connective::Implies | Connective::Xor) => test,
            (Some(known), _) => Shape::binary(test, "#<==>", i64::from(known)),
            (None, _) => Shape::binary(test, "#<==>", result),
        });
    }

    fn rename(&mut self, to: &mut super::Renaming) {
        self.vars = self.vars.map(to);
    }

    fn post_again(mut self, store: &mut Store) -> Pruned {
        let holds = |row: &u8| self.connective.apply(row & 1 != 0, row & 2 != 0) == (row & 4 != 0);
        self.rows =
            (0..8).filter(holds).fold(0, |rows, row| rows | 1 << row) & self.coherent_rows();
        store.post_primitive(self)
    }
}
