//! The read loop: each term of a text is expanded, then run as a directive or stored as a clause.
//!
//! Every term is handled inside a query that is undone afterwards, so a load of any length takes
//! no more heap than its largest clause.

use super::{Loader, clauses, conditions, dcg, declarations, files, lambdas, load, modules};
use crate::builtins::io::Syntax;
use crate::builtins::messages::{self, Kind};
use crate::engine::{Error, Machine, ModuleClass, Result, Source};
use crate::syntax::{Cursor, ReadTerm, read_term};
use crate::term::{Atom, Cell, Functor};

const END_OF_FILE: Cell = Cell::atom(atom!("end_of_file"));
const BEGIN_OF_FILE: Cell = Cell::atom(atom!("begin_of_file"));
const CLAUSES_PER_POLL: usize = 512;

pub(super) fn source_module(m: &mut Machine) -> Atom {
    m.state::<Syntax>().options.module
}

/// Reads a text from its start, telling the expansion hooks where it begins and ends.
pub(super) fn read_whole(m: &mut Machine, text: &str) -> Result<()> {
    let mark = |m: &mut Machine, term| {
        m.scoped(Cell::NIL, |m, _| {
            let handled = expand_and_handle(m, term, None);
            reported(m, handled)
        })
    };
    mark(m, BEGIN_OF_FILE)?;
    read_clauses(m, text)?;
    mark(m, END_OF_FILE)
}

pub(super) fn read_clauses(m: &mut Machine, text: &str) -> Result<()> {
    let mut cursor = Cursor::start_of_file(text);
    let mut count = 0;
    while m.scoped(Cell::NIL, |m, _| read_clause(m, text, &mut cursor))? {
        count += 1;
        if count % CLAUSES_PER_POLL == 0 && load(m).class == ModuleClass::User {
            m.poll()?;
        }
    }
    Ok(())
}

/// Visits the elements of a list with their positions; `visit` may run goals.
pub(super) fn for_each_term(
    m: &mut Machine,
    list: Cell,
    mut visit: impl FnMut(&mut Machine, usize, Cell) -> Result<()>,
) -> Result<()> {
    let terms = m.heap.expect_list(list)?;
    if terms.is_empty() {
        return Ok(());
    }
    let array = m.heap.compound(atom!("terms"), &terms);
    m.scoped(array, |m, array| {
        (0..terms.len()).try_for_each(|position| {
            let term = m.heap.arg(m.heap.compound_at(array(m)), position);
            visit(m, position, term)
        })
    })
}

/// False at the end of the text.
fn read_clause(m: &mut Machine, text: &str, cursor: &mut Cursor) -> Result<bool> {
    let syntax = m.states.get::<Syntax>();
    let read = match read_term(
        &mut m.heap,
        &syntax.operators,
        &syntax.options,
        text,
        cursor,
    ) {
        Ok(Some(read)) if read.term != END_OF_FILE => read,
        Ok(_) => return Ok(false),
        Err(_) if conditions::is_skipping(m) => return Ok(true),
        Err(error) => {
            let file = load(m).place.file;
            return messages::report_syntax_error(m, Some(file), &error).map(|()| true);
        }
    };
    load(m).place.line = read.start.line as u32;
    let handled = match conditions::handle(m, read.term) {
        Ok(false) if !conditions::is_skipping(m) => check_and_handle(m, &read),
        other => other.map(drop),
    };
    reported(m, handled).map(|()| true)
}

/// Prints an error that concerns only the present term, so that loading can go on.
fn reported(m: &mut Machine, result: Result<()>) -> Result<()> {
    match result {
        Err(error) if !ends_loading(m, &error) => {
            let place = load(m).place;
            messages::report_error(m, Some(place), &error)
        }
        other => other,
    }
}

/// Only `error/2` terms are reported and passed over, and none in a library.
fn ends_loading(m: &mut Machine, error: &Error) -> bool {
    let ball = error.ball(&mut m.heap);
    m.heap.unpack::<2>(ball, atom!("error")).is_none()
        || super::current(m).is_some_and(|load| load.class != ModuleClass::User)
}

/// Whether the error comes from outside the goal, to stop whatever is running.
fn is_signal(error: &Error) -> bool {
    error.halt_status().is_some()
        || error.is_abort()
        || error.is(atom!("time_limit_exceeded"))
        || error.is(atom!("inference_limit_exceeded"))
}

/// Why a goal is run.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Directive,
    Initialization,
}

fn check_and_handle(m: &mut Machine, read: &ReadTerm) -> Result<()> {
    let singletons: Vec<&str> = read.singletons().map(|v| v.name.as_str()).collect();
    let is_checked = !singletons.is_empty() && load(m).class == ModuleClass::User;
    let warning = (is_checked && !m.state::<Loader>().style.allows_singletons)
        .then(|| format!("Singleton variables: [{}]", singletons.join(",")));
    let place = load(m).place;
    // The warning comes second, since a message hook may move the term.
    expand_and_handle(m, read.term, Some(read))?;
    warning.map_or(Ok(()), |text| {
        messages::report_text(m, Kind::Warning, Some(place), &text)
    })
}

