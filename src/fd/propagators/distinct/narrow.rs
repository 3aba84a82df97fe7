//! The matching filter for variables whose values all fit one word.
//!
//! The graph has a node for each matched value, whose successors are the domain of its owner. A
//! value may stay in a domain if it leads to a free value, or back to the owner's own.

use super::Member;
use crate::fd::propagators::bits::ones;
use crate::fd::propagators::components::{first_component, leading_to};
use crate::fd::{Fail, Pruned, Store};

struct Graph {
    /// By matched value: the domain of its owner, and the owner's place among the members.
    domains: [u64; 64],
    owners: [u8; 64],
    matched: u64,
}

/// Filters `members`, whose values lie in `base..base + 64`.
pub fn filter(store: &mut Store, members: &mut [Member], base: i64) -> Pruned {
    if members.len() > 64 {
        return Err(Fail);
    }
    let mut graph = Graph {
        domains: [0; 64],
        owners: [0; 64],
        matched: 0,
    };
    let (mut all, mut unmatched) = (0, 0u64);
    for (place, member) in members.iter().enumerate() {
        let domain = store.narrow_bits_from(member.var, base);
        all |= domain;
        // Any hint is as good as another once it is checked, so it may wrap around.
        let mate = (member.mate.wrapping_sub(base) & 63) as usize;
        if (domain & !graph.matched) >> mate & 1 == 1 {
            graph.assign(mate, place as u8, domain);
            graph.matched |= 1 << mate;
        } else {
            unmatched |= 1 << place;
        }
    }
    for place in ones(unmatched) {
        let domain = store.narrow_bits_from(members[place].var, base);
        graph.augment(place as u8, domain, |place, value| {
            members[usize::from(place)].mate = base + value as i64;
        })?;
    }

    let free = all & !graph.matched;
    let escaping = leading_to(&graph.domains, free, graph.matched);
    let mut rest = graph.matched & !escaping;
    if rest == 0 {
        return Ok(());
    }
    let mut confine = |set: u64, allowed: u64| {
        ones(set)
            .filter(|&value| graph.domains[value] & !allowed != 0)
            .try_for_each(|value| {
                store.keep_bits(members[usize::from(graph.owners[value])].var, base, allowed)
            })
    };
    confine(escaping & !free, escaping)?;
    while rest != 0 {
        let component = first_component(&graph.domains, rest);
        if component == graph.matched {
            break;
        }
        confine(component, component)?;
        rest &= !component;
    }
    Ok(())
}

impl Graph {
    #[inline(always)]
    fn assign(&mut self, value: usize, owner: u8, domain: u64) {
        (self.owners[value & 63], self.domains[value & 63]) = (owner, domain);
    }

    /// Matches one more variable along a shortest alternating path, telling `moved` of each change.
    #[inline]
    fn augment(&mut self, place: u8, domain: u64, mut moved: impl FnMut(u8, usize)) -> Pruned {
        // The matched values in the order that a breadth-first search met them.
        let (mut order, mut count) = ([0u8; 64], 0);
        let (mut seen, mut expanded, mut layer) = (domain, 0, 0);
        while seen & !self.matched == 0 {
            if layer == 0 {
                layer = seen & !expanded;
            }
            let value = ones(layer).next().ok_or(Fail)?;
            layer &= layer - 1;
            expanded |= 1 << value;
            order[count & 63] = value as u8;
            count += 1;
            seen |= self.domains[value];
        }
        let mut target = (seen & !self.matched).trailing_zeros() as usize;
        self.matched |= 1 << target;
        for &value in order[..count].iter().rev() {
            let value = usize::from(value & 63);
            if domain >> target & 1 == 0 && self.domains[value] >> target & 1 == 1 {
                self.assign(target, self.owners[value], self.domains[value]);
                moved(self.owners[value], target);
                target = value;
            }
        }
        self.assign(target, place, domain);
        moved(place, target);
        Ok(())
    }
}
