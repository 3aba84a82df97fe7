//! The form of a domain never changes an answer: random pruning and undoing, at every width and at
//! the edge of the machine word, checked against plain range lists.

use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::{Domain, Int, LIMIT, Pruned, Store, Var};

/// Prunes `x` at random around `centre`, and returns the values that this allows.
fn prune(
    store: &mut Store,
    x: Var,
    rng: &mut SmallRng,
    centre: i64,
    reach: i64,
) -> (Pruned, Domain) {
    let (a, b) = (
        centre + rng.random_range(-reach..=reach),
        centre + rng.random_range(-reach..=reach),
    );
    let masks: Vec<u64> = (0..3)
        .map(|_| rng.random::<u64>() | rng.random::<u64>())
        .collect();
    let values = |masks: &[u64]| {
        Domain::from_values(
            (0..64 * masks.len())
                .filter(|at| masks[at / 64] >> (at % 64) & 1 == 1)
                .map(|at| a + at as i64),
        )
    };
    let is_inside = a.abs() < LIMIT - 200;
    match rng.random_range(0..16) {
        0 => (
            store.set_exact_min(x, &a.into()),
            Domain::range(a, Int::PosInf),
        ),
        1 => (
            store.set_exact_max(x, &a.into()),
            Domain::range(Int::NegInf, a),
        ),
        2 => (store.fix(x, a), Domain::single(a)),
        3 | 4 => (
            store.remove_range(x, a, a + (b - a) / 4),
            Domain::range(a, a + (b - a) / 4).complement(),
        ),
        5 | 6 => (
            store.remove_bits(x, a, !masks[0]),
            values(&[!masks[0]]).complement(),
        ),
        7 if is_inside => (store.keep_bits(x, a, masks[0]), values(&masks[..1])),
        8 if is_inside => (store.keep_words(x, a, &masks), values(&masks)),
        9 => {
            let allowed = Domain::range(Int::NegInf, a).union(&Domain::range(b, b + reach / 2));
            (store.intersect(x, &allowed), allowed)
        }
        _ => (store.remove(x, a), Domain::single(a).complement()),
    }
}

fn check(store: &Store, x: Var, expected: &Domain, probe: i64, seed: u64) {
    assert_eq!(store.domain(x), *expected, "seed {seed}");
    assert_eq!(
        (store.exact_min(x), store.exact_max(x)),
        (expected.min(), expected.max()),
        "seed {seed}"
    );
    assert_eq!(
        store.size(x),
        expected
            .size()
            .to_i64()
            .map_or(u64::MAX, |size| size as u64),
        "seed {seed}"
    );
    assert_eq!(
        store.has_holes(x),
        expected.ranges().len() > 1,
        "seed {seed}"
    );
    for at in 0..64 {
        let present = expected.contains(&(probe + at).into());
        assert_eq!(
            (
                store.contains(x, probe + at),
                store.bits_from(x, probe) >> at & 1 == 1
            ),
            (present, present),
            "seed {seed}"
        );
    }
    if store.is_small(x) {
        let from = Int::Small(probe);
        assert_eq!(
            store.at_or_after(x, probe),
            expected.at_or_after(&from).and_then(Int::to_i64),
            "seed {seed}"
        );
        assert_eq!(
            store.at_or_before(x, probe),
            expected.at_or_before(&from).and_then(Int::to_i64),
            "seed {seed}"
        );
        assert!(
            store
                .values(x)
                .map(Int::Small)
                .take(200)
                .eq(expected.values().take(200)),
            "seed {seed}"
        );
    }
}

#[test]
fn every_form_of_domain_agrees_with_a_range_list() {
    for seed in 0..700 {
        let mut rng = SmallRng::seed_from_u64(seed);
        let centre = *[0, 0, 0, 1000, -77, LIMIT, -LIMIT]
            .choose(&mut rng)
            .unwrap();
        let reach = *[5, 31, 40, 200, 3000, 1 << 20, 1 << 40]
            .choose(&mut rng)
            .unwrap();
        let mut expected = if rng.random_ratio(1, 5) {
            Domain::all()
        } else {
            Domain::range(centre - reach, centre + reach)
        };
        let mut store = Store::default();
        let x = store.new_var_in(&expected).unwrap();
        let mut levels = vec![(store.mark(), expected.clone())];
        for _ in 0..30 {
            if rng.random_ratio(1, 4) {
                levels.push((store.mark(), expected.clone()));
            }
            let (result, allowed) = prune(&mut store, x, &mut rng, centre, reach);
            expected = expected.intersection(&allowed);
            assert_eq!(result.is_err(), expected.is_empty(), "seed {seed}");
            if result.is_err() || rng.random_ratio(1, 10) {
                levels.truncate(rng.random_range(1..=levels.len()));
                let (mark, saved) = levels.last().unwrap();
                store.undo(*mark);
                expected = saved.clone();
            }
            check(
                &store,
                x,
                &expected,
                centre + rng.random_range(-reach - 64..=reach),
                seed,
            );
        }
    }
}
