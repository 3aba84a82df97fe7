//! `cumulative`: at no time do the running tasks demand more than the limit.
//!
//! `timetable` is the rule that always runs. `energy` adds the overload check and edge finding, less
//! often while they find nothing. Tasks of which no two fit side by side get `serialized` as well.
//! No cost depends on the length of the horizon.

mod energy;
mod timetable;

use super::backoff::Backoff;
use super::status_of_scope;
use crate::fd::{
    Cost, Event, Fail, Int, LIMIT, Operand, Propagator, Pruned, Shape, Status, Store,
    Subscriptions, Var,
};
use energy::Energy;
use timetable::Timetable;

#[derive(Clone, Copy)]
pub struct Task {
    pub start: Var,
    pub duration: Var,
    /// `start + duration`. Without it, only the least duration counts.
    pub end: Option<Var>,
    pub demand: Var,
}

impl Task {
    fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        [self.start, self.duration, self.demand]
            .into_iter()
            .chain(self.end)
    }
}

impl Store {
    /// Posts what holds of a task by itself: its duration is positive and leads from start to end,
    /// and its demand is not negative.
    pub fn post_task(&mut self, task: Task) -> Pruned {
        self.set_min(task.duration, 1)?;
        self.set_min(task.demand, 0)?;
        let Some(end) = task.end else { return Ok(()) };
        let duration = self
            .exact_value(task.duration)
            .map_or(Operand::Var(task.duration), Operand::Int);
        self.implied(|store| store.post_plus(Operand::Var(task.start), duration, Operand::Var(end)))
    }

    /// Posts `cumulative` over tasks that `post_task` has seen and whose times are bounded. `names`
    /// are their identifiers in the residual goal.
    pub fn post_cumulative(&mut self, tasks: Vec<Task>, names: Vec<Shape>, limit: Int) -> Pruned {
        let shapes = tasks.iter().zip(names).map(|(task, name)| {
            let end = task
                .end
                .map_or_else(|| Shape::binary(task.start, "+", task.duration), Shape::Var);
            Shape::term(
                "task",
                [
                    task.start.into(),
                    task.duration.into(),
                    end,
                    task.demand.into(),
                    name,
                ],
            )
        });
        let options = Shape::list([Shape::term("limit", [limit.clone().into()])]);
        let goal = Shape::term("cumulative", [Shape::list(shapes), options]);
        let scope = tasks.iter().flat_map(Task::vars).collect();
        self.post_resource(tasks, limit)?;
        self.post_statement(goal, scope);
        Ok(())
    }

    /// The pruning of `cumulative`, without a residual goal.
    pub(super) fn post_resource(&mut self, mut tasks: Vec<Task>, limit: Int) -> Pruned {
        for task in &mut tasks {
            self.set_exact_max(task.demand, &limit)?;
            // The start then tells all about the end.
            task.end.take_if(|_| self.is_fixed(task.duration));
        }
        tasks.retain(|task| self.value(task.demand) != Some(0));
        let total = tasks
            .iter()
            .fold(Int::ZERO, |total, task| total + self.exact_max(task.demand));
        if tasks.is_empty() || total <= limit {
            return Ok(());
        }
        let exclusive = self.exclusive_tasks(&tasks, &limit);
        let rigid = |task: &Task| self.is_fixed(task.duration) && self.is_fixed(task.demand);
        let says_all = exclusive.len() == tasks.len() && tasks.iter().all(rigid);
        if says_all || exclusive.len() > 2 {
            let (starts, durations) = exclusive
                .iter()
                .map(|task| (task.start, self.exact_min(task.duration)))
                .unzip();
            self.post_unary(starts, durations);
        }
        if says_all {
            return Ok(());
        }
        let status = status_of_scope(self, tasks.iter().flat_map(Task::vars));
        let horizon = tasks
            .iter()
            .flat_map(Task::vars)
            .map(|x| self.magnitude(x))
            .max()
            .unwrap_or(0);
        let most_energy = Int::Small(horizon) * (total + limit.clone());
        match limit
            .to_i64()
            .filter(|_| most_energy < Int::Small(LIMIT / 4))
        {
            Some(limit) => self.post(Resource {
                timetable: Timetable::new(self, tasks, limit),
                energy: Energy::default(),
                backoff: Backoff::default(),
                status,
            }),
            None => self.post(Timetable::new(self, tasks, limit)),
        };
        Ok(())
    }

    /// The most demanding tasks, as long as no two of them can overlap.
    fn exclusive_tasks(&self, tasks: &[Task], limit: &Int) -> Vec<Task> {
        let mut tasks = tasks.to_vec();
        tasks.sort_by_key(|task| {
            std::cmp::Reverse((self.exact_min(task.demand), self.min(task.duration)))
        });
        let clash = |pair: &&[Task]| {
            self.exact_min(pair[0].demand) + self.exact_min(pair[1].demand) > *limit
        };
        tasks.truncate(1 + tasks.windows(2).take_while(clash).count());
        tasks
    }
}

fn watch_tasks(tasks: &[Task], on: &mut Subscriptions) {
    for task in tasks {
        on.watch(task.start, Event::Bounds);
        on.watch_all(task.end.as_slice(), Event::Bounds);
        on.watch_all(&[task.duration, task.demand], Event::Min);
    }
}

/// For numbers too large for a machine word, the time-table rule stands alone.
impl Propagator for Timetable<Int> {
    fn subscribe(&self, on: &mut Subscriptions) {
        watch_tasks(&self.tasks, on);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        self.filter(store).map(|_| Status::Unstable)
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }
}

struct Resource {
    timetable: Timetable<i64>,
    energy: Energy,
    backoff: Backoff,
    /// How a run ends that leaves the time-table as it was.
    status: Status,
}

impl Propagator for Resource {
    fn subscribe(&self, on: &mut Subscriptions) {
        watch_tasks(&self.timetable.tasks, on);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        if self.timetable.filter(store)? == Status::Unstable {
            return Ok(Status::Unstable);
        }
        if self.backoff.is_due() {
            let pruned = self.energy.filter(store, &self.timetable);
            self.backoff.record(pruned != Ok(false));
            if pruned? {
                return Ok(Status::Unstable);
            }
        }
        Ok(self.status)
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn heap_bytes(&self) -> usize {
        self.timetable.tasks.len() * 256
    }
}
