//! Running a native search under the engine.
//!
//! A search runs inside one call of a built-in, and binds Prolog variables only when it returns.
//! If it has more to try, it leaves one choice point that goes on from its own stack.
//!
//! When Prolog code must run in the middle, the search pauses: it leaves a choice point, schedules
//! that code, and after it a goal that resumes the pause. So the code may fail, throw, search, or
//! succeed many times, like any other. The pause's choice point keeps the search alive, and the
//! resuming goal finds it by a handle, `search(Number, Pause)`.

use std::any::Any;
use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::progress::Progress;
use crate::clpfd::bridge::Bridge;
use crate::clpfd::session::Session;
use crate::engine::arith::Random;
use crate::engine::{Error, Machine, Outcome, Result, State};
use crate::fd::search::{Choice, Event, Host, Obstacle, Search, Strategy};
use crate::fd::{Int, Store, Var};
use crate::term::{Atom, Cell, Heap};

/// A strategy as Prolog sees it. Its *luggage* is one term that travels with the search.
pub trait Bridged: Strategy + Sized + 'static {
    /// The name under which `resume` is registered for it.
    const RESUME: Atom;
    /// Whether it must hear of backtracking before the Prolog code at a pause is retried.
    const SEES_BACKTRACKING: bool = false;

    /// Completes a solution, whose variables are bound.
    fn deliver(&self, _m: &mut Machine, _luggage: Cell) -> bool {
        true
    }
}

pub struct Job<S: Strategy> {
    pub search: Search<S>,
    /// Its place in `Paused`, from its first pause on.
    number: Option<usize>,
    /// Each pause that is open, with the number of choice points below its own.
    pauses: Vec<(usize, usize)>,
    progress: Progress,
}

pub type Shared<S> = Rc<RefCell<Job<S>>>;

/// The searches that have paused, by number.
#[derive(Default)]
struct Paused(Vec<Weak<dyn Any>>);

impl State for Paused {}

struct Engine<'a> {
    m: &'a mut Machine,
    cells: &'a [Cell],
    progress: &'a mut Progress,
}

impl Host for Engine<'_> {
    #[inline(always)]
    fn watches(&self, fixed: &[Var]) -> bool {
        let heap = &self.m.heap;
        let has_attributes = |&cell: &Cell| heap.attributes(heap.deref(cell)) != Cell::NIL;
        let mut cells = fixed.iter().filter_map(|x| self.cells.get(x.index()));
        self.m.attributes_used && cells.any(has_attributes)
    }

    fn random_below(&mut self, limit: &Int) -> Int {
        let random = self.m.state::<Random>();
        match limit.to_i64() {
            Some(limit) => Int::Small(random.below(limit as u64) as i64),
            None => random.below_big(&limit.to_big()).into(),
        }
    }

    fn tick(&mut self, store: &Store, best_cost: Option<&Int>) {
        self.progress.update(self.m, store, best_cost);
    }
}

/// The first value of `x` in some order, and the order to go on in.
pub fn first_value(s: &mut Session, x: Var, choice: &Choice) -> Result<(Int, Choice)> {
    let mut host = Engine {
        m: s.m,
        cells: s.cells,
        progress: &mut Progress::new(s.store),
    };
    choice
        .first_value(s.store, x, &mut host)
        .ok_or_else(|| unbounded(0, None))
}

/// A search that begins in the present state of the store.
pub fn job<S: Bridged>(store: &Store, strategy: S) -> Shared<S> {
    Rc::new(RefCell::new(Job {
        search: Search::new(store, strategy),
        number: None,
        pauses: Vec::new(),
        progress: Progress::new(store),
    }))
}

/// Searches on from `task`, or from the newest alternative, until Prolog has something to do.
pub fn run<S: Bridged>(
    m: &mut Machine,
    shared: &Shared<S>,
    task: Option<S::Task>,
    luggage: Cell,
) -> Outcome {
    m.with_solver(|m, bridge: &mut Bridge| {
        let job = &mut *shared.borrow_mut();
        let Session {
            m: machine,
            store,
            cells,
            ..
        } = bridge.session(m);
        let progress = &mut job.progress;
        progress.enter();
        let mut host = Engine {
            m: machine,
            cells,
            progress,
        };
        match job.search.run(store, &mut host, task) {
            Event::Solution => {
                let has_more = job.search.has_alternative(job.search.height());
                if !has_more {
                    job.drop_spent_pauses(m);
                }
                if has_more || (S::SEES_BACKTRACKING && !job.pauses.is_empty()) {
                    leave_choice(m, bridge, shared, None, luggage);
                }
                bridge.quiet_session(m).bind_fixed();
                Ok(job.search.strategy.deliver(m, luggage))
            }
            event @ (Event::Woke | Event::Asked) => {
                let handle = job.open_pause(m, bridge, shared, luggage);
                bridge.quiet_session(m).bind_fixed();
                let goal = match event {
                    Event::Woke => m.heap.compound(S::RESUME, &[handle, luggage]),
                    _ => m.heap.compound(atom!("call"), &[luggage, handle]),
                };
                m.schedule(goal);
                Ok(true)
            }
            Event::Failed => Ok(false),
            Event::Abandoned => {
                if let Some(&(_, choices)) = job.pauses.last() {
                    m.cut_to(choices + 1);
                }
                // The cut may have scheduled cleanup goals, which failing at once would drop.
                m.schedule(atom!("fail").into());
                Ok(true)
            }
            Event::Blocked(obstacle) => Err(error(&mut bridge.session(m), obstacle)),
        }
    })
}

