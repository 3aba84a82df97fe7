//! Permutation groups as stabiliser chains (Sims, 1970), so that no group is ever listed.
//!
//! Each link of a chain holds the orbit of a base point under the elements that fix all earlier
//! base points. The order of the group is the product of the sizes of those orbits.

use std::sync::Arc;

use num_bigint::BigUint;
use rand::Rng;

pub type Point = u32;
/// The image of each point.
pub type Permutation = Arc<[Point]>;

/// Told of the bytes that each bit of work takes, and may stop the work with an error.
pub type Meter<'a, E> = dyn FnMut(usize) -> Result<(), E> + 'a;

const OUTSIDE: u32 = u32::MAX;

/// `first`, then `second`.
fn compose(first: &[Point], second: &[Point]) -> Permutation {
    first.iter().map(|&p| second[p as usize]).collect()
}

fn identity(points: usize) -> Permutation {
    (0..points as Point).collect()
}

/// A point of an orbit, with an element that takes the base there and its inverse.
pub struct Member {
    pub point: Point,
    pub there: Permutation,
    back: Box<[Point]>,
}

/// The points that some generators can take a base point to. The base comes first.
pub struct Orbit {
    pub members: Vec<Member>,
    /// Where each point is in `members`.
    places: Vec<u32>,
    generators: Vec<Permutation>,
}

impl Orbit {
    fn new(base: Point, points: usize) -> Orbit {
        let mut orbit = Orbit {
            members: Vec::new(),
            places: vec![OUTSIDE; points],
            generators: Vec::new(),
        };
        orbit.admit(base, identity(points));
        orbit
    }

    pub fn base(&self) -> Point {
        self.members[0].point
    }

    pub fn member(&self, point: Point) -> Option<&Member> {
        self.members.get(self.places[point as usize] as usize)
    }

    fn admit(&mut self, point: Point, there: Permutation) {
        let mut back = vec![0; there.len()].into_boxed_slice();
        for (from, &to) in there.iter().enumerate() {
            back[to as usize] = from as Point;
        }
        self.places[point as usize] = self.members.len() as u32;
        self.members.push(Member { point, there, back });
    }

    fn extend<E>(&mut self, generator: &Permutation, meter: &mut Meter<E>) -> Result<(), E> {
        let (known, newest) = (self.members.len(), self.generators.len());
        self.generators.push(generator.clone());
        let mut at = 0;
        while at < self.members.len() {
            for number in if at < known { newest } else { 0 }..=newest {
                let (member, generator) = (&self.members[at], &self.generators[number]);
                let image = generator[member.point as usize];
                if self.member(image).is_none() {
                    meter(2 * size_of_val(&**generator))?;
                    self.admit(image, compose(&member.there, generator));
                }
            }
            at += 1;
        }
        Ok(())
    }

    /// `element` followed by what takes its image of the base back, if that is in the orbit.
    fn fix_base(&self, element: &Permutation) -> Option<Permutation> {
        let image = element[self.base() as usize];
        if image == self.base() {
            return Some(element.clone());
        }
        Some(compose(element, &self.member(image)?.back))
    }
}

pub struct Group {
    points: usize,
    chain: Vec<Orbit>,
}

impl Group {
    /// The group that some permutations of `0..points` generate, by the Schreier-Sims algorithm.
    pub fn generated<E>(
        points: usize,
        generators: &[Permutation],
        meter: &mut Meter<E>,
    ) -> Result<Group, E> {
        let chain = Vec::new();
        let mut group = Group { points, chain };
        for generator in generators {
            group.absorb(generator.clone(), 0, meter)?;
        }
        // The Schreier generators of each link generate the stabiliser of its base.
        let mut link = 0;
        while let Some(orbit) = group.chain.get(link) {
            let (members, generators) = (orbit.members.len(), orbit.generators.clone());
            for at in 0..members {
                meter(0)?;
                for generator in &generators {
                    let orbit = &group.chain[link];
                    let product = compose(&orbit.members[at].there, generator);
                    let fixing = orbit.fix_base(&product).expect("the orbit is closed");
                    group.absorb(fixing, link + 1, meter)?;
                }
            }
            link += 1;
        }
        Ok(group)
    }

