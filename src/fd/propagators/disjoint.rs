//! `disjoint2`: no two rectangles overlap.
//!
//! Each rectangle that changed is checked against the others. Where the rectangles are confined at
//! posting, their shadows on each axis must also fit the extent of the other, which an implied
//! `cumulative` sees long before the pairs do.

use super::cumulative::Task;
use super::precedence::{Precedence, require_one};
use super::smallness::Smallness;
use crate::fd::number::Number;
use crate::fd::{Event, Fail, Int, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var};

pub struct Rectangle {
    /// The name of its term.
    pub name: Box<str>,
    /// X, width, Y, height.
    pub fields: [Var; 4],
}

impl Store {
    pub fn post_disjoint(&mut self, rectangles: Vec<Rectangle>) -> Pruned {
        if rectangles.len() < 2 {
            return Ok(());
        }
        let fields: Vec<Var> = rectangles
            .iter()
            .flat_map(|rectangle| rectangle.fields)
            .collect();
        let solid: Vec<[Var; 4]> = (rectangles.iter().map(|rectangle| rectangle.fields))
            .filter(|&fields| is_solid(self, fields) && fields.iter().all(|&x| self.is_small(x)))
            .collect();
        self.post_pairs(fields.clone());
        if solid.len() > 2 {
            self.implied(|store| {
                store.post_shadows(solid.iter().copied())?;
                store.post_shadows(
                    solid
                        .iter()
                        .map(|&[x, width, y, height]| [y, height, x, width]),
                )
            })?;
        }
        let shape = |Rectangle { name, fields }| Shape::Named(name, fields.map(Shape::Var).into());
        let goal = Shape::term(
            "disjoint2",
            [Shape::list(rectangles.into_iter().map(shape))],
        );
        self.post_statement(goal, fields);
        Ok(())
    }

    fn post_pairs(&mut self, fields: Vec<Var>) {
        let (one, smallness) = (self.constant(Int::ONE), Smallness::new(self));
        self.post(Disjoint {
            fields,
            one,
            smallness,
            checked: Vec::new(),
        });
    }

    /// Posts that at each X the heights add up to no more than the range of Y allows.
    fn post_shadows(&mut self, rectangles: impl Iterator<Item = [Var; 4]>) -> Pruned {
        let (mut bottom, mut top, mut tasks) = (i64::MAX, i64::MIN, Vec::new());
        for [x, width, y, height] in rectangles {
            (bottom, top) = (
                bottom.min(self.min(y)),
                top.max(self.max(y) + self.max(height)),
            );
            tasks.push(Task {
                start: x,
                duration: width,
                end: None,
                demand: height,
            });
        }
        self.post_resource(tasks, (top - bottom).into())
    }
}

#[inline(always)]
fn is_solid(store: &Store, [_, width, _, height]: [Var; 4]) -> bool {
    store.min(width) > 0 && store.min(height) > 0
}

struct Disjoint {
    /// Four for each rectangle.
    fields: Vec<Var>,
    one: Var,
    smallness: Smallness,
    /// The rectangles that this run has checked against all others.
    checked: Vec<bool>,
}

impl Disjoint {
    fn check<N: Number>(&mut self, store: &mut Store, changed: &[u32]) -> Pruned {
        let rectangles = self.fields.as_chunks::<4>().0;
        self.checked.clear();
        self.checked.resize(rectangles.len(), false);
        for (count, &at) in changed.iter().enumerate() {
            if std::mem::replace(&mut self.checked[at as usize], true) {
                continue;
            }
            if count % 256 == 255 {
                store.poll()?;
            }
            let first = rectangles[at as usize];
            for (&second, _) in rectangles
                .iter()
                .zip(&self.checked)
                .filter(|(_, done)| !**done)
            {
                self.separate::<N>(store, first, second)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn separate<N: Number>(&self, store: &mut Store, a: [Var; 4], b: [Var; 4]) -> Pruned {
        let before = |p: [Var; 4], q: [Var; 4], axis: usize| Precedence {
            start: p[axis],
            length: p[axis + 1],
            next: q[axis],
        };
        require_one::<N>(
            store,
            &[
                before(a, b, 0),
                before(b, a, 0),
                before(a, b, 2),
                before(b, a, 2),
            ],
        )?;
        if is_solid(store, a) && is_solid(store, b) {
            return Ok(());
        }
        // As in SWI-Prolog, even a rectangle without area may not start within another's range on
        // one axis, unless they are apart on the other.
        for (p, q, axis) in [(a, b, 0), (b, a, 0), (a, b, 2), (b, a, 2)] {
            let starts_earlier = Precedence {
                length: self.one,
                ..before(q, p, axis)
            };
            require_one::<N>(
                store,
                &[
                    starts_earlier,
                    before(p, q, axis),
                    before(p, q, 2 - axis),
                    before(q, p, 2 - axis),
                ],
            )?;
        }
        Ok(())
    }
}

impl Propagator for Disjoint {
    fn subscribe(&self, on: &mut Subscriptions) {
        for (at, &x) in self.fields.iter().enumerate() {
            on.advise(x, Event::Bounds, at / 4);
        }
    }

    fn propagate(&mut self, store: &mut Store, changed: &[u32]) -> Result<Status, Fail> {
        if self.smallness.holds(store, &self.fields) {
            self.check::<i64>(store, changed)?;
        } else {
            self.check::<Int>(store, changed)?;
        }
        Ok(Status::Unstable)
    }

    /// Rectangles that now share a coordinate cannot be apart along its axis.
    fn unified(&self, store: &mut Store, x: Var, y: Var) -> Pruned {
        let roots = [x, y].map(|z| store.representative(z));
        let rectangles = self
            .fields
            .as_chunks::<4>()
            .0
            .iter()
            .map(|fields| fields.map(|z| store.representative(z)));
        let sharing = rectangles.filter(|fields| fields.iter().any(|z| roots.contains(z)));
        let fields: Vec<Var> = sharing.flatten().collect();
        if fields.len() > 4 {
            store.post_pairs(fields);
        }
        Ok(())
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.fields[..])
    }
}
