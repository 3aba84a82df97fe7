//! Making and walking lists.

use super::{Cell, Heap, Tag};

impl Heap {
    #[inline]
    pub fn cons(&mut self, head: Cell, tail: Cell) -> Cell {
        let at = self.allocate(2);
        self.slice_mut(at, 2).copy_from_slice(&[head, tail]);
        Cell::new(Tag::List, at)
    }

    pub fn list(&mut self, items: &[Cell]) -> Cell {
        self.list_with_tail(items.iter().copied(), Cell::NIL)
    }

    pub fn list_with_tail(&mut self, items: impl IntoIterator<Item = Cell>, tail: Cell) -> Cell {
        let start = self.top();
        for item in items {
            let next = Cell::new(Tag::List, self.top() + 2);
            self.cons(item, next);
        }
        if self.top() == start {
            return tail;
        }
        self.set(self.top() - 1, tail);
        Cell::new(Tag::List, start)
    }

    /// The head and tail of a list cell.
    #[inline(always)]
    pub fn uncons(&self, cell: Cell) -> Option<(Cell, Cell)> {
        let cell = self.deref(cell);
        let part = |offset| self.deref(self.get(cell.index() + offset));
        (cell.tag() == Tag::List).then(|| (part(0), part(1)))
    }

    /// How many list cells `list` starts with, and what follows them: `[]` for a proper list, a
    /// variable for a partial one, a list cell for a cyclic one (found by Brent's method).
    pub fn skip_list(&self, list: Cell) -> (usize, Cell) {
        let mut rest = self.deref(list);
        let mut landmark = rest;
        let mut len = 0usize;
        while rest.tag() == Tag::List {
            rest = self.deref(self.get(rest.index() + 1));
            len += 1;
            if rest == landmark {
                break;
            }
            if len.is_power_of_two() {
                landmark = rest;
            }
        }
        (len, rest)
    }

    /// The elements that `list` starts with, and what follows them, as in [`Heap::skip_list`].
    pub fn list_prefix(&self, list: Cell) -> (Vec<Cell>, Cell) {
        let (len, tail) = self.skip_list(list);
        let mut items = Vec::with_capacity(len);
        let mut rest = list;
        while items.len() < len
            && let Some((head, next)) = self.uncons(rest)
        {
            items.push(head);
            rest = next;
        }
        (items, tail)
    }

    /// The elements of a proper list.
    pub fn list_items(&self, list: Cell) -> Option<Vec<Cell>> {
        let (items, tail) = self.list_prefix(list);
        (tail == Cell::NIL).then_some(items)
    }
}