#[cold]
fn error(s: &mut Session, obstacle: Obstacle) -> Error {
    match obstacle {
        Obstacle::Halt(halt) => s.raise(halt).err().unwrap_or_else(|| s.m.out_of_memory()),
        Obstacle::Unbounded(position) => unbounded(position, None),
        Obstacle::OpenObjective => Error::instantiation().advising(
            "Labeling leaves the expression in min/1 or max/1 without a value; label its variables too.",
        ),
    }
}

pub fn unbounded(position: usize, name: Option<&str>) -> Error {
    let numbered = || format!("Variable number {} of those to label", position + 1);
    let which = name.map_or_else(numbered, String::from);
    Error::instantiation().advising(format!(
        "{which} has no finite domain; give it one with in/2 or ins/2."
    ))
}

/// Leaves the choice point that backtracks into a search, out of `pause` if there is one.
fn leave_choice<S: Bridged>(
    m: &mut Machine,
    bridge: &mut Bridge,
    shared: &Shared<S>,
    pause: Option<usize>,
    luggage: Cell,
) {
    let shared = shared.clone();
    m.retry_with(&[luggage], move |m, args| {
        if let Some(pause) = pause {
            shared.borrow_mut().leave(pause);
        }
        m.keep_solver_mark();
        run(m, &shared, None, args[0])
    });
    // The collector leaves all that is older than this mark as it is, so the search stays valid.
    m.mark_solver(bridge);
}

impl<S: Bridged> Job<S> {
    /// Gives the search's newest pause its choice point, and returns its handle.
    fn open_pause(
        &mut self,
        m: &mut Machine,
        bridge: &mut Bridge,
        shared: &Shared<S>,
        luggage: Cell,
    ) -> Cell {
        let pause = self.search.height() - 1;
        self.pauses.push((pause, m.choice_count()));
        leave_choice(m, bridge, shared, Some(pause), luggage);
        let number = *self.number.get_or_insert_with(|| {
            let Paused(searches) = m.state();
            while searches.pop_if(|last| last.strong_count() == 0).is_some() {}
            searches.push(Rc::<RefCell<Job<S>>>::downgrade(shared));
            searches.len() - 1
        });
        let parts = [number, pause].map(Cell::count);
        m.heap.compound(atom!("search"), &parts)
    }

    fn leave(&mut self, pause: usize) {
        self.search.leave(pause);
        while self.pauses.pop_if(|(open, _)| *open >= pause).is_some() {}
    }

    /// Removes the newest choice points for as long as they are those of pauses with nothing to try.
    fn drop_spent_pauses(&mut self, m: &mut Machine) {
        while let Some(&(pause, choices)) = self.pauses.last()
            && m.choice_count() == choices + 1
            && !self.search.has_alternative(pause)
        {
            m.cut_to(choices);
            self.leave(pause);
        }
    }
}

/// Pauses a search before its first step, and returns the handle that resumes it.
pub fn hold<S: Bridged>(m: &mut Machine, shared: &Shared<S>, task: S::Task) -> Cell {
    let mut job = shared.borrow_mut();
    job.search.pause(task);
    m.with_solver(|m, bridge: &mut Bridge| job.open_pause(m, bridge, shared, Cell::NIL))
}

fn parts(heap: &Heap, handle: Cell) -> Option<[usize; 2]> {
    let [number, pause] = heap.unpack(handle, atom!("search"))?;
    Some([number.as_small()? as usize, pause.as_small()? as usize])
}

/// The search that a handle names, and the pause.
fn find<S: Bridged>(m: &mut Machine, handle: Cell) -> Option<(Shared<S>, usize)> {
    let [number, pause] = parts(&m.heap, handle)?;
    let job = m.state::<Paused>().0.get(number)?.upgrade()?;
    Some((job.downcast().ok()?, pause))
}

/// The search that a handle names, ready to go on from the pause, and the task that waits there.
pub fn reopen<S: Bridged>(m: &mut Machine, handle: Cell) -> Result<(Shared<S>, S::Task)> {
    let reopened = find::<S>(m, handle).and_then(|(shared, pause)| {
        let mut job = shared.borrow_mut();
        let task = m.with_solver(|m, bridge: &mut Bridge| {
            job.search.resume(bridge.quiet_session(m).store, pause)
        })?;
        job.leave(pause + 1);
        Some((shared.clone(), task))
    });
    reopened.ok_or_else(|| Error::existence(atom!("search"), handle))
}

/// Goes on below a pause.
pub fn resume<S: Bridged>(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (shared, task) = reopen::<S>(m, args[0])?;
    run(m, &shared, Some(task), args[1])
}

/// Removes the choice point of `hold` if it is the newest.
pub fn close<S: Bridged>(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some((shared, pause)) = find::<S>(m, args[0]) {
        let mut job = shared.borrow_mut();
        if job.pauses.first() == Some(&(pause, m.choice_count() - 1)) {
            job.leave(pause + 1);
            job.drop_spent_pauses(m);
        }
    }
    Ok(true)
}
