//! The flow for any number of keys.

use super::{Flow, Member};
use crate::fd::propagators::bits;
use crate::fd::propagators::components::Components;
use crate::fd::{Fail, Pruned, Store};

const NONE: u32 = u32::MAX;
/// A search over this many words of domains is worth a look at the stop check.
const WORDS_PER_POLL: usize = 1 << 12;

#[derive(Clone, Copy, Default)]
struct Key {
    /// How many open variables must, may and do have it.
    least: i64,
    most: i64,
    load: i64,
    /// The member that can move to it, in the latest search; later, the place of its component.
    mark: u32,
}

#[derive(Default)]
pub struct Wide {
    keys: Vec<Key>,
    /// The number of words in a set of nodes.
    width: usize,
    /// The domain of each member.
    rows: Vec<u64>,
    /// The keys whose load is below their least, above it, and below their most.
    needy: Vec<u64>,
    spare: Vec<u64>,
    roomy: Vec<u64>,
    reached: Vec<u64>,
    arcs: Vec<u64>,
    found: Vec<u64>,
    components: Components,
}

impl Wide {
    pub fn new(keys: usize) -> Wide {
        Wide {
            keys: vec![Key::default(); keys],
            width: keys / 64 + 1,
            ..Wide::default()
        }
    }
}

impl Flow for Wide {
    fn set_needs(&mut self, needs: impl Iterator<Item = (i64, i64)>) -> Pruned {
        for (key, (least, most)) in self.keys.iter_mut().zip(needs) {
            if most < 0 {
                return Err(Fail);
            }
            *key = Key {
                least: least.max(0),
                most,
                load: 0,
                mark: NONE,
            };
        }
        Ok(())
    }

    fn filter(&mut self, store: &mut Store, members: &mut [Member], base: i64) -> Pruned {
        let width = self.width;
        self.rows.clear();
        for member in members.iter_mut() {
            let row = self.rows.len();
            self.rows
                .extend((0..width).map(|at| store.bits_from(member.var, base + 64 * at as i64)));
            match self.keys.get_mut(member.key as usize) {
                Some(key)
                    if key.load < key.most && bits::has(&self.rows[row..], member.key as usize) =>
                {
                    key.load += 1
                }
                _ => member.key = NONE,
            }
        }
        for set in [&mut self.needy, &mut self.spare, &mut self.roomy] {
            bits::reset(set, width);
        }
        (0..self.keys.len()).for_each(|key| self.add_load(key, 0));
        self.assign(store, members)?;
        self.prune(store, members, base)
    }
}

impl Wide {
    #[inline(always)]
    fn add_load(&mut self, code: usize, change: i64) {
        let key = &mut self.keys[code];
        key.load += change;
        let sets = [
            (&mut self.needy, key.load < key.least),
            (&mut self.spare, key.load > key.least),
            (&mut self.roomy, key.load < key.most),
        ];
        for (set, holds) in sets {
            set[code / 64] = set[code / 64] & !(1 << (code % 64)) | u64::from(holds) << (code % 64);
        }
    }

    /// Gives every member a key, and every key the members that it needs.
    fn assign(&mut self, store: &mut Store, members: &mut [Member]) -> Pruned {
        let width = self.width;
        for at in 0..members.len() {
            if members[at].key == NONE {
                let row = &self.rows[at * width..][..width];
                let direct = bits::first(width, |at| row[at] & self.needy[at])
                    .or_else(|| bits::first(width, |at| row[at] & self.roomy[at]));
                let key = match direct {
                    Some(key) => key,
                    None => {
                        row.clone_into(&mut self.reached);
                        self.shift(store, members, false)?
                    }
                };
                members[at].key = key as u32;
                self.add_load(key, 1);
            }
        }
        while self.needy.iter().any(|&word| word != 0) {
            self.reached.clone_from(&self.spare);
            self.shift(store, members, true)?;
        }
        Ok(())
    }

    /// Moves members along a path from a key in `reached` to one with room, or to a needy one.
    /// Returns the key where the path starts, which now has one member less.
    fn shift(
        &mut self,
        store: &mut Store,
        members: &mut [Member],
        to_needy: bool,
    ) -> Result<usize, Fail> {
        if self.rows.len() > WORDS_PER_POLL {
            store.poll()?;
        }
        bits::members(&self.reached).for_each(|key| self.keys[key].mark = NONE);
        let mut key = self.search(members, to_needy).ok_or(Fail)?;
        self.add_load(key, 1);
        while let Some(member) = members.get_mut(self.keys[key].mark as usize) {
            key = std::mem::replace(&mut member.key, key as u32) as usize;
        }
        self.add_load(key, -1);
        Ok(key)
    }

    /// Grows `reached` until it meets a key that is wanted, marking how each key was come to.
    fn search(&mut self, members: &[Member], to_needy: bool) -> Option<usize> {
        let wanted = if to_needy { &self.needy } else { &self.roomy };
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (at, (member, row)) in members
                .iter()
                .zip(self.rows.chunks_exact(self.width))
                .enumerate()
            {
                if member.key == NONE || !bits::has(&self.reached, member.key as usize) {
                    continue;
                }
                for (word, (row, reached)) in row.iter().zip(&mut self.reached).enumerate() {
                    for key in bits::ones(row & !*reached).map(|bit| word * 64 + bit) {
                        self.keys[key].mark = at as u32;
                        grew = true;
                        if bits::has(wanted, key) {
                            return Some(key);
                        }
                    }
                    *reached |= row;
                }
            }
        }
        None
    }

    fn prune(&mut self, store: &mut Store, members: &[Member], base: i64) -> Pruned {
        let Wide {
            keys,
            rows,
            arcs,
            found,
            reached: used,
            ..
        } = self;
        let (sink, width) = (keys.len(), self.width);
        bits::reset(arcs, (sink + 1) * width);
        // Only the keys in some domain, and the sink, can be on a cycle.
        bits::reset(used, width);
        bits::insert(used, sink);
        for (member, row) in members.iter().zip(rows.chunks_exact(width)) {
            bits::add_all(&mut arcs[member.key as usize * width..][..width], row);
            bits::add_all(used, row);
        }
        for key in bits::members(&self.roomy) {
            bits::insert(&mut arcs[key * width..], sink);
        }
        arcs[sink * width..].copy_from_slice(&self.spare);
        found.clear();
        let successors = |node: usize| &arcs[node * width..][..width];
        self.components.split(used, &[], successors, |component| {
            for key in bits::members(component).filter(|&node| node != sink) {
                keys[key].mark = found.len() as u32;
            }
            found.extend_from_slice(component);
        });
        for (member, row) in members.iter().zip(rows.chunks_exact(width)) {
            let component = &found[keys[member.key as usize].mark as usize..][..width];
            if row
                .iter()
                .zip(component)
                .any(|(row, keep)| row & !keep != 0)
            {
                store.keep_words(member.var, base, component)?;
            }
        }
        Ok(())
    }
}
