//! Recipes for the global constraints on values. Each now and then draws sizes beyond one word of a
//! bitset, with most arguments integers, to reach the propagators for wide cases.

use std::collections::BTreeSet;
use std::rc::Rc;

use num_bigint::BigInt;

use super::arithmetic::{Expression, expression};
use super::draw::{Arg, Constraint, Draw, Value, list, lists, values_of};

fn different_values(args: &[Arg], values: &[Value]) -> usize {
    args.iter()
        .map(|arg| arg.of(values))
        .collect::<BTreeSet<_>>()
        .len()
}

fn distinct(draw: &mut Draw, name: &str) -> Constraint {
    let count = draw.size(0..=7);
    let top = count as Value + draw.int(0..=1);
    let args = draw.many(count, |draw| {
        let (size, few) = (draw.size(2..=3), draw.chance(0.7));
        let values = draw.many(size, |draw| draw.value(0..=top));
        if few {
            draw.among(values)
        } else {
            draw.arg(0..=top)
        }
    });
    Constraint::new(format!("{name}({})", list(&args)), move |values| {
        different_values(&args, values) == count
    })
}

pub fn all_different(draw: &mut Draw) -> Constraint {
    distinct(draw, "all_different")
}

pub fn all_distinct(draw: &mut Draw) -> Constraint {
    distinct(draw, "all_distinct").consistent_if(true)
}

pub fn nvalue(draw: &mut Draw) -> Constraint {
    let (count, length) = (draw.plain(0..=4), draw.size(0..=5));
    let args = draw.many(length, |draw| draw.arg(0..=4));
    Constraint::new(format!("nvalue({count}, {})", list(&args)), move |values| {
        different_values(&args, values) as Value == count.of(values)
    })
}

pub fn element(draw: &mut Draw) -> Constraint {
    let (length, top) = draw.pick(&[(1, 3), (3, 4), (4, 6), (9, 9), (64, 20), (130, 20)]);
    let indices = draw.many(12, |draw| draw.int(0..=length + 1));
    let (index, value, open) = (
        draw.among(indices),
        draw.arg(0..=top),
        draw.pick(&[0.0, 0.6]),
    );
    let items = draw.many(length as usize, |draw| match draw.chance(open) {
        true => draw.arg(0..=top),
        false => Arg::Int(draw.value(0..=top)),
    });
    let constraint = Constraint::new(
        format!("element({index}, {}, {value})", list(&items)),
        move |values| {
            (1..)
                .zip(&items)
                .any(|(at, item)| at == index.of(values) && item.of(values) == value.of(values))
        },
    );
    constraint.consistent_if(true)
}

/// The goal, and how many tuples it has.
fn tuples(draw: &mut Draw) -> (Constraint, usize) {
    let sizes = [
        (1, 5, 3),
        (2, 4, 8),
        (2, 9, 60),
        (3, 3, 12),
        (3, 7, 150),
        (3, 9, 100),
        (4, 3, 200),
        (3, 11, 400),
        (3, 11, 900),
        (3, 25, 1500),
        (2, 150, 700),
        (1, 150, 90),
    ];
    let (arity, top, most) = draw.pick(&sizes);
    let (length, count) = (draw.size(most / 2..=most), draw.pick(&[1, 1, 1, 2]));
    let mut rows = draw.many(length, |draw| draw.many(arity, |draw| draw.value(0..=top)));
    if draw.chance(0.5) {
        rows.sort();
    }
    let tuples = draw.many(count, |draw| draw.many(arity, |draw| draw.arg(0..=top)));
    let goal = format!("tuples_in({}, {})", lists(&tuples), lists(&rows));
    let rows = BTreeSet::from_iter(rows);
    (
        Constraint::new(goal, move |values| {
            tuples
                .iter()
                .all(|tuple| rows.contains(&values_of(tuple, values)))
        }),
        count,
    )
}

pub fn tuples_in(draw: &mut Draw) -> Constraint {
    tuples(draw).0.consistent_if(true)
}

pub fn reified_tuples_in(draw: &mut Draw) -> Constraint {
    let (flag, (inner, count)) = (draw.flag(), tuples(draw));
    let goal = format!("{} #<==> {flag}", inner.goal);
    Constraint::new(goal, move |values| {
        Value::from((inner.holds)(values)) == flag.of(values)
    })
    .consistent_if(count == 1)
}

