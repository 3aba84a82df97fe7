//! Constraints against brute force.
//!
//! A constraint's test supplies a `Recipe`: a function that draws arguments and returns a goal with
//! an independent check of ground values. `harness` does the rest. `FIDELOG_MODELS=N` checks `N`
//! models in each test, and `FIDELOG_SEED=S` starts from another seed; a failure prints its own.

mod arithmetic;
mod draw;
mod globals;
mod harness;
mod scheduling;

use draw::{Constraint, Draw};

type Recipe = fn(&mut Draw) -> Constraint;

/// A test for each recipe, and one for models that mix them all.
macro_rules! recipes {
    ($($module:ident::$recipe:ident),* $(,)?) => {
        const RECIPES: &[Recipe] = &[$($module::$recipe),*];
        $(
            #[test]
            fn $recipe() {
                harness::check(60, |draw| vec![$module::$recipe(draw)]);
            }
        )*
    };
}

recipes![
    arithmetic::comparison,
    arithmetic::function,
    arithmetic::formula,
    arithmetic::scalar_product,
    arithmetic::chain,
    arithmetic::zcompare,
    globals::all_different,
    globals::all_distinct,
    globals::element,
    globals::tuples_in,
    globals::reified_tuples_in,
    globals::global_cardinality,
    globals::nvalue,
    globals::circuit,
    globals::lex_chain,
    globals::automaton,
    globals::counting_automaton,
    scheduling::serialized,
    scheduling::cumulative,
    scheduling::disjoint2,
];

#[test]
fn whole_models() {
    harness::check(400, |draw| {
        draw.share_variables();
        let count = draw.int(2..=4);
        // Half of all constraints are arithmetic, as in real models.
        let recipe = |draw: &mut Draw| match draw.chance(0.4) {
            true => draw.pick(&RECIPES[..3]),
            false => draw.pick(RECIPES),
        };
        (0..count).map(|_| recipe(draw)(draw)).collect()
    });
}