    /// Sifts an element that fixes the bases before link `first`. What is left of it, if anything,
    /// becomes a generator of the links that it passed and of the one that it did not.
    fn absorb<E>(
        &mut self,
        mut element: Permutation,
        first: usize,
        meter: &mut Meter<E>,
    ) -> Result<(), E> {
        let mut last = first;
        while let Some(rest) = self.chain.get(last).and_then(|o| o.fix_base(&element)) {
            (element, last) = (rest, last + 1);
        }
        if last == self.chain.len() {
            let Some(moved) = (0..).zip(element.iter()).find(|&(from, &to)| from != to) else {
                return Ok(());
            };
            self.chain.push(Orbit::new(moved.0, self.points));
        }
        let mut links = self.chain[first..=last].iter_mut();
        links.try_for_each(|orbit| orbit.extend(&element, meter))
    }

    pub fn order(&self) -> BigUint {
        self.chain.iter().map(|orbit| orbit.members.len()).product()
    }

    pub fn generators(&self) -> &[Permutation] {
        self.chain.first().map_or(&[], |orbit| &orbit.generators)
    }

    /// `None` if the whole group fixes `base`.
    pub fn orbit<E>(&self, base: Point, meter: &mut Meter<E>) -> Result<Option<Orbit>, E> {
        if self.generators().iter().all(|g| g[base as usize] == base) {
            return Ok(None);
        }
        let mut orbit = Orbit::new(base, self.points);
        for generator in self.generators() {
            orbit.extend(generator, meter)?;
        }
        Ok(Some(orbit))
    }

    /// The elements that fix the base of one of this group's orbits. Their number is known, so
    /// absorbing random ones until it is reached is exact.
    pub fn stabiliser<E>(
        &self,
        orbit: &Orbit,
        random: &mut impl Rng,
        meter: &mut Meter<E>,
    ) -> Result<Group, E> {
        let order = self.order() / orbit.members.len();
        let mut stabiliser = Group {
            points: self.points,
            chain: Vec::new(),
        };
        while stabiliser.order() != order {
            let links = self.chain.iter().rev();
            let element = links.fold(identity(self.points), |element, link| {
                let member = &link.members[random.random_range(0..link.members.len())];
                compose(&element, &member.there)
            });
            let fixing = orbit.fix_base(&element).expect("the orbit is closed");
            stabiliser.absorb(fixing, 0, meter)?;
        }
        Ok(stabiliser)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;

    fn of_cycles(points: usize, cycles: &[&[Point]]) -> Permutation {
        let mut images = identity(points).to_vec();
        for cycle in cycles {
            for (at, &point) in cycle.iter().enumerate() {
                images[point as usize] = cycle[(at + 1) % cycle.len()];
            }
        }
        images.into()
    }

    fn group(points: usize, generators: &[&[&[Point]]]) -> Group {
        let generators: Vec<_> = generators.iter().map(|g| of_cycles(points, g)).collect();
        Group::generated::<()>(points, &generators, &mut |_| Ok(())).unwrap()
    }

    #[test]
    fn known_groups_have_their_orders() {
        let twelve: Vec<Point> = (0..12).collect();
        let symmetric = group(12, &[&[&[0, 1]], &[&twelve]]);
        assert_eq!(symmetric.order(), 479_001_600u32.into());
        let alternating = group(5, &[&[&[0, 1, 2]], &[&twelve[..5]]]);
        assert_eq!(alternating.order(), 60u32.into());
        let mathieu = group(11, &[&[&twelve[..11]], &[&[2, 6, 10, 7], &[3, 9, 4, 5]]]);
        assert_eq!(mathieu.order(), 7920u32.into());
        assert_eq!(group(3, &[&[]]).order(), 1u32.into());
    }

    #[test]
    fn a_stabiliser_fixes_its_point_and_has_the_rest_of_the_order() {
        let square = group(4, &[&[&[0, 1, 2, 3]], &[&[1, 3]]]);
        let meter: &mut Meter<()> = &mut |_| Ok(());
        let orbit = square.orbit(1, meter).unwrap().unwrap();
        let mut random = rand::rngs::SmallRng::seed_from_u64(1);
        let stabiliser = square.stabiliser(&orbit, &mut random, meter).unwrap();
        assert_eq!(stabiliser.generators(), [of_cycles(4, &[&[0, 2]])]);
    }
}
