//! Changing predicates: defining them, adding clauses and erasing clauses.

use std::rc::Rc;

use super::{Definition, End, Origin, PredId};
use crate::engine::compile::Parts;
use crate::engine::{Error, Machine, ModuleClass, Result, Source};
use crate::term::{Atom, Cell, Functor};

/// The built-ins that no program may redefine: those of ISO, and what the compiler runs in place.
const CORE: &str = " ,/2 ;/2 |/2 ->/2 *->/2 :/2 !/0 \\+/1 =/2 \\=/2 ==/2 \\==/2 @</2 @=</2 @>/2 \
    @>=/2 =../2 is/2 =:=/2 =\\=/2 </2 =</2 >/2 >=/2 abolish/1 acyclic_term/1 arg/3 asserta/1 \
    assertz/1 at_end_of_stream/0 at_end_of_stream/1 atom/1 atom_chars/2 atom_codes/2 \
    atom_concat/3 atom_length/2 atomic/1 bagof/3 call/1 call/2 call/3 call/4 call/5 call/6 call/7 \
    call/8 callable/1 catch/3 char_code/2 char_conversion/2 clause/2 close/1 close/2 compare/3 \
    compound/1 copy_term/2 current_char_conversion/2 current_input/1 current_op/3 \
    current_output/1 current_predicate/1 current_prolog_flag/2 discontiguous/1 dynamic/1 fail/0 \
    false/0 findall/3 float/1 flush_output/0 flush_output/1 functor/3 get_byte/1 get_byte/2 \
    get_char/1 get_char/2 get_code/1 get_code/2 ground/1 halt/0 halt/1 initialization/1 integer/1 \
    keysort/2 length/2 multifile/1 nl/0 nl/1 nonvar/1 number/1 number_chars/2 number_codes/2 \
    numbervars/3 once/1 op/3 open/3 open/4 peek_byte/1 peek_byte/2 peek_char/1 peek_char/2 \
    peek_code/1 peek_code/2 phrase/2 phrase/3 predicate_property/2 put_byte/1 put_byte/2 \
    put_char/1 put_char/2 put_code/1 put_code/2 read/1 read/2 read_term/2 read_term/3 repeat/0 \
    retract/1 retractall/1 set_input/1 set_output/1 set_prolog_flag/2 set_stream_position/2 \
    setof/3 sort/2 stream_property/2 sub_atom/5 subsumes_term/2 term_variables/2 throw/1 true/0 \
    unify_with_occurs_check/2 var/1 write/1 write/2 write_canonical/1 write_canonical/2 \
    write_term/2 write_term/3 writeq/1 writeq/2 ";

/// Clauses may take this much memory, or the stack limit if that is more.
const PROGRAM_SPACE: usize = 4 << 30;

impl Machine {
    /// Whether `functor` is a built-in that cannot be redefined.
    pub fn is_core(&self, functor: Functor) -> bool {
        let (name, arity) = (self.heap.atoms.name(functor.name()), functor.arity());
        let listed = format!(" {name}/{arity} ");
        !name.contains(' ') && CORE.contains(&listed)
    }

    pub fn static_procedure_error(&mut self, id: PredId) -> Error {
        let indicator = self.indicator_of(id);
        Error::permission(atom!("modify"), atom!("static_procedure"), indicator)
    }

    /// The entry for a definition of `module`'s own, made defined, with no clauses at first.
    /// It overrides whatever the module imported or inherited.
    pub fn define(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        let id = self.db.entry(module, functor);
        let pred = &self.db[id];
        if pred.is_defined_here() && !pred.is_builtin() {
            return Ok(id);
        }
        let is_users = self.db.class(module) == ModuleClass::User;
        if pred.is_defined_here() || (is_users && self.is_core(functor)) {
            return Err(self.static_procedure_error(id));
        }
        self.db.ensure_module(module);
        self.db[id].origin = Origin::Own;
        self.db[id].settle();
        self.db.forget_links(id);
        Ok(id)
    }

    /// The dynamic predicate that `assertz/1` adds to, made if there is none.
    pub fn dynamic_target(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        let id = self.db.entry(module, functor);
        let source = self.db.source_of(id);
        if self.db[source].dynamic {
            return Ok(source);
        }
        let is_users = self.db.class(self.db[source].module) == ModuleClass::User;
        if self.db[source].clauses.live() > 0 && (source == id || is_users) {
            return Err(self.static_procedure_error(source));
        }
        let id = self.define(module, functor)?;
        self.db[id].dynamic = true;
        Ok(id)
    }

