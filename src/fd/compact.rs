//! Garbage collection of the store, which keeps a long deterministic run flat.
//!
//! Only the newest level is touched, so older marks stay valid. Its logs are cut to what undoing
//! needs. Its live variables and constraints are lifted out, everything in it is dropped, and they
//! are put back under new numbers, without running. A propagator behind the trait cannot be
//! renumbered, so the newest live one pins all that is older.

use rustc_hash::FxHashSet;

use super::primitives::{Form, Portable};
use super::{Domain, Mark, Store, Var};

/// Fewer dead variables and constraints than this are not worth moving the others for.
const NEGLIGIBLE_GARBAGE: usize = 256;

/// How the variables were renumbered.
pub struct Moves {
    /// Those before this one are as they were.
    pub first: Var,
    /// The old and new number of each other one that is kept, ascending.
    pub survivors: Vec<(Var, Var)>,
}

impl Store {
    /// Frees what was made since `base`, the newest mark still needed, and is solved or cannot be
    /// reached from `roots` or from older variables. Returns the renumbering, if there was one.
    pub fn compact(&mut self, base: Mark, roots: impl Iterator<Item = Var>) -> Option<Moves> {
        if !self.unreported_fixed().is_empty() || !self.queue.is_idle() {
            return None;
        }
        self.trim_logs(base);
        let live = self.live_constraints(base, roots);
        let floor = self.floor(base, &live.constraints);
        let kept: Vec<u32> = (floor.constraints..self.slots.len() as u32)
            .filter(|&id| live.constraints[(id - base.constraints) as usize])
            .collect();
        let open = live.vars[(floor.vars - base.vars) as usize..]
            .iter()
            .filter(|&&is_live| is_live)
            .count();
        let made = self.slots.len() - floor.constraints as usize + self.extents.len()
            - floor.vars as usize;
        let garbage = made - kept.len() - open;
        if garbage < NEGLIGIBLE_GARBAGE.max(made / 2) {
            return None;
        }
        Some(self.rebuild(base, floor, &kept, live.vars))
    }

    /// Whether the newest propagator behind the trait, if any, has no more work to do.
    pub fn newest_propagator_is_spent(&self) -> bool {
        self.boxed
            .last()
            .is_none_or(|boxed| self.is_spent(boxed.constraint))
    }

    /// Whether most of the store was made or logged since `base`.
    pub fn is_mostly_newer_than(&self, base: Mark) -> bool {
        let older = [base.vars, base.constraints, base.extent_log]
            .iter()
            .map(|&count| count as usize)
            .sum::<usize>();
        2 * older < self.extents.len() + self.slots.len() + self.extent_log.len()
    }

    fn is_spent(&self, constraint: u32) -> bool {
        let slot = &self.slots[constraint as usize];
        let mut fixed = self.scope(constraint).map(|x| self.is_fixed(x));
        slot.asleep
            || if matches!(slot.form, Form::NotEqual(_)) {
                fixed.any(|is_fixed| is_fixed)
            } else {
                fixed.all(|is_fixed| is_fixed)
            }
    }

    /// Makes `base` the newest level again, with only the log entries that undoing to it needs.
    fn trim_logs(&mut self, base: Mark) {
        self.level = base;
        let mut seen = FxHashSet::default();
        for saved in self.extent_log.split_off(base.extent_log as usize) {
            let x = saved.var;
            self.extents[x.index()].saved_at = 0;
            if x.0 < base.vars && seen.insert(x) {
                self.extent_log.push(saved);
            }
        }
        for (at, saved) in self
            .extent_log
            .iter()
            .enumerate()
            .skip(base.extent_log as usize)
        {
            self.extents[saved.var.index()].saved_at = at as u32 + 1;
        }
        self.squeeze_word_log();
        let retired = self.retired.split_off(base.retired as usize);
        self.retired.extend(
            retired
                .into_iter()
                .filter(|&constraint| constraint < base.constraints),
        );
        self.fixed.truncate(base.fixed as usize);
        self.reported = base.fixed;
    }