/// Whether the hook `name/2` has clauses that apply to text read in `module`.
pub fn has_hook(m: &Machine, module: Atom, name: Atom) -> bool {
    [module, atom!("user"), atom!("system")].iter().any(|&at| {
        let hook = m.db.find(at, Functor::new(name, 2));
        hook.is_some_and(|hook| m.db[m.db.source_of(hook)].clauses.live() > 0)
    })
}

fn expand_and_handle(m: &mut Machine, term: Cell, read: Option<&ReadTerm>) -> Result<()> {
    let module = source_module(m);
    let has_body = || {
        let name = m.heap.as_compound(term).map(|term| term.name());
        matches!(
            name,
            Some(atom!(":-") | atom!("?-") | atom!("-->") | atom!("=>") | atom!(":"))
        )
    };
    let is_hooked = has_hook(m, module, atom!("term_expansion"))
        || has_body() && has_hook(m, module, atom!("goal_expansion"));
    if !is_hooked || load(m).class != ModuleClass::User {
        return handle(m, term);
    }
    let names = read.map_or(Cell::NIL, |read| read.bindings(&mut m.heap));
    let (expander, terms) = (atom!("$expand_source_term"), m.heap.var());
    let goal = m.heap.compound(expander, &[term, names, terms]);
    let solved = m.solve_once(atom!("system"), goal)?;
    let terms = solved.and_then(|goal| m.heap.unpack::<3>(goal, expander));
    handle_each(m, terms.map_or(Cell::NIL, |[_, _, terms]| terms))
}

/// Handles a list of expanded terms.
pub(super) fn handle_each(m: &mut Machine, terms: Cell) -> Result<()> {
    for_each_term(m, terms, |m, _, term| {
        let handled = handle(m, term);
        reported(m, handled)
    })
}

pub(super) fn handle(m: &mut Machine, term: Cell) -> Result<()> {
    let module = source_module(m);
    let heap = &m.heap;
    if let Some([goal]) = heap
        .unpack(term, atom!(":-"))
        .or(heap.unpack(term, atom!("?-")))
    {
        return directive(m, module, goal);
    }
    match heap.deref(term) {
        BEGIN_OF_FILE | END_OF_FILE => Ok(()),
        _ => {
            let clause = dcg::translate_for_loading(m, term)?;
            match lambdas::load_compiled(m, module, clause)? {
                true => Ok(()),
                false => clauses::store(m, module, clause),
            }
        }
    }
}

/// Declarations run without the solve loop, which makes loading a library uninterruptible.
fn directive(m: &mut Machine, module: Atom, goal: Cell) -> Result<()> {
    let call = m.heap.expect_callable(goal)?;
    let argument = |position| m.heap.arg(call, position);
    match call.functor.parts() {
        (atom!("module"), 2 | 3) => {
            let (name, exports) = (argument(0), argument(1));
            modules::declare(m, name, exports)
        }
        (atom!("include"), 1) => {
            let file = argument(0);
            files::include(m, file)
        }
        (atom!("encoding") | atom!("autoloadable"), 1) => Ok(()),
        (name, 1) if declarations::is_declaration(name) => {
            let specs = argument(0);
            declarations::declare(m, name, module, specs)
        }
        _ => {
            let place = load(m).place;
            run_goal(m, module, goal, Role::Directive, Some(place))
        }
    }
}

/// Runs a goal once, and reports its failure or its error.
pub(super) fn run_goal(
    m: &mut Machine,
    module: Atom,
    goal: Cell,
    role: Role,
    place: Option<Source>,
) -> Result<()> {
    let mut query = m.open_query(module, goal, Cell::NIL)?;
    let solved = m.next_solution(&mut query);
    let [goal, _] = m.commit_query(query)?;
    let (role, gets_through) = match role {
        Role::Directive => (
            "directive",
            solved.as_ref().is_err_and(|e| ends_loading(m, e)),
        ),
        Role::Initialization => ("initialization", solved.as_ref().is_err_and(is_signal)),
    };
    match solved {
        Ok(true) => Ok(()),
        Ok(false) => {
            let (module, goal) = m.heap.strip_module(goal, module);
            let goal = m.heap.qualified(module, goal);
            let text = format!("Goal ({role}) failed: {}", messages::quoted(m, goal));
            messages::report_text(m, Kind::Warning, place, &text)
        }
        Err(error) if gets_through => Err(error),
        Err(error) => messages::report_uncaught(m, place, "", &error),
    }
}
