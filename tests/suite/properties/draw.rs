//! The random parts of a model: its variables and their domains, and arguments made of them.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

pub type Value = i128;

/// Brute force tries at most this many assignments.
const MOST_ASSIGNMENTS: usize = 1200;

/// Where the solver changes its representation or a machine word would overflow.
const EDGES: [Value; 7] = [62, 1 << 30, 1 << 31, 1 << 59, 1 << 60, 1 << 63, 1 << 70];

/// A variable of the model, or an integer.
#[derive(Clone, Copy, PartialEq)]
pub enum Arg {
    Var(usize),
    Int(Value),
}

impl Arg {
    pub fn of(self, values: &[Value]) -> Value {
        match self {
            Arg::Var(index) => values[index],
            Arg::Int(value) => value,
        }
    }
}

impl Display for Arg {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Arg::Var(index) => write!(f, "V{index}"),
            Arg::Int(value) => write!(f, "({value})"),
        }
    }
}

pub fn values_of(args: &[Arg], values: &[Value]) -> Vec<Value> {
    args.iter().map(|arg| arg.of(values)).collect()
}

/// A Prolog list.
pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(", "))
}

pub fn lists<T: Display>(rows: &[Vec<T>]) -> String {
    list(rows.iter().map(list))
}

/// Says whether the values of the model's variables satisfy a constraint.
pub type Check = Box<dyn Fn(&[Value]) -> bool>;

pub struct Constraint {
    pub goal: String,
    pub holds: Check,
    /// Whether it claims domain consistency, if no variable occurs in it twice.
    pub consistent: bool,
    /// Whether its variables need their domains before it is posted.
    pub needs_domains: bool,
}

impl Constraint {
    pub fn new(goal: String, holds: impl Fn(&[Value]) -> bool + 'static) -> Constraint {
        Constraint {
            goal,
            holds: Box::new(holds),
            consistent: false,
            needs_domains: false,
        }
    }

    pub fn consistent_if(self, consistent: bool) -> Constraint {
        Constraint { consistent, ..self }
    }
}

pub struct Draw {
    rng: SmallRng,
    pub domains: Vec<Vec<Value>>,
    /// Whether some variable has been given out twice.
    pub repeated: bool,
    /// The arguments that stand for truth values.
    pub flags: Vec<Arg>,
    repeat_chance: f64,
    /// What `scaled` adds and multiplies by.
    offset: Value,
    pub stride: Value,
}

impl Draw {
    pub fn new(seed: u64) -> Draw {
        let rng = SmallRng::seed_from_u64(seed);
        let mut draw = Draw {
            rng,
            domains: Vec::new(),
            repeated: false,
            flags: Vec::new(),
            repeat_chance: 0.0,
            offset: 0,
            stride: 1,
        };
        draw.repeat_chance = draw.pick(&[0.0, 0.0, 0.25]);
        draw.offset = -draw.int(0..=3);
        if draw.chance(0.3) {
            draw.offset += draw.pick(&EDGES) * draw.pick(&[1, -1]);
        }
        if draw.chance(0.3) {
            draw.stride = draw.pick(&[2, 13, 40, 1000, 1 << 20, 1 << 58, 1 << 64]);
        }
        draw
    }

    /// Makes later constraints meet in their variables.
    pub fn share_variables(&mut self) {
        self.repeat_chance = 0.5;
        if self.chance(0.7) {
            (self.offset, self.stride) = (-self.int(0..=1), 1);
        }
    }

    pub fn int(&mut self, range: RangeInclusive<Value>) -> Value {
        self.rng.random_range(range)
    }

    pub fn size(&mut self, range: RangeInclusive<usize>) -> usize {
        self.rng.random_range(range)
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.random_range(0..items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.rng);
    }

    pub fn many<T>(&mut self, count: usize, mut make: impl FnMut(&mut Draw) -> T) -> Vec<T> {
        (0..count).map(|_| make(self)).collect()
    }

    /// The `step`th of this model's values, which may be negative, far apart or huge.
    pub fn scaled(&self, step: Value) -> Value {
        self.offset + self.stride * step
    }

    pub fn value(&mut self, steps: RangeInclusive<Value>) -> Value {
        let step = self.int(steps);
        self.scaled(step)
    }

    /// An argument among the `scaled` values of `steps`.
    pub fn arg(&mut self, steps: RangeInclusive<Value>) -> Arg {
        let values = steps.map(|step| self.scaled(step)).collect();
        self.among(values)
    }

    /// An argument within `range`, for indices, counts and the like.
    pub fn plain(&mut self, range: RangeInclusive<Value>) -> Arg {
        self.among(range.collect())
    }

    /// An argument that is 0 or 1.
    pub fn flag(&mut self) -> Arg {
        match self.plain(0..=1) {
            Arg::Var(index)
                if self.domains[index]
                    .iter()
                    .any(|value| !(0..=1).contains(value)) =>
            {
                Arg::Int(1)
            }
            flag => {
                self.flags.push(flag);
                flag
            }
        }
    }

    /// An integer, an earlier variable, or a new one with some of `values`.
    pub fn among(&mut self, mut values: Vec<Value>) -> Arg {
        values.sort_unstable();
        values.dedup();
        let (low, high) = (values[0], values[values.len() - 1]);
        let near = |index: &usize| {
            self.domains[*index]
                .iter()
                .all(|value| (low - 8..=high + 8).contains(value))
        };
        let earlier: Vec<usize> = (0..self.domains.len()).filter(near).collect();
        if !earlier.is_empty() && self.chance(self.repeat_chance) {
            self.repeated = true;
            return Arg::Var(self.pick(&earlier));
        }
        let room = MOST_ASSIGNMENTS / self.domains.iter().map(Vec::len).product::<usize>();
        let size = self
            .size(1..=values.len())
            .max(self.size(1..=values.len()))
            .min(room);
        if size == 1 && (room == 1 || self.chance(0.8)) {
            return Arg::Int(self.pick(&values));
        }
        if self.chance(0.5) {
            self.shuffle(&mut values);
        }
        let first = self.size(0..=values.len() - size);
        let mut domain = values[first..first + size].to_vec();
        domain.sort_unstable();
        self.domains.push(domain);
        Arg::Var(self.domains.len() - 1)
    }
}
