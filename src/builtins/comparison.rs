//! Type tests, the standard order, and the ways to compare two terms short of unifying them.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::engine::{Builtin, Error, Machine, Outcome, TypeTest};
use crate::term::{BoxKind, Cell, CycleGuard, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("var", 1, |m, args| test(m, args, TypeTest::Var), "The term is an unbound variable."),
    ("nonvar", 1, |m, args| test(m, args, TypeTest::Nonvar), "The term is not an unbound variable."),
    ("atom", 1, |m, args| test(m, args, TypeTest::Atom), "The term is an atom."),
    ("number", 1, |m, args| test(m, args, TypeTest::Number), "The term is an integer or a float."),
    ("integer", 1, |m, args| test(m, args, TypeTest::Integer), "The term is an integer."),
    ("rational", 1, |m, args| test(m, args, TypeTest::Integer), "The term is an integer, the only kind of rational number here."),
    ("float", 1, |m, args| test(m, args, TypeTest::Float), "The term is a float."),
    ("atomic", 1, |m, args| test(m, args, TypeTest::Atomic), "The term is neither a variable nor compound."),
    ("compound", 1, |m, args| test(m, args, TypeTest::Compound), "The term is compound."),
    ("callable", 1, |m, args| test(m, args, TypeTest::Callable), "The term is an atom or compound."),
    ("string", 1, |m, args| Ok(m.heap.box_kind(args[0]) == Some(BoxKind::String)), "The term is a string."),
    ("is_list", 1, |m, args| Ok(m.heap.skip_list(args[0]).1 == Cell::NIL), "The term is a list that ends in `[]`."),
    ("is_dict", 1, |_, _| Ok(false), "Fails, as no term is a dict."),
    ("blob", 2, blob, "The term is an atom, of type `text`, or `[]`, of type `reserved_symbol`."),
    ("ground", 1, |m, args| Ok(args[0].is_immediate() || m.heap.is_ground(args[0])), "The term has no variables."),
    ("cyclic_term", 1, |m, args| Ok(m.heap.is_cyclic(args[0])), "The term contains itself, or a subterm that does."),
    ("acyclic_term", 1, |m, args| Ok(!m.heap.is_cyclic(args[0])), "The term is finite."),
    ("==", 2, |m, args| Ok(m.heap.identical(args[0], args[1])), "Two terms are identical."),
    ("\\==", 2, |m, args| Ok(!m.heap.identical(args[0], args[1])), "Two terms are not identical."),
    ("@<", 2, |m, args| Ok(m.heap.compare(args[0], args[1]).is_lt()), "The first term comes before the second in the standard order."),
    ("@=<", 2, |m, args| Ok(m.heap.compare(args[0], args[1]).is_le()), "The first term does not come after the second in the standard order."),
    ("@>", 2, |m, args| Ok(m.heap.compare(args[0], args[1]).is_gt()), "The first term comes after the second in the standard order."),
    ("@>=", 2, |m, args| Ok(m.heap.compare(args[0], args[1]).is_ge()), "The first term does not come before the second in the standard order."),
    ("compare", 3, compare, "The standard order of two terms, as `<`, `=` or `>`."),
    ("same_term", 2, same_term, "Two terms are one in memory, so that setarg/3 on either changes both."),
    ("=@=", 2, |m, args| Ok(are_variants(&m.heap, args[0], args[1])), "Two terms differ only in the names of their variables."),
    ("\\=@=", 2, |m, args| Ok(!are_variants(&m.heap, args[0], args[1])), "Two terms differ in more than the names of their variables."),
    ("subsumes_term", 2, subsumes_term, "Binding variables of the first term alone can make it the second."),
    ("?=", 2, decided, "Two terms are identical or cannot unify, so that no binding changes `==`."),
    ("unifiable", 3, unifiable, "The list of bindings `Var = Value` that would unify two terms."),
    ("unify_with_occurs_check", 2, unify_with_occurs_check, "Unifies two terms, unless that makes a cycle."),
];

fn test(m: &Machine, args: &[Cell], test: TypeTest) -> Outcome {
    Ok(test.holds(&m.heap, args[0]))
}

