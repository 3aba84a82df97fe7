//! The rules for `x * y = z` and `x * x = z`.

use crate::fd::number::Number;
use crate::fd::{Domain, Fail, Int, Pruned, Store, Var};

/// Bounds are not multiplied beyond this many bits, or a cycle of products would fill the memory.
const BOUND_BITS: u64 = 1 << 20;

/// Whether the product of any values of `x` and `y`, and every value of `z`, is small.
#[inline(always)]
fn fits_words(store: &Store, x: Var, y: Var, z: Var) -> bool {
    store.is_small(z)
        && store
            .magnitude(x)
            .checked_mul(store.magnitude(y))
            .is_some_and(|product| product <= crate::fd::LIMIT)
}

fn has_huge_bound(store: &Store, x: Var) -> bool {
    !store.is_fixed(x) && store.exact_min(x).bits().max(store.exact_max(x).bits()) > BOUND_BITS
}

/// One pass; `x` and `y` are not both fixed.
pub(super) fn prune(store: &mut Store, x: Var, y: Var, z: Var) -> Pruned {
    let (x, y) = if store.is_fixed(y) { (y, x) } else { (x, y) };
    match store.value(x) {
        Some(0) => return store.fix(z, 0).and_then(|()| store.entailed()),
        Some(unit @ (1 | -1)) if y != z => return store.link(y, unit < 0, 0, z),
        Some(1) => return Ok(()),
        None if !store.is_fixed(x) => {}
        _ if y == z => return store.fix(z, 0),
        _ => {}
    }
    if !store.contains(z, 0) {
        store.remove(x, 0)?;
        store.remove(y, 0)?;
    }
    for (factor, other) in [(x, y), (y, x)] {
        if factor == z && !store.contains(z, 0) {
            return store.fix(other, 1);
        }
    }
    if x == y {
        return store.set_bounds(x, 0, 1).and_then(|()| store.entailed());
    }
    if fits_words(store, x, y, z) {
        prune_bounds::<i64>(store, x, y, z)?;
    } else if !has_huge_bound(store, x) && !has_huge_bound(store, y) {
        prune_bounds::<Int>(store, x, y, z)?;
    }
    if store.is_fixed(x) && (store.has_holes(y) || store.has_holes(z)) {
        let (scale, minus_one) = (store.exact_min(x), Int::Small(-1));
        if scale != Int::ZERO {
            store.carry_gaps(&minus_one, z, &scale, y, &Int::ZERO)?;
            store.carry_gaps(&scale, y, &minus_one, z, &Int::ZERO)?;
        }
    }
    Ok(())
}

#[inline(always)]
fn prune_bounds<N: Number>(store: &mut Store, x: Var, y: Var, z: Var) -> Pruned {
    prune_factor::<N>(store, y, x, z)?;
    if !store.is_fixed(x) {
        prune_factor::<N>(store, x, y, z)?;
    }
    let ((a, b), (c, d)) = (N::bounds(store, x), N::bounds(store, y));
    let (p, q, r, s) = (a.times(&c), a.times(&d), b.times(&c), b.times(&d));
    let low = (&p).min(&q).min(&r).min(&s).clone();
    N::clip(store, z, low, p.max(q).max(r).max(s))
}

/// Bounds `x` by `z / y`, taking the positive and the negative values of `y` apart.
#[inline(always)]
fn prune_factor<N: Number>(store: &mut Store, x: Var, y: Var, z: Var) -> Pruned {
    if store.contains(y, 0) && store.contains(z, 0) {
        return Ok(());
    }
    let ((x_min, x_max), (y_min, y_max), (z_min, z_max)) = (
        N::bounds(store, x),
        N::bounds(store, y),
        N::bounds(store, z),
    );
    let (zero, one) = (N::from(0), N::from(1));
    let (mut low, mut high) = (N::INFINITY, -N::INFINITY);
    let mut admit = |least: N, most: N, z_min: N, z_max: N| {
        let least = least.max(one.clone());
        if least > most {
            return;
        }
        // A division is dear, so first see whether the present bound can stand.
        let (divisor, from) = (if z_min >= zero { &most } else { &least }, &x_min);
        let from = if from.times(divisor) >= z_min {
            from.clone()
        } else {
            z_min.ceil_div(divisor).max(from.clone())
        };
        let (divisor, to) = (if z_max >= zero { &least } else { &most }, &x_max);
        let to = if to.times(divisor) <= z_max {
            to.clone()
        } else {
            z_max.floor_div(divisor).min(to.clone())
        };
        if from <= to {
            (low, high) = (from.min(low.clone()), to.max(high.clone()));
        }
    };
    admit(y_min.clone(), y_max.clone(), z_min.clone(), z_max.clone());
    admit(-y_max, -y_min, -z_max, -z_min);
    if low > high {
        Err(Fail)
    } else {
        N::clip(store, x, low, high)
    }
}

/// Prunes `x * x = z` until it is stable; `x` and `z` are different variables.
#[inline(always)]
pub(super) fn prune_square(store: &mut Store, x: Var, z: Var) -> Pruned {
    if fits_words(store, x, x, z) {
        square_bounds::<i64>(store, x, z)?;
    } else if !has_huge_bound(store, x) {
        square_bounds::<Int>(store, x, z)?;
    }
    if let Some(square) = store.exact_value(z) {
        let root = square.abs().floor_sqrt();
        if root.times(&root) != square {
            return Err(Fail);
        }
        if !store.is_fixed(x) {
            store.intersect(x, &Domain::from_values([-&root, root]))?;
        }
        return store.entailed();
    }
    if store.is_fixed(x) && !store.is_small(x) {
        store.fix_exact(z, &store.exact_min(x).times(&store.exact_min(x)))?;
    }
    Ok(())
}

#[inline(always)]
fn square_bounds<N: Number>(store: &mut Store, x: Var, z: Var) -> Pruned {
    let zero = N::from(0);
    loop {
        let (z_min, z_max) = N::bounds(store, z);
        if z_max < zero {
            return Err(Fail);
        }
        let (min, max) = N::bounds(store, x);
        let (least, most) = magnitudes(min.clone(), max.clone());
        let outer = if most.times(&most) > z_max {
            z_max.floor_sqrt()
        } else {
            most
        };
        let inner = if least.times(&least) < z_min {
            z_min.plus(-1).floor_sqrt().plus(1)
        } else {
            least
        };
        let low = if min > -inner.clone() {
            inner.clone()
        } else {
            -outer.clone()
        };
        let high = if max < inner { -inner } else { outer };
        N::clip(store, x, low, high)?;
        if z_min > zero && min < zero {
            store.remove(x, 0)?;
        }
        let (min, max) = N::bounds(store, x);
        let (mut least, most) = magnitudes(min.clone(), max.clone());
        if least == zero && !store.contains(x, 0) {
            least = 1.into();
        }
        let wanted = (least.times(&least), most.times(&most));
        N::clip(store, z, wanted.0.clone(), wanted.1.clone())?;
        let (new_min, new_max) = N::bounds(store, z);
        if new_max == wanted.1
            && (new_min == wanted.0 || (new_min == z_min && min < zero && max > zero))
        {
            return Ok(());
        }
    }
}

/// The least and greatest magnitude within `min..=max`.
#[inline(always)]
pub(super) fn magnitudes<N: Number>(min: N, max: N) -> (N, N) {
    (min.clone().max(-max.clone()).max(0.into()), max.max(-min))
}
