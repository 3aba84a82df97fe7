//! The flow for fewer than 64 keys, where each set of nodes is one word.

use super::{Flow, Member};
use crate::fd::propagators::bits::ones;
use crate::fd::propagators::components::first_component;
use crate::fd::{Fail, Pruned, Store};

const SINK: usize = 63;
/// The key of a member that has none. No domain holds it.
const NONE: u32 = SINK as u32;

pub struct Narrow {
    /// By key: how many more members it must have, and how many more it may.
    lacking: [i32; 64],
    room: [i32; 64],
    /// The keys with more members than they must have, with fewer, and with room.
    spare: u64,
    needy: u64,
    roomy: u64,
    /// The domain of each member.
    rows: Vec<u64>,
    /// By key: the member that can move to it, in the latest search.
    movers: [u32; 64],
    arcs: [u64; 64],
}

impl Default for Narrow {
    fn default() -> Narrow {
        Narrow {
            lacking: [0; 64],
            room: [0; 64],
            spare: 0,
            needy: 0,
            roomy: 0,
            rows: Vec::new(),
            movers: [0; 64],
            arcs: [0; 64],
        }
    }
}

impl Narrow {
    #[inline(always)]
    fn add_load(&mut self, key: usize, change: i32) {
        let key = key & 63;
        self.lacking[key] -= change;
        self.room[key] -= change;
        let with = |set: u64, holds: bool| set & !(1 << key) | u64::from(holds) << key;
        self.spare = with(self.spare, self.lacking[key] < 0);
        self.needy = with(self.needy, self.lacking[key] > 0);
        self.roomy = with(self.roomy, self.room[key] > 0);
    }

    /// Moves members along a path from a key in `starts` to one in `wanted`. Returns the key where
    /// the path starts, which now has one member less.
    fn shift(&mut self, members: &mut [Member], starts: u64, wanted: u64) -> Result<usize, Fail> {
        let (mut reached, mut before) = (starts, 0);
        while reached & wanted == 0 {
            if std::mem::replace(&mut before, reached) == reached {
                return Err(Fail);
            }
            for (at, (member, &row)) in members.iter().zip(&self.rows).enumerate() {
                if reached >> member.key & 1 == 1 {
                    ones(row & !reached).for_each(|key| self.movers[key] = at as u32);
                    reached |= row;
                }
            }
        }
        let mut key = (reached & wanted).trailing_zeros() as usize;
        self.add_load(key, 1);
        while starts >> key & 1 == 0 {
            key =
                std::mem::replace(&mut members[self.movers[key] as usize].key, key as u32) as usize;
        }
        self.add_load(key, -1);
        Ok(key)
    }

    /// Gives every member a key, and every key the members that it needs.
    #[inline]
    fn assign(&mut self, members: &mut [Member]) -> Pruned {
        let mut complete = true;
        for (at, member) in members.iter_mut().enumerate() {
            if (self.rows[at] & self.roomy) >> member.key & 1 == 1 {
                self.add_load(member.key as usize, 1);
            } else {
                (member.key, complete) = (NONE, false);
            }
        }
        for at in 0..if complete { 0 } else { members.len() } {
            if members[at].key == NONE {
                let row = self.rows[at];
                let key = match (row & self.needy, row & self.roomy) {
                    (0, 0) => self.shift(members, row, self.roomy)?,
                    (0, keys) | (keys, _) => keys.trailing_zeros() as usize,
                };
                members[at].key = key as u32;
                self.add_load(key, 1);
            }
        }
        while self.needy != 0 {
            self.shift(members, self.spare, self.needy)?;
        }
        Ok(())
    }
}

impl Flow for Narrow {
    #[inline]
    fn set_needs(&mut self, needs: impl Iterator<Item = (i64, i64)>) -> Pruned {
        let (mut needy, mut roomy) = (0, 0);
        for (key, (least, most)) in (0..SINK).zip(needs) {
            if most < 0 {
                return Err(Fail);
            }
            (self.lacking[key], self.room[key], self.arcs[key]) =
                (least.max(0) as i32, most as i32, 0);
            needy |= u64::from(least > 0) << key;
            roomy |= u64::from(most > 0) << key;
        }
        (self.spare, self.needy, self.roomy) = (0, needy, roomy);
        Ok(())
    }

    #[inline]
    fn filter(&mut self, store: &mut Store, members: &mut [Member], base: i64) -> Pruned {
        self.rows.clear();
        self.rows.extend(
            members
                .iter()
                .map(|member| store.narrow_bits_from(member.var, base)),
        );
        self.assign(members)?;
        let (mut assigned, mut offered) = (0, 0);
        for (member, row) in members.iter().zip(&self.rows) {
            self.arcs[member.key as usize & 63] |= row;
            (assigned, offered) = (assigned | 1 << member.key, offered | row);
        }
        // A key that no member has, and that has no room, is on no cycle.
        let mut nodes = assigned;
        if self.spare != 0 {
            ones(self.roomy & offered).for_each(|key| self.arcs[key] |= 1 << SINK);
            self.arcs[SINK] = self.spare;
            nodes |= self.roomy & offered | 1 << SINK;
        }
        while nodes & assigned != 0 {
            let component = first_component(&self.arcs, nodes);
            if offered & !component == 0 {
                break;
            }
            for (member, row) in members.iter().zip(&self.rows) {
                if component >> member.key & 1 == 1 && row & !component != 0 {
                    store.keep_bits(member.var, base, component)?;
                }
            }
            nodes &= !component;
        }
        Ok(())
    }
}