pub fn global_cardinality(draw: &mut Draw) -> Constraint {
    let (length, known) = (draw.size(0..=6), draw.chance(0.5));
    let mut keys: Vec<Value> = (0..draw.pick(&[2, 3, 4, 63, 64, 70]))
        .map(|step| draw.scaled(step))
        .collect();
    draw.shuffle(&mut keys);
    let used = keys[..keys.len().min(4)].to_vec();
    // The counts lie around those of one assignment, so that many models have a solution.
    let planted = draw.many(length, |draw| draw.pick(&used));
    let args: Vec<Arg> = (planted.iter())
        .map(|&key| {
            let values = vec![key, draw.pick(&used), draw.pick(&used), draw.value(0..=4)];
            draw.among(values)
        })
        .collect();
    let counts: Vec<Arg> = (keys.iter())
        .map(|key| {
            let count = planted.iter().filter(|&other| other == key).count() as Value;
            if known || !used.contains(key) {
                Arg::Int(count)
            } else {
                draw.plain(count - 1..=count + 1)
            }
        })
        .collect();
    let costs = draw.many(length, |draw| {
        draw.many(keys.len(), |draw| draw.int(-1..=2))
    });
    let (by_value, total) = (
        draw.chance(0.25),
        draw.chance(0.25).then(|| draw.plain(-1..=6)),
    );
    let options = (by_value.then(|| "consistency(value)".into()).into_iter())
        .chain(total.map(|total| format!("cost({total}, {})", lists(&costs))));
    let pairs = keys
        .iter()
        .zip(&counts)
        .map(|(key, count)| format!("({key})-{count}"));
    let goal = format!(
        "global_cardinality({}, {}, {})",
        list(&args),
        list(pairs),
        list(options)
    );
    let constraint = Constraint::new(goal, move |values| {
        let places: Option<Vec<usize>> = args
            .iter()
            .map(|x| keys.iter().position(|&key| key == x.of(values)))
            .collect();
        places.is_some_and(|places| {
            let cost: Value = places
                .iter()
                .zip(&costs)
                .map(|(&place, row)| row[place])
                .sum();
            let occurrences =
                |key: usize| places.iter().filter(|&&place| place == key).count() as Value;
            counts
                .iter()
                .enumerate()
                .all(|(key, count)| count.of(values) == occurrences(key))
                && total.is_none_or(|total| total.of(values) == cost)
        })
    });
    constraint.consistent_if(known && !by_value && total.is_none())
}

pub fn circuit(draw: &mut Draw) -> Constraint {
    let length = draw.pick(&[0, 1, 2, 3, 4, 5, 5, 6, 6, 64, 70, 130]);
    let mut tour: Vec<usize> = (0..length).collect();
    draw.shuffle(&mut tour);
    let mut next = vec![Arg::Int(0); length];
    for (at, &node) in tour.iter().enumerate() {
        next[node] = Arg::Int(tour[(at + 1) % length] as Value + 1);
    }
    draw.shuffle(&mut tour);
    let open = &tour[..length.min(6)];
    let heads: Vec<Value> = open.iter().map(|&node| next[node].of(&[])).collect();
    for &node in open {
        let values = vec![
            next[node].of(&[]),
            draw.pick(&heads),
            draw.pick(&heads),
            draw.pick(&heads),
            draw.int(0..=7),
        ];
        next[node] = draw.among(values);
    }
    Constraint::new(format!("circuit({})", list(&next)), move |values| {
        let successor = |node: &Value| {
            next.get(usize::try_from(node - 1).ok()?)
                .map(|x| x.of(values))
        };
        let returns = std::iter::successors(successor(&1), successor)
            .take(length)
            .position(|node| node == 1);
        length == 0 || returns == Some(length - 1)
    })
}

pub fn lex_chain(draw: &mut Draw) -> Constraint {
    let (count, length) = (draw.pick(&[1, 2, 2, 2, 3]), draw.size(0..=4));
    let rows = draw.many(count, |draw| draw.many(length, |draw| draw.arg(0..=2)));
    let constraint = Constraint::new(format!("lex_chain({})", lists(&rows)), move |values| {
        rows.iter().map(|row| values_of(row, values)).is_sorted()
    });
    constraint.consistent_if(count <= 2)
}

/// An automaton that need not be deterministic.
struct Machine {
    sources: Vec<usize>,
    sinks: Vec<usize>,
    /// From, symbol and to.
    arcs: Vec<(usize, Value, usize)>,
}

impl Machine {
    fn new(draw: &mut Draw, states: usize, top: Value) -> Machine {
        let state = |draw: &mut Draw| draw.size(0..=states - 1);
        let (sources, arcs) = (
            draw.size(1..=2),
            draw.size(states * 2..=states * (top as usize + 2)),
        );
        Machine {
            sources: draw.many(sources, state),
            sinks: draw.many(states.div_ceil(2), state),
            arcs: draw.many(arcs, |draw| (state(draw), draw.value(0..=top), state(draw))),
        }
    }

