//! Checks random models against brute force.
//!
//! A model's goals are posted in any order, with unifications, choice points, frozen goals and
//! garbage collections among them. Its domains are then watched while values are taken away at
//! random, its solutions are listed under random labeling options and again from its residual goals,
//! and it is tried on known integers.

use fidelog::{Machine, Value as Term};

use super::draw::{Arg, Constraint, Draw, Value, list, lists};

type Solutions = Vec<Vec<Value>>;

/// Seconds after which a model counts as a hang.
const PATIENCE: u32 = 60;

/// Checks `models` models, or as many as the environment asks for, each made by `constraints`.
pub fn check(models: u64, constraints: impl Fn(&mut Draw) -> Vec<Constraint>) {
    let setting = |name: &str| {
        std::env::var(name)
            .ok()
            .map(|text| text.parse::<u64>().expect(name))
    };
    let first = setting("FIDELOG_SEED").unwrap_or(0);
    let mut machine = Machine::new();
    machine
        .consult_text(include_str!("driver.pl"))
        .expect("the driver loads");
    let (models, mut satisfiable) = (setting("FIDELOG_MODELS").unwrap_or(models), 0);
    let mut faults = Vec::new();
    for seed in first..first + models {
        let mut draw = Draw::new(seed);
        let constraints = constraints(&mut draw);
        let trial = Trial::new(&mut draw, constraints);
        satisfiable += u64::from(!trial.solutions.is_empty());
        if let Err(fault) = trial.run(&mut machine) {
            faults.push((trial.query(), fault, seed));
        }
    }
    // With no shrinking, the shortest of the failing models is the one to read.
    if let Some((query, fault, seed)) = faults.iter().min_by_key(|fault| fault.0.len()) {
        let count = faults.len();
        panic!(
            "{count} models fail, such as FIDELOG_SEED={seed} FIDELOG_MODELS=1:\n{fault}\n{query}"
        );
    }
    assert!(
        satisfiable >= models / 10,
        "only {satisfiable} of {models} models have a solution"
    );
}

struct Trial {
    vars: Vec<Arg>,
    goals: Vec<String>,
    /// In ascending order.
    solutions: Solutions,
    /// Whether every value in a domain must be part of a solution.
    consistent: bool,
    /// Ways to go on after posting, a step at a time.
    branches: Vec<Vec<Constraint>>,
    labeling: Labeling,
    samples: Solutions,
}

struct Labeling {
    options: Vec<String>,
    /// A variable, and 1 if the solutions must come in its ascending order or -1 if descending.
    objective: Option<(Arg, Value)>,
}

impl Labeling {
    fn new(draw: &mut Draw, vars: &[Arg]) -> Labeling {
        let selection = draw.pick(&[
            "",
            "leftmost",
            "ff",
            "ffc",
            "min",
            "max",
            "dom_w_deg",
            "random_variable(7)",
        ]);
        let order = draw.pick(&["", "up", "down", "random_value(3)"]);
        let branching = draw.pick(
            &["", "step", "enum", "bisect"][..if order.starts_with("random") { 3 } else { 4 }],
        );
        let mut options: Vec<String> = [selection, order, branching]
            .into_iter()
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect();
        let objective =
            (!vars.is_empty() && draw.chance(0.25)).then(|| (draw.pick(vars), draw.pick(&[1, -1])));
        options.extend(
            objective.map(|(x, sign)| format!("{}({x})", if sign > 0 { "min" } else { "max" })),
        );
        Labeling { options, objective }
    }

    fn orders(&self, solutions: &Solutions) -> bool {
        let has = |prefix: &str| self.options.iter().any(|option| option.starts_with(prefix));
        match self.objective {
            Some((x, sign)) => solutions.is_sorted_by_key(|solution| sign * x.of(solution)),
            None if ["ff", "min", "max", "dom", "random"].into_iter().any(has) => true,
            None if has("down") => solutions.iter().rev().is_sorted(),
            None => solutions.is_sorted(),
        }
    }
}

fn assignments(domains: &[Vec<Value>]) -> Solutions {
    domains.iter().fold(vec![Vec::new()], |partial, domain| {
        let extend = |start: &Vec<Value>| {
            domain
                .iter()
                .map(|&value| [&start[..], &[value]].concat())
                .collect::<Solutions>()
        };
        partial.iter().flat_map(extend).collect()
    })
}

/// A step that takes some values from one variable.
fn pruning(draw: &mut Draw) -> Constraint {
    let index = draw.size(0..=draw.domains.len() - 1);
    let value = draw.pick(&draw.domains[index].clone());
    let not_equal: (&str, fn(&Value, &Value) -> bool) = ("#\\=", Value::ne);
    let (name, test) = draw.pick(&[
        not_equal,
        not_equal,
        not_equal,
        ("=", Value::eq),
        ("#=<", Value::le),
        ("#>=", Value::ge),
    ]);
    Constraint::new(format!("V{index} {name} {value}"), move |values| {
        test(&values[index], &value)
    })
}

