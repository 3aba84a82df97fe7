//! Breaking the symmetries of a group during search.
//!
//! A *point* is a cell of an array with a value. When the search gives up a point after some
//! decisions, those points together are a nogood, and so is each image of them under the group
//! (Gent and Smith's SBDS). One propagator enforces all those images without listing the group: it
//! maps the decisions, one by one, to points that hold now, along a stabiliser chain that has the
//! decisions as its base. Maps that differ only by a symmetry of the decisions themselves are told
//! apart by the order of their images, so each image of the set is visited once.

use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::SmallRng;
use rustc_hash::FxHashSet;

use super::group::{Group, Meter, Orbit, Permutation, Point};
use crate::fd::{Cost, Event, Fail, Propagator, Shape, Status, Store, Subscriptions, Var};

/// Points looked at between two polls.
const POLL_EVERY: u32 = 1 << 14;

/// The cells of an array. Point `c * values + v` is cell `c` with value `lowest + v`.
pub struct Grid {
    pub cells: Vec<Var>,
    pub lowest: i64,
    pub values: u32,
}

impl Grid {
    #[inline]
    fn assignment(&self, point: Point) -> (Var, i64) {
        let value = self.lowest + i64::from(point % self.values);
        (self.cells[(point / self.values) as usize], value)
    }
}

/// A decision, and where the elements that fix the earlier ones can take it.
#[derive(Clone)]
struct Link {
    point: Point,
    /// `None` if they all leave it in place.
    orbit: Option<Arc<Orbit>>,
}

/// A group, with the stabilisers along the latest path of decisions.
pub struct Symmetry {
    whole: Arc<Group>,
    path: Vec<(Link, Arc<Group>)>,
    random: SmallRng,
}

impl Symmetry {
    pub fn new<E>(
        points: usize,
        generators: &[Permutation],
        meter: &mut Meter<E>,
    ) -> Result<Symmetry, E> {
        Ok(Symmetry {
            whole: Arc::new(Group::generated(points, generators, meter)?),
            path: Vec::new(),
            random: SmallRng::seed_from_u64(0),
        })
    }

    fn stabiliser(&self) -> &Arc<Group> {
        self.path.last().map_or(&self.whole, |(_, group)| group)
    }

    fn follow<E>(&mut self, decisions: &[Point], meter: &mut Meter<E>) -> Result<(), E> {
        let pairs = self.path.iter().zip(decisions);
        let shared = pairs
            .take_while(|((link, _), point)| link.point == **point)
            .count();
        self.path.truncate(shared);
        for &point in &decisions[shared..] {
            let mut group = self.stabiliser().clone();
            let orbit = group.orbit(point, meter)?.map(Arc::new);
            if let Some(orbit) = &orbit {
                group = Arc::new(group.stabiliser(orbit, &mut self.random, meter)?);
            }
            self.path.push((Link { point, orbit }, group));
        }
        Ok(())
    }

    /// The constraint that no image of `refuted` holds together with that of the `decisions`.
    pub fn nogood<E>(
        &mut self,
        grid: Grid,
        decisions: &[Point],
        refuted: Point,
        meter: &mut Meter<E>,
    ) -> Result<impl Propagator + use<E>, E> {
        self.follow(decisions, meter)?;
        let links: Vec<Link> = self.path.iter().map(|(link, _)| link.clone()).collect();
        let (ranks, mut moves) = own_symmetries(&links, meter)?;
        let fixing = self.stabiliser().generators().iter();
        moves.extend(fixing.map(|generator| vec![&**generator]));
        let excluded = closure(refuted, &moves);
        Ok(Nogood {
            grid,
            links,
            ranks,
            excluded,
        })
    }
}

/// A group element as a product; the last factor acts first.
type Product<'a> = Vec<&'a [Point]>;

#[inline]
fn image(product: &[&[Point]], point: Point) -> Point {
    let factors = product.iter().rev();
    factors.fold(point, |point, factor| factor[point as usize])
}

/// The orbit of a point.
fn closure(start: Point, moves: &[Product]) -> Vec<Point> {
    let (mut points, mut seen) = (vec![start], FxHashSet::from_iter([start]));
    let mut at = 0;
    while let Some(&point) = points.get(at) {
        let images = moves.iter().map(|product| image(product, point));
        points.extend(images.filter(|&image| seen.insert(image)));
        at += 1;
    }
    points
}

/// What the symmetries of the decisions themselves say about the order of one decision's image.
#[derive(Clone, Copy, Default)]
struct Rank {
    /// It is greater than the image of this earlier decision.
    after: Option<usize>,
    /// So many later decisions have greater images.
    followers: usize,
}

/// Whoever walks the maps of the decisions to points that hold.
trait Walker<'a> {
    type Stop;
    fn holds(&mut self, point: Point) -> Result<bool, Self::Stop>;
    fn reach(&mut self, map: &Product<'a>) -> Result<(), Self::Stop>;
}