    fn live_constraints(&self, base: Mark, roots: impl Iterator<Item = Var>) -> Liveness {
        let mut live = Liveness {
            vars: vec![false; self.extents.len() - base.vars as usize],
            constraints: vec![false; self.slots.len() - base.constraints as usize],
        };
        let touches_older = |&constraint: &u32| {
            self.scope(constraint)
                .any(|x| x.0 < base.vars && !self.is_fixed(x))
        };
        let mut constraints: Vec<u32> = (base.constraints..self.slots.len() as u32)
            .filter(touches_older)
            .collect();
        let mut vars: Vec<Var> = roots.collect();
        let mut seen = live.constraints.clone();
        while !(vars.is_empty() && constraints.is_empty()) {
            for x in vars
                .drain(..)
                .filter(|&x| x.0 >= base.vars && !self.is_fixed(x))
            {
                if !std::mem::replace(&mut live.vars[(x.0 - base.vars) as usize], true) {
                    constraints.extend(self.constraints_on(x));
                }
            }
            for constraint in constraints.drain(..) {
                let at = (constraint - base.constraints) as usize;
                if !std::mem::replace(&mut seen[at], true) && !self.is_spent(constraint) {
                    live.constraints[at] = true;
                    vars.extend(self.scope(constraint));
                }
            }
        }
        live
    }

    /// The state below which nothing moves.
    fn floor(&self, base: Mark, live: &[bool]) -> Mark {
        let mut newer = self
            .boxed
            .iter()
            .rev()
            .take_while(|boxed| boxed.constraint >= base.constraints);
        let pin = newer.find(|boxed| {
            live[(boxed.constraint - base.constraints) as usize]
                && boxed
                    .propagator
                    .as_ref()
                    .is_none_or(|p| p.as_linear().is_none())
        });
        pin.map_or(base, |boxed| Mark {
            constraints: boxed.constraint + 1,
            vars: boxed.vars,
            words: boxed.words,
            ..base
        })
    }

    fn rebuild(&mut self, base: Mark, floor: Mark, kept: &[u32], mut live: Vec<bool>) -> Moves {
        let mut lifted: Vec<(Portable, u8, bool)> = kept
            .iter()
            .map(|&id| &self.slots[id as usize])
            .filter_map(|slot| Some((slot.form.portable(self)?, slot.degree, slot.implied)))
            .collect();
        // The fixed variables of a live constraint stay with it.
        for (portable, ..) in &mut lifted {
            portable.rename(&mut |x| {
                if x.0 >= base.vars {
                    live[(x.0 - base.vars) as usize] = true;
                }
                x
            });
        }
        let old: Vec<Var> = (floor.vars..self.extents.len() as u32)
            .filter(|&x| live[(x - base.vars) as usize])
            .map(Var)
            .collect();
        let records: Vec<(Domain, u32)> = old
            .iter()
            .map(|&x| (self.domain(x), self.links[x.index()].degree))
            .collect();
        // A variable that stays may keep its domain in storage that goes.
        let changed = self.extent_log[base.extent_log as usize..]
            .iter()
            .map(|saved| saved.var)
            .chain((base.vars..floor.vars).map(Var));
        let displaced: Vec<(Var, Domain)> = changed
            .filter(|&x| !self.extent(x).is_narrow() && self.extent(x).bits != 0)
            .map(|x| (x, self.domain(x)))
            .collect();

        self.drop_newer(floor);
        self.words.truncate(floor.words as usize);
        for (x, domain) in displaced {
            self.extents[x.index()].bits = self.extent_for(domain, None).bits;
        }
        for (domain, _) in &records {
            let extent = self.extent_for(domain.clone(), None);
            self.push_var(extent);
        }
        for (mut portable, degree, implied) in lifted {
            portable.rename(&mut |x| {
                old.binary_search(&x)
                    .map_or(x, |at| Var(floor.vars + at as u32))
            });
            (self.queue.restating, self.queue.implying) = (degree == 0, implied);
            portable.reinstate(self);
        }
        (self.queue.restating, self.queue.implying) = (false, false);
        for (links, (_, degree)) in self.links[floor.vars as usize..].iter_mut().zip(records) {
            links.degree = links.degree.max(degree);
        }
        Moves {
            first: Var(floor.vars),
            survivors: old.into_iter().zip((floor.vars..).map(Var)).collect(),
        }
    }
}

/// Which of the variables and constraints made since some mark still matter.
struct Liveness {
    vars: Vec<bool>,
    constraints: Vec<bool>,
}