    /// The module and functor of the predicate that a clause belongs to.
    pub fn clause_owner(&self, module: Atom, clause: Cell) -> Result<(Atom, Functor)> {
        let parts = Parts::of(&self.heap, module, clause)?;
        Ok((parts.head_module, parts.head.functor))
    }

    /// Compiles `clause`, read in `module`, and adds it to `id`, which [`Machine::define`] or
    /// [`Machine::dynamic_target`] gave for its owner. Returns the clause's order.
    pub fn add_clause(
        &mut self,
        id: PredId,
        (module, clause): (Atom, Cell),
        end: End,
        source: Option<Source>,
    ) -> Result<i64> {
        self.check_storable(clause)?;
        if self.db.bytes
            > PROGRAM_SPACE
                .min(self.address_space())
                .max(self.memory_limit())
        {
            return Err(Error::resource(atom!("program_space")));
        }
        let parts = Parts::of(&self.heap, module, clause)?;
        if self.db[id].clauses.live() == 0 {
            self.db[id].single_sided = parts.single_sided;
            self.db[id].settle();
        } else if self.db[id].single_sided != parts.single_sided {
            let indicator = self.indicator_of(id);
            return Err(
                Error::permission(atom!("define"), atom!("procedure"), indicator)
                    .because("a predicate cannot mix `:-` clauses and `=>` rules"),
            );
        }
        let mut clause = self.compile(&parts)?;
        // What the collector will need to know which slots are live where.
        self.reserve(clause.ops.len() * clause.slots as usize / 8)?;
        self.db.generation += 1;
        let order = match end {
            End::Front => -(self.db.generation as i64),
            End::Back => self.db.generation as i64,
        };
        (clause.pred, clause.source) = (id, source);
        (clause.born, clause.order) = (self.db.generation, order);
        self.db.bytes += clause.bytes();
        let arity = self.db[id].functor.arity();
        self.db[id].clauses.add(Rc::new(clause), arity, end);
        Ok(order)
    }

    /// Refuses a term that is cyclic, or whose shared subterms written out would not fit in memory.
    pub fn check_storable(&self, term: Cell) -> Result<()> {
        if self.heap.is_smaller_than(term, 1 << 12) {
            Ok(())
        } else if self.heap.is_cyclic(term) {
            Err(Error::representation(atom!("acyclic_term")))
        } else if self.heap.is_smaller_than(term, self.memory_limit() / 32) {
            Ok(())
        } else {
            Err(self.out_of_memory())
        }
    }

    /// Erases a clause, if it is alive. Calls that began before still see it.
    pub fn erase(&mut self, id: PredId, order: i64) {
        let db = &mut self.db;
        let clauses = &mut db.preds[id.index()].clauses;
        let readers = clauses.readers(id, &self.choices.stack);
        db.generation += 1;
        if let Some(clause) = clauses.erase(order, db.generation, readers) {
            db.bytes -= clause.bytes();
            if clause.rule.is_some() {
                db.graveyard_bytes += clause.bytes();
                db.graveyard.push(clause);
            }
        }
    }

    /// Erases the clauses whose source `doomed` accepts.
    pub fn erase_where(&mut self, id: PredId, doomed: impl Fn(Option<Source>) -> bool) {
        let clauses = self.db[id].clauses.iter().filter(|c| doomed(c.source));
        let orders: Vec<i64> = clauses.map(|clause| clause.order).collect();
        orders.into_iter().for_each(|order| self.erase(id, order));
    }

    /// Erases the clauses and declarations of a predicate that has them, so that it is unknown.
    pub fn undefine(&mut self, id: PredId) {
        if self.db[id].is_defined_here() && !self.db[id].is_builtin() {
            self.erase_where(id, |_| true);
            let pred = &mut self.db[id];
            (pred.dynamic, pred.multifile, pred.discontiguous) = (false, false, false);
            (pred.meta_positions, pred.meta_spec, pred.wrapper) = (0, None, None);
            pred.definition = Definition::Unknown;
            self.db.forget_links(id);
        }
    }
}
