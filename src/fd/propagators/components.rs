//! Strongly connected components of a graph whose successor sets are bitsets.
//!
//! Within one word, a component is what a node reaches and is reached by. For larger graphs there is
//! the path-based algorithm (Gabow 2000) with each candidate component kept as a bitset, so the cost
//! is a few set operations for each node, however many arcs there are.

use super::bits::{self, ones};

/// The component of the least node in the graph on `nodes`, which is not empty.
#[inline]
pub fn first_component(successors: &[u64; 64], nodes: u64) -> u64 {
    let root = nodes & nodes.wrapping_neg();
    let (mut reached, mut expanded) = (root, 0);
    while reached != nodes && reached != expanded {
        let node = (reached & !expanded).trailing_zeros() as usize;
        expanded |= 1 << node;
        reached |= successors[node & 63] & nodes;
    }
    leading_to(successors, root, reached)
}

/// `goal`, and those of `nodes` that have a path to it through `nodes`.
#[inline]
pub fn leading_to(successors: &[u64; 64], goal: u64, nodes: u64) -> u64 {
    let (mut leading, mut before) = (goal, 0);
    while leading != before {
        before = leading;
        for node in ones(nodes & !leading) {
            leading |= u64::from(successors[node] & leading != 0) << node;
        }
    }
    leading
}

#[derive(Default)]
pub struct Components {
    width: usize,
    unvisited: Vec<u64>,
    /// The union of `groups`.
    pending: Vec<u64>,
    /// The sets on the search path known to be strongly connected, `width` words each.
    groups: Vec<u64>,
    /// The node by which each group was entered.
    entries: Vec<usize>,
    path: Vec<usize>,
}

impl Components {
    /// Calls `found` with each component of the graph on `nodes`, except those that have a path to
    /// a node in `drain`, which may be `&[]`. Arcs to nodes in neither set are ignored.
    pub fn split<'a>(
        &mut self,
        nodes: &[u64],
        drain: &[u64],
        successors: impl Fn(usize) -> &'a [u64],
        mut found: impl FnMut(&[u64]),
    ) {
        let width = nodes.len();
        self.width = width;
        nodes.clone_into(&mut self.unvisited);
        drain.clone_into(&mut self.pending);
        self.pending.resize(width, 0);
        // The drain is the bottom group. No node entered it, so it is never completed.
        self.groups.clone_from(&self.pending);
        self.entries.clear();
        self.entries.push(usize::MAX);
        while let Some(root) = bits::first(width, |at| self.unvisited[at]) {
            self.enter(root);
            while let Some(&node) = self.path.last() {
                let next = successors(node);
                if let Some(child) = bits::first(width, |at| next[at] & self.unvisited[at]) {
                    self.enter(child);
                    continue;
                }
                self.path.pop();
                self.merge_down_to(next);
                if self.entries.last() == Some(&node) {
                    let top = self.groups.len() - width;
                    found(&self.groups[top..]);
                    for (pending, word) in self.pending.iter_mut().zip(self.groups.drain(top..)) {
                        *pending &= !word;
                    }
                    self.entries.pop();
                }
            }
        }
    }

    fn enter(&mut self, node: usize) {
        bits::remove(&mut self.unvisited, node);
        bits::insert(&mut self.pending, node);
        let top = self.groups.len();
        self.groups.resize(top + self.width, 0);
        bits::insert(&mut self.groups[top..], node);
        self.entries.push(node);
        self.path.push(node);
    }

    /// Merges the top groups until the topmost holds every pending node of `targets`.
    fn merge_down_to(&mut self, targets: &[u64]) {
        loop {
            let start = self.groups.len() - self.width;
            let (below, top) = self.groups.split_at_mut(start);
            if (0..self.width).all(|at| targets[at] & self.pending[at] & !top[at] == 0) {
                return;
            }
            bits::add_all(&mut below[start - self.width..], top);
            self.groups.truncate(start);
            self.entries.pop();
        }
    }
}