/// Extends `map` in each way that takes the decisions from number `first` on to points that hold.
fn walk<'a, W: Walker<'a>>(
    (links, ranks): (&'a [Link], &[Rank]),
    first: usize,
    mut map: Product<'a>,
    walker: &mut W,
) -> Result<(), W::Stop> {
    let mut images = vec![0; links.len()];
    // A decision, an image for it, the factor that gives that image, and the length of the map.
    let mut choices: Vec<(usize, Point, Option<&[Point]>, usize)> = Vec::new();
    let mut depth = first;
    loop {
        if let Some(link) = links.get(depth) {
            let Rank { after, followers } = ranks[depth];
            let start = choices.len();
            let moved = link.orbit.iter().flat_map(|orbit| &orbit.members[1..]);
            let moved = moved.map(|member| (member.point, Some(&*member.there)));
            for (point, factor) in moved.chain([(link.point, None)]) {
                let target = image(&map, point);
                if walker.holds(target)? && after.is_none_or(|earlier| images[earlier] < target) {
                    choices.push((depth, target, factor, map.len()));
                }
            }
            if followers > 0 {
                choices[start..].sort_unstable_by_key(|choice| choice.1);
                choices.truncate(choices.len().saturating_sub(followers).max(start));
            }
        } else {
            walker.reach(&map)?;
        }
        let Some((decision, target, factor, length)) = choices.pop() else {
            return Ok(());
        };
        (images[decision], depth) = (target, decision + 1);
        map.truncate(length);
        map.extend(factor);
    }
}

/// Looks for a map of the decisions onto themselves.
struct SelfMap<'m, 'e, E> {
    decisions: FxHashSet<Point>,
    meter: &'m mut Meter<'e, E>,
    steps: u32,
}

impl<'a, E> Walker<'a> for SelfMap<'_, '_, E> {
    type Stop = Result<Product<'a>, E>;

    fn holds(&mut self, point: Point) -> Result<bool, Self::Stop> {
        self.steps = (self.steps + 1) % POLL_EVERY;
        if self.steps == 0 {
            (self.meter)(0).map_err(Err)?;
        }
        Ok(self.decisions.contains(&point))
    }

    fn reach(&mut self, map: &Product<'a>) -> Result<(), Self::Stop> {
        Err(Ok(map.clone()))
    }
}

/// Generators of the maps of the decisions onto themselves, and the ranks that follow from them.
/// The deepest come first, since their ranks shorten the search for the others.
fn own_symmetries<'a, E>(
    links: &'a [Link],
    meter: &mut Meter<E>,
) -> Result<(Vec<Rank>, Vec<Product<'a>>), E> {
    let decisions = links.iter().map(|link| link.point).collect();
    let mut walker = SelfMap {
        decisions,
        meter,
        steps: 0,
    };
    let (mut ranks, mut generators) = (vec![Rank::default(); links.len()], Vec::new());
    for (at, link) in links.iter().enumerate().rev() {
        let Some(orbit) = &link.orbit else { continue };
        let mut peers = vec![link.point];
        for member in links[at + 1..].iter().filter_map(|l| orbit.member(l.point)) {
            if !peers.contains(&member.point)
                && let Err(found) = walk((links, &ranks), at + 1, vec![&*member.there], &mut walker)
            {
                generators.push(found?);
                peers = closure(link.point, &generators);
            }
        }
        ranks[at].followers = peers.len() - 1;
        for (later, rank) in links.iter().zip(&mut ranks).skip(at + 1) {
            if peers.contains(&later.point) {
                rank.after.get_or_insert(at);
            }
        }
    }
    Ok((ranks, generators))
}

struct Nogood {
    grid: Grid,
    links: Vec<Link>,
    ranks: Vec<Rank>,
    /// The points that may not hold together with the decisions.
    excluded: Vec<Point>,
}

/// Excludes the images of a nogood's points under each map that it reaches.
struct Pruner<'a> {
    nogood: &'a Nogood,
    store: &'a mut Store,
    /// Whether some point that was looked at may yet come to hold.
    undecided: bool,
    steps: u32,
}

impl<'a> Walker<'a> for Pruner<'_> {
    type Stop = Fail;

    #[inline]
    fn holds(&mut self, point: Point) -> Result<bool, Fail> {
        self.steps = (self.steps + 1) % POLL_EVERY;
        if self.steps == 0 {
            self.store.poll()?;
        }
        let (x, value) = self.nogood.grid.assignment(point);
        let (possible, fixed) = (self.store.contains(x, value), self.store.is_fixed(x));
        self.undecided |= possible && !fixed;
        Ok(possible && fixed)
    }

    fn reach(&mut self, map: &Product<'a>) -> Result<(), Fail> {
        self.nogood.excluded.iter().try_for_each(|&point| {
            let (x, value) = self.nogood.grid.assignment(image(map, point));
            self.store.remove(x, value)
        })
    }
}

impl Propagator for Nogood {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch_all(&self.grid.cells, Event::Fixed);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        let mut pruner = Pruner {
            nogood: self,
            store,
            undecided: false,
            steps: 0,
        };
        walk((&self.links, &self.ranks), 0, Vec::new(), &mut pruner)?;
        Ok(match pruner.undecided {
            true => Status::Unstable,
            false => Status::Entailed,
        })
    }

    /// It steers the search, and is no part of the model.
    fn describe(&self, _: &Store) -> Option<Shape> {
        None
    }

    fn cost(&self) -> Cost {
        Cost::Cubic
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.grid.cells[..])
            + size_of_val(&self.links[..])
            + size_of_val(&self.ranks[..])
            + size_of_val(&self.excluded[..])
    }
}