fn blob(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(match args[0].as_atom() {
        Some(atom!("[]")) => m.unify(args[1], atom!("reserved_symbol").into()),
        Some(_) => m.unify(args[1], atom!("text").into()),
        None => false,
    })
}

fn compare(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var()
        && !matches!(
            m.heap.expect_atom(args[0])?,
            atom!("<") | atom!("=") | atom!(">")
        )
    {
        return Err(Error::domain(atom!("order"), args[0]));
    }
    let order = match m.heap.compare(args[1], args[2]) {
        Ordering::Less => atom!("<"),
        Ordering::Equal => atom!("="),
        Ordering::Greater => atom!(">"),
    };
    Ok(m.unify(args[0], order.into()))
}

fn same_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(args[0] == args[1] || (!args[0].is_compound() && m.heap.identical(args[0], args[1])))
}

/// A walk over two terms side by side, from left to right, that ends on cyclic terms too.
struct Pairs {
    stack: SmallVec<[(Cell, Cell); 16]>,
    guard: CycleGuard<(Cell, Cell)>,
}

impl Pairs {
    fn new(heap: &Heap, a: Cell, b: Cell) -> Pairs {
        Pairs {
            stack: smallvec![(a, b)],
            guard: CycleGuard::new(heap),
        }
    }

    /// The next two subterms that are not compounds of one functor.
    fn next(&mut self, heap: &Heap) -> Option<(Cell, Cell)> {
        loop {
            let (a, b) = self.stack.pop()?;
            let (a, b) = (heap.deref(a), heap.deref(b));
            match (heap.as_compound(a), heap.as_compound(b)) {
                (Some(x), Some(y)) if x.functor == y.functor => {
                    if self.guard.enter((a, b)) {
                        self.stack.extend(heap.args(x).zip(heap.args(y)).rev());
                    }
                }
                _ => return Some((a, b)),
            }
        }
    }
}

fn are_variants(heap: &Heap, a: Cell, b: Cell) -> bool {
    let (mut partners, mut taken) = (FxHashMap::default(), FxHashSet::default());
    let mut pairs = Pairs::new(heap, a, b);
    while let Some((a, b)) = pairs.next(heap) {
        let agree = match (a.is_var() && b.is_var()).then(|| partners.insert(a, b)) {
            None => heap.identical(a, b),
            Some(Some(partner)) => partner == b,
            Some(None) => {
                pairs.stack.push((heap.attributes(a), heap.attributes(b)));
                taken.insert(b) && heap.is_attributed(a) == heap.is_attributed(b)
            }
        };
        if !agree {
            return false;
        }
    }
    true
}

fn subsumes_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let vars = m.heap.variables(args[1]);
    Ok(m.tentatively(|m, _| {
        let mut seen = FxHashSet::default();
        m.unify(args[0], args[1])
            && vars.into_iter().all(|var| {
                let now = m.heap.deref(var);
                now.is_var() && seen.insert(now)
            })
    }))
}

fn decided(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(m.heap.identical(args[0], args[1]) || !m.can_unify(args[0], args[1]))
}

fn unifiable(m: &mut Machine, args: &[Cell]) -> Outcome {
    let bindings: Option<Vec<(Cell, Cell)>> = match *args {
        [a, b, _] if a.is_var() && a != b => Some(vec![(a, b)]),
        _ => m.tentatively(|m, height| {
            let unifies = m.unify(args[0], args[1]);
            unifies.then(|| m.bound_since(height).collect())
        }),
    };
    let Some(bindings) = bindings else {
        return Ok(false);
    };
    let newest_first = bindings.into_iter().fold(Cell::NIL, |older, (var, value)| {
        let equation = m.heap.compound(atom!("="), &[var, value]);
        m.heap.cons(equation, older)
    });
    Ok(m.unify(args[2], newest_first))
}

fn unify_with_occurs_check(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut pairs = Pairs::new(&m.heap, args[0], args[1]);
    while let Some((a, b)) = pairs.next(&m.heap) {
        let inside =
            |var: Cell, term: Cell| var.is_var() && term.is_compound() && m.heap.occurs(var, term);
        if inside(a, b) || inside(b, a) || !m.unify(a, b) {
            return Ok(false);
        }
    }
    Ok(true)
}
