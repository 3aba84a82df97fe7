//! Extra pruning for `all_different`, for searches whose order of solutions it cannot change.
//!
//! If some variables have only as many values between them as they number, those values form a
//! *Hall interval* and no other variable can have them. Giving each variable, by ascending upper
//! bound, the least value still free finds these (Puget, 1998). Here the values are the bits of one
//! double word, and the variables that reach beyond it are pruned but not counted.
//!
//! `all_different/1` promises less, and `ff` must see the domains it promises. So this runs only
//! while a search says that it may, and ever more rarely for a constraint where it does not pay.

use smallvec::SmallVec;

use crate::fd::{Fail, Store, Var, Word};

const WINDOW: i64 = 128;
/// Chances that a constraint lets pass before its first try, so that small problems never pay.
const FIRST_WAIT: u64 = 256;
const LONGEST_WAIT: u64 = 128;
/// A refutation saves a subtree, which is worth about this many tries that find none.
const TRIES_PER_REFUTATION: u64 = 12;

/// When one constraint next tries. Its words are written without the log: they outlive backtracking.
#[derive(Clone, Copy)]
pub(super) struct Pacing(pub Word);

impl Pacing {
    pub const WORDS: usize = 2;

    /// The chances to let pass, and the recent tries that were not paid for.
    fn state(self, store: &mut Store) -> &mut [u64] {
        &mut store.words[self.0.0 as usize..][..Pacing::WORDS]
    }

    pub fn start(self, store: &mut Store) {
        self.state(store)[0] = FIRST_WAIT;
    }

    #[inline(always)]
    pub fn is_due(self, store: &mut Store) -> bool {
        let wait = &mut self.state(store)[0];
        *wait = wait.saturating_sub(1);
        *wait == 0
    }

    pub fn record(self, store: &mut Store, refuted: bool) {
        let state = self.state(store);
        let debt = if refuted {
            state[1].saturating_sub(TRIES_PER_REFUTATION)
        } else {
            (state[1] + 1).min(2 * LONGEST_WAIT)
        };
        state.copy_from_slice(&[debt.saturating_sub(LONGEST_WAIT), debt]);
    }
}

fn bits_below(count: u32) -> u128 {
    u128::MAX.checked_shr(128 - count).unwrap_or(0)
}

/// One pass over variables that must differ.
pub(super) fn prune(store: &mut Store, vars: &[Var]) -> Result<(), Fail> {
    let Some(base) = vars
        .iter()
        .map(|&x| store.min(x))
        .min()
        .filter(|base| base.abs() <= crate::fd::LIMIT - WINDOW)
    else {
        return Ok(());
    };
    let mut domains = SmallVec::<[u128; 64]>::new();
    let mut order = SmallVec::<[u32; 64]>::new();
    let mut free = 0;
    for (at, &x) in vars.iter().enumerate().take(1 << 24) {
        let (min, max) = store.bounds(x);
        let bits = if max - min < 64 && max - base < WINDOW {
            u128::from(store.extent(x).bits) << (min - base)
        } else {
            u128::from(store.bits_from(x, base + 64)) << 64 | u128::from(store.bits_from(x, base))
        };
        domains.push(bits);
        if max - base < WINDOW {
            free |= bits;
            order.push(((max - base) as u32) << 24 | at as u32);
        }
    }
    order.sort_unstable();
    let (counted, mut crowded) = (free, 0);
    // What each variable loses: at first to the intervals closed before it, at last to all of them,
    // unless it is itself inside one.
    let mut losses = SmallVec::<[Option<u128>; 64]>::from_elem(None, domains.len());
    let mut given = SmallVec::<[u128; 64]>::new();
    for &key in &order {
        let (at, through_max) = ((key & 0xff_ffff) as usize, bits_below((key >> 24) + 1));
        let left = domains[at] & !crowded;
        let candidates = free & through_max & (left | left.wrapping_neg());
        if candidates == 0 {
            return Err(Fail);
        }
        let value = candidates & candidates.wrapping_neg();
        losses[at] = Some(crowded);
        given.push(value);
        free ^= value;
        if candidates == value {
            crowded |=
                counted & through_max & !bits_below(128 - (free & through_max).leading_zeros());
        }
    }
    if crowded == 0 {
        return Ok(());
    }
    for (&key, _) in order
        .iter()
        .zip(given)
        .filter(|(_, value)| value & crowded == 0)
    {
        losses[(key & 0xff_ffff) as usize] = None;
    }
    for ((&x, bits), loss) in vars.iter().zip(domains).zip(losses) {
        let lost = bits & loss.unwrap_or(crowded);
        if lost != 0 {
            store.remove_bits(x, base, lost as u64)?;
            store.remove_bits(x, base + 64, (lost >> 64) as u64)?;
        }
    }
    Ok(())
}
