//! The operator table.
//!
//! A definition belongs to a module. A lookup tries the module, then `user`, then `system`; an
//! isolated module skips `user`, so that libraries read the same whatever a program declares.
//! A definition with priority 0 hides those behind it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::term::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

use Specifier::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

impl Specifier {
    pub fn from_atom(name: Atom) -> Option<Specifier> {
        let all = [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf];
        all.into_iter().find(|specifier| specifier.atom() == name)
    }

    pub fn atom(self) -> Atom {
        match self {
            Fx => atom!("fx"),
            Fy => atom!("fy"),
            Xfx => atom!("xfx"),
            Xfy => atom!("xfy"),
            Yfx => atom!("yfx"),
            Xf => atom!("xf"),
            Yf => atom!("yf"),
        }
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
}

impl Operator {
    /// The highest priority that the left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Yfx | Yf))
    }

    /// The highest priority that the right operand may have.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.specifier, Xfy | Fy))
    }
}

/// What one name means as an operator.
#[derive(Clone, Copy, Default, Debug)]
pub struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

impl Roles {
    pub fn any(self) -> bool {
        self.prefix.is_some() || self.infix.is_some() || self.postfix.is_some()
    }

    fn slot(&mut self, fixity: Fixity) -> &mut Option<Operator> {
        match fixity {
            Fixity::Prefix => &mut self.prefix,
            Fixity::Infix => &mut self.infix,
            Fixity::Postfix => &mut self.postfix,
        }
    }
}

/// The definitions of one name: `system`'s first, then `user`'s, then those of other modules.
type Definitions = SmallVec<[(Atom, Operator); 2]>;

pub struct Operators {
    by_name: IndexMap<Atom, Definitions, FxBuildHasher>,
    isolated: FxHashSet<Atom>,
}

#[rustfmt::skip]
const DEFAULTS: &[(u16, Specifier, &[Atom])] = &[
    (1200, Xfx, &[atom!(":-"), atom!("-->"), atom!("=>")]),
    (1200, Fx, &[atom!(":-"), atom!("?-")]),
    (1150, Fx, &[
        atom!("discontiguous"), atom!("dynamic"), atom!("initialization"), atom!("meta_predicate"),
        atom!("module_transparent"), atom!("multifile"), atom!("public"), atom!("table"),
        atom!("thread_initialization"), atom!("thread_local"), atom!("volatile"),
    ]),
    (1105, Xfy, &[atom!("|")]),
    (1100, Xfy, &[atom!(";")]),
    (1050, Xfy, &[atom!("->"), atom!("*->")]),
    (1000, Xfy, &[atom!(",")]),
    (900, Fy, &[atom!("\\+")]),
    (800, Xfx, &[atom!(":=")]),
    (760, Yfx, &[atom!("#<==>")]),
    (750, Xfy, &[atom!("#==>")]),
    (750, Yfx, &[atom!("#<==")]),
    (740, Yfx, &[atom!("#\\/")]),
    (730, Yfx, &[atom!("#\\")]),
    (720, Yfx, &[atom!("#/\\")]),
    (710, Fy, &[atom!("#\\")]),
    (700, Xfx, &[
        atom!("="), atom!("\\="), atom!("=="), atom!("\\=="), atom!("=@="), atom!("\\=@="),
        atom!("@<"), atom!("@=<"), atom!("@>"), atom!("@>="), atom!("=.."), atom!("is"),
        atom!("=:="), atom!("=\\="), atom!("<"), atom!("=<"), atom!(">"), atom!(">="),
        atom!(":<"), atom!(">:<"), atom!("as"),
        atom!("#="), atom!("#\\="), atom!("#<"), atom!("#=<"), atom!("#>"), atom!("#>="),
        atom!("in"), atom!("ins"), atom!("in_set"),
    ]),
    (600, Xfy, &[atom!(":")]),
    (500, Yfx, &[atom!("+"), atom!("-"), atom!("/\\"), atom!("\\/")]),
    (450, Xfx, &[atom!("..")]),
    (400, Yfx, &[
        atom!("*"), atom!("/"), atom!("//"), atom!("<<"), atom!(">>"),
        atom!("div"), atom!("mod"), atom!("rdiv"), atom!("rem"), atom!("xor"),
    ]),
    (200, Xfx, &[atom!("**")]),
    (200, Xfy, &[atom!("^")]),
    (200, Fy, &[atom!("+"), atom!("-"), atom!("\\")]),
    (100, Yfx, &[atom!(".")]),
    (1, Fx, &[atom!("$")]),
];

impl Default for Operators {
    fn default() -> Self {
        let mut table = Operators {
            by_name: IndexMap::with_capacity_and_hasher(100, FxBuildHasher),
            isolated: FxHashSet::default(),
        };
        for &(priority, specifier, names) in DEFAULTS {
            for &name in names {
                table.define(atom!("system"), name, priority, specifier);
            }
        }
        table
    }
}

impl Operators {
    /// Defines an operator, or with priority 0 hides one. Both atoms must be pinned.
    pub fn define(&mut self, module: Atom, name: Atom, priority: u16, specifier: Specifier) {
        let definitions = self.by_name.entry(name).or_default();
        definitions.retain(|(m, op)| *m != module || op.specifier.fixity() != specifier.fixity());
        let operator = Operator {
            priority,
            specifier,
        };
        definitions.push((module, operator));
        definitions.sort_by_key(|&(m, _)| (m != atom!("system"), m != atom!("user")));
    }

    /// Makes `module` blind to the operators of `user`.
    pub fn isolate(&mut self, module: Atom) {
        self.isolated.insert(module);
    }

    #[inline]
    pub fn roles(&self, module: Atom, name: Atom) -> Roles {
        let mut roles = Roles::default();
        for &(owner, operator) in self.by_name.get(&name).into_iter().flatten() {
            if self.sees(module, owner) {
                let live = (operator.priority > 0).then_some(operator);
                *roles.slot(operator.specifier.fixity()) = live;
            }
        }
        roles
    }

    fn sees(&self, module: Atom, owner: Atom) -> bool {
        owner == atom!("system")
            || owner == module
            || owner == atom!("user")
                && module != atom!("system")
                && !self.isolated.contains(&module)
    }

    /// Every operator in force in `module`.
    pub fn visible(&self, module: Atom) -> impl Iterator<Item = (Atom, Operator)> {
        self.by_name.keys().flat_map(move |&name| {
            let roles = self.roles(module, name);
            let all = [roles.prefix, roles.infix, roles.postfix];
            all.into_iter().flatten().map(move |op| (name, op))
        })
    }
}
