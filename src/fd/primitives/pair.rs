//! Linear equations between two variables, with the holes of each carried over to the other.
//! Many constraints come down to one of these once their other variables are fixed.

use crate::fd::extent::shift_bits;
use crate::fd::number::Number;
use crate::fd::{Domain, Int, Pruned, Store, Var};

/// The widest domains that are compared word by word; beyond, range lists are cheaper.
pub(super) const WORDWISE_SPAN: i64 = 1 << 13;

impl Store {
    /// Prunes to `x = y`, and tells the host if it wants to know.
    #[inline]
    pub(in crate::fd) fn make_equal(&mut self, x: Var, y: Var) -> Pruned {
        self.link(x, false, 0, y)
    }

    /// Makes `y = x + c`, or `y = c - x` if `mirrored`, domain-consistent. `c` is within `2 * LIMIT`.
    #[inline(always)]
    pub(super) fn link(&mut self, x: Var, mirrored: bool, c: i64, y: Var) -> Pruned {
        if c == 0 && !mirrored && self.queue.equalities.is_some() {
            self.note_equality(x, y);
        }
        self.link_quietly(x, mirrored, c, y)
    }

    #[cold]
    fn note_equality(&mut self, x: Var, y: Var) {
        if !self.is_fixed(x)
            && !self.is_fixed(y)
            && self.representative(x) != self.representative(y)
        {
            self.queue.equalities.get_or_insert_default().push([x, y]);
        }
    }

    #[inline(always)]
    pub(super) fn link_quietly(&mut self, x: Var, mirrored: bool, c: i64, y: Var) -> Pruned {
        if mirrored {
            self.link_words::<true>(x, c, y)
        } else {
            self.link_words::<false>(x, c, y)
        }
    }

    #[inline(never)]
    fn link_words<const MIRRORED: bool>(&mut self, x: Var, c: i64, y: Var) -> Pruned {
        let (from, to) = (self.extent(x), self.extent(y));
        if !(from.is_narrow() && to.is_narrow()) {
            return self.link_wide(x, MIRRORED, c, y);
        }
        // Bit `i` of `x` goes with bit `i + shift` of `y`, or with bit `63 - i + shift` if mirrored.
        let shift = if MIRRORED {
            c - from.min - 63 - to.min
        } else {
            from.min + c - to.min
        };
        let turn = |bits: u64| if MIRRORED { bits.reverse_bits() } else { bits };
        let image = turn(from.bits);
        let (common, back) = (shift_bits(image, shift), shift_bits(to.bits, -shift));
        self.keep_narrow(y, common)?;
        if image & !back == 0 {
            Ok(())
        } else {
            self.keep_narrow(x, turn(back))
        }
    }

    #[inline(never)]
    fn link_wide(&mut self, x: Var, mirrored: bool, c: i64, y: Var) -> Pruned {
        if !self.is_small(x) || !self.is_small(y) {
            return self.link_exactly(x, mirrored, &c.into(), y);
        }
        let back = if mirrored { c } else { -c };
        self.project(x, mirrored, c, y)?;
        // What is left of `y` is the image of part of `x`; if it is as large, of all of it.
        if self.size(x) == self.size(y) {
            Ok(())
        } else {
            self.project(y, mirrored, back, x)
        }
    }

    /// Keeps in the small `y` only the values `x + c`, or `c - x` if `mirrored`.
    #[inline(always)]
    fn project(&mut self, x: Var, mirrored: bool, c: i64, y: Var) -> Pruned {
        let (min, max) = self.bounds(x);
        let (low, high) = if mirrored {
            (c - max, c - min)
        } else {
            (min + c, max + c)
        };
        if !self.has_holes(x) {
            return self.set_bounds(y, low, high);
        }
        if !self.extent(y).is_narrow() {
            self.set_bounds(y, low, high)?;
            if self.max(y) - self.min(y) > WORDWISE_SPAN {
                return self.project_exactly(x, mirrored, &c.into(), y);
            }
        }
        if mirrored {
            self.retain_words(y, |store, start| {
                store.bits_from(x, c - start - 63).reverse_bits()
            })
        } else {
            self.retain_words(y, |store, start| store.bits_from(x, start - c))
        }
    }

    /// `link` for numbers of any size.
    #[cold]
    pub(super) fn link_exactly(&mut self, x: Var, mirrored: bool, c: &Int, y: Var) -> Pruned {
        self.project_exactly(x, mirrored, c, y)?;
        self.project_exactly(y, mirrored, &if mirrored { c.clone() } else { -c }, x)
    }

    #[cold]
    fn project_exactly(&mut self, x: Var, mirrored: bool, c: &Int, y: Var) -> Pruned {
        if !self.has_holes(x) {
            let (min, max) = Int::bounds(self, x);
            let (low, high) = if mirrored {
                (c - &max, c - &min)
            } else {
                (&min + c, &max + c)
            };
            return self.set_exact_bounds(y, &low, &high);
        }
        let domain = self.domain(x);
        self.intersect(
            y,
            &if mirrored { domain.negated() } else { domain }.shifted(c),
        )
    }

    /// For `a*x + b*y = c`, keeps in `y` only the values that match a point of some range of `x`.
    /// That is exact when `a` is 1 or -1; otherwise the holes between multiples are not made.
    pub(super) fn carry_gaps(&mut self, a: &Int, x: Var, b: &Int, y: Var, c: &Int) -> Pruned {
        if !self.has_holes(x) {
            return Ok(());
        }
        let is_short = |n: i64| n.unsigned_abs() < 1 << 30;
        if let (&Int::Small(a), &Int::Small(b), &Int::Small(c)) = (a, b, c)
            && [a, b, c, self.magnitude(x), self.magnitude(y)]
                .into_iter()
                .all(is_short)
        {
            return self.carry_short_gaps(a, x, b, y, c);
        }
        let image = |(low, high): &(Int, Int)| {
            let (p, q) = (c - &(a * low), c - &(a * high));
            let (p, q) = if (p <= q) == (b.signum() > 0) {
                (p, q)
            } else {
                (q, p)
            };
            (p.ceil_div(b), q.floor_div(b))
        };
        let allowed = Domain::from_ranges(self.domain(x).ranges().iter().map(image));
        self.intersect(y, &allowed)
    }

    /// Removes from `y` what lies strictly between the images of the two sides of each gap.
    fn carry_short_gaps(&mut self, a: i64, x: Var, b: i64, y: Var, c: i64) -> Pruned {
        let (a, b, c) = (a * b.signum(), b.abs(), c * b.signum());
        let mut before = self.end_of_run(x, self.min(x));
        while let Some(after) = self.at_or_after(x, before + 1) {
            let (p, q) = (c - a * before, c - a * after);
            let (low, high) = if b == 1 {
                (p.min(q), p.max(q))
            } else {
                (p.min(q).floor_div(&b), p.max(q).ceil_div(&b))
            };
            self.remove_range(y, low + 1, high - 1)?;
            before = self.end_of_run(x, after);
        }
        Ok(())
    }
}
