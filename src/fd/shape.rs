//! The plain description of a constraint: a tree of names, integers and variables that reads as the
//! goal a user could have typed. Residual goals and copies of constrained terms are made from it.

use super::{Domain, Int, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Var(Var),
    /// The infinities read as `inf` and `sup`.
    Int(Int),
    /// A name with arguments; with none, an atom.
    Term(&'static str, Vec<Shape>),
    /// The same with a name that the user chose.
    Named(Box<str>, Vec<Shape>),
    /// An unconstrained variable: within one goal, the same number is the same variable.
    Blank(usize),
    List(Vec<Shape>),
    /// Its items joined by `+`, or 0 if there are none. Flat, so that a long sum is not a deep tree.
    Sum(Vec<Shape>),
    /// A set that is not empty, as `in/2` takes it.
    Domain(Domain),
}

impl Shape {
    pub fn term(name: &'static str, arguments: impl IntoIterator<Item = Shape>) -> Shape {
        Shape::Term(name, arguments.into_iter().collect())
    }

    pub fn atom(name: &'static str) -> Shape {
        Shape::Term(name, Vec::new())
    }

    pub fn binary(left: impl Into<Shape>, name: &'static str, right: impl Into<Shape>) -> Shape {
        Shape::Term(name, vec![left.into(), right.into()])
    }

    /// A list of variables, integers or shapes.
    pub fn list<T: Into<Shape>>(items: impl IntoIterator<Item = T>) -> Shape {
        Shape::List(items.into_iter().map(Into::into).collect())
    }
}

impl From<Var> for Shape {
    fn from(x: Var) -> Shape {
        Shape::Var(x)
    }
}

impl From<&Var> for Shape {
    fn from(x: &Var) -> Shape {
        Shape::Var(*x)
    }
}

impl From<Int> for Shape {
    fn from(n: Int) -> Shape {
        Shape::Int(n)
    }
}

impl From<i64> for Shape {
    fn from(n: i64) -> Shape {
        Shape::Int(n.into())
    }
}
