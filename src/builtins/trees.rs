//! Search, insertion and removal in the AVL trees of `lib/assoc.pl`, which describes their form.
//!
//! A change copies the path from the root and shares the rest, so the old tree stays as it was.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Cell, Heap};

pub const BUILTINS: &[Builtin] = &[
    ("$assoc_get", 3, get, ""),
    ("$assoc_put", 4, put, ""),
    ("$assoc_remove", 5, remove, ""),
];

const EMPTY: Cell = Cell::atom(atom!("t"));

/// No balanced tree that fits in memory is this deep, but a cyclic one is.
const DEEPEST: usize = 128;

const LEFT: usize = 0;
const RIGHT: usize = 1;

#[derive(Clone, Copy)]
struct Node {
    key: Cell,
    value: Cell,
    /// The side that is one level deeper, if any.
    lean: Option<usize>,
    sides: [Cell; 2],
}

/// The nodes from the root down, each with the side that was taken.
type Path = SmallVec<[(Node, usize); 32]>;

fn not_a_tree(term: Cell) -> Error {
    Error::expected(atom!("btree"), term)
}

impl Node {
    #[inline(always)]
    fn read(heap: &Heap, tree: Cell) -> Result<Node> {
        let parts = heap.unpack(tree, atom!("t"));
        let [key, value, lean, left, right] = parts.ok_or_else(|| not_a_tree(tree))?;
        let leans = [atom!("<"), atom!(">")].map(Cell::atom);
        Ok(Node {
            key,
            value,
            lean: leans.iter().position(|&name| name == lean),
            sides: [left, right],
        })
    }

    fn build(self, heap: &mut Heap) -> Cell {
        let lean = match self.lean {
            Some(LEFT) => atom!("<"),
            Some(_) => atom!(">"),
            None => atom!("-"),
        };
        let [left, right] = self.sides;
        heap.compound(
            atom!("t"),
            &[self.key, self.value, lean.into(), left, right],
        )
    }

    fn with(mut self, side: usize, tree: Cell) -> Node {
        self.sides[side] = tree;
        self
    }

    fn leaning(self, lean: Option<usize>) -> Node {
        Node { lean, ..self }
    }

    /// Restores the balance after `side` has gained one level on the other.
    fn tipped(self, heap: &mut Heap, side: usize) -> Result<Node> {
        let other = 1 - side;
        if self.lean != Some(side) {
            return Ok(self.leaning(self.lean.xor(Some(side))));
        }
        let child = Node::read(heap, self.sides[side])?;
        if child.lean != Some(other) {
            let if_level = |lean| child.lean.is_none().then_some(lean);
            let lowered = self.with(side, child.sides[other]).leaning(if_level(side));
            return Ok(child
                .with(other, lowered.build(heap))
                .leaning(if_level(other)));
        }
        let top = Node::read(heap, child.sides[other])?;
        let opposite_if = |lean| (top.lean == Some(lean)).then_some(1 - lean);
        let near = child
            .with(other, top.sides[side])
            .leaning(opposite_if(other));
        let far = self.with(side, top.sides[other]).leaning(opposite_if(side));
        let top = top.with(side, near.build(heap));
        Ok(top.with(other, far.build(heap)).leaning(None))
    }
}

/// Goes down `tree` by the sides that `turn` picks, to the node where it picks none, if any.
#[inline(always)]
fn descend(
    heap: &Heap,
    root: Cell,
    mut turn: impl FnMut(&Node) -> Option<usize>,
    mut pass: impl FnMut(Node, usize),
) -> Result<Option<Node>> {
    let mut tree = root;
    for _ in 0..DEEPEST {
        if tree == EMPTY {
            return Ok(None);
        }
        let node = Node::read(heap, tree)?;
        let Some(side) = turn(&node) else {
            return Ok(Some(node));
        };
        pass(node, side);
        tree = node.sides[side];
    }
    Err(not_a_tree(root))
}

#[inline(always)]
fn towards(heap: &Heap, key: Cell) -> impl Fn(&Node) -> Option<usize> {
    move |node| match heap.compare(key, node.key) {
        Ordering::Less => Some(LEFT),
        Ordering::Equal => None,
        Ordering::Greater => Some(RIGHT),
    }
}

fn to_the_end(side: usize) -> impl Fn(&Node) -> Option<usize> {
    move |node| (node.sides[side] != EMPTY).then_some(side)
}

/// `'$assoc_get'(Key, Tree, Value)`.
fn get(m: &mut Machine, args: &[Cell]) -> Outcome {
    let found = descend(&m.heap, args[1], towards(&m.heap, args[0]), |_, _| {})?;
    Ok(found.is_some_and(|node| m.unify(args[2], node.value)))
}

/// `'$assoc_put'(Key, Tree, Value, NewTree)`.
fn put(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (heap, key, value) = (&mut m.heap, args[0], args[2]);
    let mut path = Path::new();
    let record = |node, side| path.push((node, side));
    let found = descend(heap, args[1], towards(heap, key), record)?;
    let leaf = Node {
        key,
        value,
        lean: None,
        sides: [EMPTY; 2],
    };
    let mut is_deeper = found.is_none();
    let mut tree = found.map_or(leaf, |old| Node { value, ..old }).build(heap);
    while let Some((parent, side)) = path.pop() {
        let mut node = parent.with(side, tree);
        if is_deeper {
            node = node.tipped(heap, side)?;
            is_deeper = parent.lean.is_none();
        }
        tree = node.build(heap);
    }
    Ok(m.unify(args[3], tree))
}

/// `'$assoc_remove'(Which, Key, Tree, Value, NewTree)`, where Which is `min`, `max` or `key`.
fn remove(m: &mut Machine, args: &[Cell]) -> Outcome {
    let heap = &mut m.heap;
    let mut path = Path::new();
    let record = |node, side| path.push((node, side));
    let found = match args[0].as_atom() {
        Some(atom!("min")) => descend(heap, args[2], to_the_end(LEFT), record),
        Some(atom!("max")) => descend(heap, args[2], to_the_end(RIGHT), record),
        _ => descend(heap, args[2], towards(heap, args[1]), record),
    };
    let Some(removed) = found? else {
        return Ok(false);
    };
    let mut tree = unlink(heap, removed, &mut path)?;
    let mut is_shallower = true;
    while let Some((parent, side)) = path.pop() {
        let mut node = parent.with(side, tree);
        if is_shallower {
            node = node.tipped(heap, 1 - side)?;
            is_shallower = node.lean.is_none();
        }
        tree = node.build(heap);
    }
    Ok(m.unify(args[1], removed.key) && m.unify(args[3], removed.value) && m.unify(args[4], tree))
}

/// What takes the place of the node that ends `path`. A node with two sides stays, with the entry
/// of its neighbour on the deeper side, and the path goes on to that neighbour.
fn unlink(heap: &Heap, node: Node, path: &mut Path) -> Result<Cell> {
    if let [EMPTY, only] | [only, EMPTY] = node.sides {
        return Ok(only);
    }
    let (side, place) = (node.lean.unwrap_or(LEFT), path.len());
    path.push((node, side));
    let record = |node, side| path.push((node, side));
    let neighbour = descend(heap, node.sides[side], to_the_end(1 - side), record)?;
    let neighbour = neighbour.expect("neither side is empty");
    (path[place].0.key, path[place].0.value) = (neighbour.key, neighbour.value);
    Ok(neighbour.sides[side])
}