    /// The arguments for its nodes and its arcs, where `updates` gives the last part of each arc.
    fn text(&self, updates: impl Fn(usize) -> String) -> String {
        let sources = self
            .sources
            .iter()
            .map(|state| format!("source(q({state}))"));
        let sinks = self.sinks.iter().map(|state| format!("sink(q({state}))"));
        let arcs = (self.arcs.iter().enumerate()).map(|(at, (from, symbol, to))| {
            format!("arc(q({from}), {symbol}, q({to}){})", updates(at))
        });
        format!("{}, {}", list(sources.chain(sinks)), list(arcs))
    }

    /// What the accepting runs make of `start`, where `step` takes a position, an arc and a value.
    fn outcomes<T: Ord + Clone>(
        &self,
        word: &[Value],
        start: T,
        step: impl Fn(usize, usize, &T) -> Option<T>,
    ) -> Vec<T> {
        let mut now: BTreeSet<(usize, T)> = self
            .sources
            .iter()
            .map(|&state| (state, start.clone()))
            .collect();
        for (position, &letter) in word.iter().enumerate() {
            let mut next = BTreeSet::new();
            for (at, &(from, _, to)) in self
                .arcs
                .iter()
                .enumerate()
                .filter(|(_, arc)| arc.1 == letter)
            {
                let here = now.iter().filter(|(state, _)| *state == from);
                next.extend(here.filter_map(|(_, value)| Some((to, step(position, at, value)?))));
            }
            now = next;
        }
        now.into_iter()
            .filter(|(state, _)| self.sinks.contains(state))
            .map(|(_, value)| value)
            .collect()
    }
}

pub fn automaton(draw: &mut Draw) -> Constraint {
    let (states, top) = draw.pick(&[
        (1, 1),
        (2, 2),
        (3, 2),
        (4, 1),
        (6, 2),
        (9, 1),
        (75, 1),
        (2, 80),
    ]);
    let (machine, length) = (Machine::new(draw, states, top), draw.size(0..=7));
    let word = draw.many(length, |draw| draw.arg(0..=top.min(9)));
    let goal = format!(
        "automaton({}, {})",
        list(&word),
        machine.text(|_| String::new())
    );
    Constraint::new(goal, move |values| {
        !machine
            .outcomes(&values_of(&word, values), (), |_, _, _| Some(()))
            .is_empty()
    })
    .consistent_if(true)
}

pub fn counting_automaton(draw: &mut Draw) -> Constraint {
    let (states, length, count) = (draw.size(1..=2), draw.size(0..=3), draw.size(1..=2));
    let machine = Machine::new(draw, states, 1);
    // The counters are C0 and perhaps C1, and the next one is the template's variable.
    let input = |draw: &mut Draw| {
        let at = draw.size(0..=count + 1);
        let constant = draw.int(-1..=2);
        Expression {
            text: if at > count {
                format!("({constant} + 0*C0)")
            } else {
                format!("C{at}")
            },
            evaluate: Rc::new(move |inputs| {
                Some(inputs.get(at).copied().unwrap_or(constant).into())
            }),
        }
    };
    let additive = draw.chance(0.4);
    let update = |draw: &mut Draw, at: usize| {
        let gain = draw.int(-1..=2);
        match additive {
            true => Expression {
                text: format!("C{at} + {gain}"),
                evaluate: Rc::new(move |inputs| Some((inputs[at] + gain).into())),
            },
            false => expression(draw, 1, &input),
        }
    };
    let updates = draw.many(machine.arcs.len(), |draw| {
        draw.chance(0.6)
            .then(|| (0..count).map(|at| update(draw, at)).collect::<Vec<_>>())
    });
    let finals = draw.many(count, |draw| draw.plain(-1..=3));
    let word = draw.many(length, |draw| draw.arg(0..=1));
    let (initials, fields) = (
        draw.many(count, |draw| draw.plain(0..=1)),
        draw.many(length, |draw| draw.plain(-1..=2)),
    );
    let arcs = machine.text(|at| {
        updates[at].as_ref().map_or(String::new(), |all| {
            format!(", {}", list(all.iter().map(|update| &update.text)))
        })
    });
    let goal = format!(
        "automaton({}, f(_, C{count}), {}, {arcs}, {}, {}, {})",
        list(fields.iter().map(|field| format!("f(a, {field})"))),
        list(&word),
        list((0..count).map(|at| format!("C{at}"))),
        list(&initials),
        list(&finals)
    );
    Constraint::new(goal, move |values| {
        let step = |position: usize, arc: usize, counters: &Vec<Value>| {
            let inputs = [&counters[..], &[fields[position].of(values)]].concat();
            let value = |update: &Expression| {
                (update.evaluate)(&inputs)
                    .map(|value: BigInt| value.try_into().expect("a small counter"))
            };
            updates[arc].as_ref().map_or(Some(counters.clone()), |all| {
                all.iter().map(value).collect()
            })
        };
        machine
            .outcomes(
                &values_of(&word, values),
                values_of(&initials, values),
                step,
            )
            .contains(&values_of(&finals, values))
    })
}