impl Trial {
    fn new(draw: &mut Draw, mut constraints: Vec<Constraint>) -> Trial {
        let vars: Vec<Arg> = (0..draw.domains.len()).map(Arg::Var).collect();
        if vars.len() > 1 && draw.chance(0.2) {
            let (x, y) = (draw.pick(&vars), draw.pick(&vars));
            constraints.push(Constraint::new(format!("{x} = {y}"), move |values| {
                x.of(values) == y.of(values)
            }));
        }
        draw.shuffle(&mut constraints);
        let domain = |(x, values): (&Arg, &Vec<Value>)| {
            let values: Vec<String> = values.iter().map(Value::to_string).collect();
            format!("{x} in {}", values.join(" \\/ "))
        };
        let mut goals: Vec<String> = vars.iter().zip(&draw.domains).map(domain).collect();
        goals.extend(constraints.iter().map(|constraint| constraint.goal.clone()));
        if constraints
            .iter()
            .all(|constraint| !constraint.needs_domains)
            && draw.chance(0.4)
        {
            draw.shuffle(&mut goals);
        }
        if draw.repeated || constraints.len() > 1 {
            // Another constraint might bind a flag to 2 first, which is an error and not a failure.
            goals.insert(0, format!("{} ins 0..1", list(&draw.flags)));
        }
        for distraction in ["litter", "freeze(V0, true)", "(true ; fail)"] {
            if !vars.is_empty() && draw.chance(0.06) {
                goals.insert(draw.size(1..=goals.len()), distraction.into());
            }
        }
        let all = assignments(&draw.domains);
        let mut solutions = all.clone();
        solutions.retain(|values| {
            constraints
                .iter()
                .all(|constraint| (constraint.holds)(values))
        });
        let mut samples = Solutions::new();
        for source in [&all, &all, &solutions, &solutions] {
            samples.extend(
                source
                    .get(draw.size(0..=source.len().saturating_sub(1)))
                    .cloned(),
            );
        }
        Trial {
            consistent: !draw.repeated && matches!(&constraints[..], [only] if only.consistent),
            branches: draw.many(3, |draw| draw.many(vars.len().min(1) * 4, pruning)),
            labeling: Labeling::new(draw, &vars),
            vars,
            goals,
            solutions,
            samples,
        }
    }

    fn query(&self) -> String {
        let branches = self
            .branches
            .iter()
            .map(|steps| list(steps.iter().map(|step| &step.goal)));
        format!(
            "call_with_time_limit({PATIENCE}, trial({}, ({}), {}, {}, {}, Report))",
            list(&self.vars),
            self.goals.join(", "),
            list(branches),
            list(&self.labeling.options),
            lists(&self.samples)
        )
    }

    fn run(&self, machine: &mut Machine) -> Result<(), String> {
        let answer = machine
            .query(&self.query())
            .next()
            .ok_or("the driver failed")?;
        let answer = answer.map_err(|error| error.to_string())?;
        let [walks, labeled, again, accepted] = items(&answer["Report"]) else {
            return Err("the report has not four parts".into());
        };
        self.check_walks(items(walks))?;
        let mut labeled = rows(labeled);
        if !self.labeling.orders(&labeled) {
            return Err(format!("solutions out of order: {labeled:?}"));
        }
        labeled.sort();
        same("labeling", &labeled, &self.solutions)?;
        same("the residual goals", &rows(again), &self.solutions)?;
        let mut true_samples = self.samples.clone();
        true_samples.retain(|sample| self.solutions.contains(sample));
        same("a call with integers", &rows(accepted), &true_samples)
    }

    fn check_walks(&self, walks: &[Term]) -> Result<(), String> {
        for (number, steps) in self.branches.iter().enumerate() {
            let walk = walks.get(number).map_or(&[][..], items);
            let mut left = self.solutions.clone();
            for taken in 0..=steps.len() {
                let supported = |index: usize| {
                    let mut values: Vec<Value> =
                        left.iter().map(|solution| solution[index]).collect();
                    values.sort_unstable();
                    values.dedup();
                    values
                };
                let supported: Vec<Vec<Value>> = (0..self.vars.len()).map(supported).collect();
                let domains = walk.get(taken).map(rows);
                let right = match &domains {
                    None => left.is_empty(),
                    Some(domains) if self.consistent => *domains == supported && !left.is_empty(),
                    Some(domains) => supported
                        .iter()
                        .zip(domains)
                        .all(|(needed, domain)| needed.iter().all(|value| domain.contains(value))),
                };
                if !right {
                    return Err(format!(
                        "after {taken} steps of branch {number} the domains are {domains:?}, and the solutions use {supported:?}"
                    ));
                }
                left.retain(|solution| steps.get(taken).is_none_or(|step| (step.holds)(solution)));
            }
        }
        Ok(())
    }
}

fn same(source: &str, found: &Solutions, expected: &Solutions) -> Result<(), String> {
    if found == expected {
        return Ok(());
    }
    let stray = found.iter().find(|solution| !expected.contains(solution));
    let lost = expected.iter().find(|solution| !found.contains(solution));
    Err(format!(
        "{source} gave {} solutions, not {}; wrong: {stray:?}, missing: {lost:?}",
        found.len(),
        expected.len()
    ))
}

fn rows(term: &Term) -> Vec<Vec<Value>> {
    items(term)
        .iter()
        .map(|row| items(row).iter().map(integer).collect())
        .collect()
}

fn items(term: &Term) -> &[Term] {
    term.as_list().expect("a list")
}

fn integer(term: &Term) -> Value {
    match term {
        Term::Big(value) => value.try_into().expect("a value of the model"),
        _ => term.as_i64().expect("an integer").into(),
    }
}
