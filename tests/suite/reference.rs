//! `docs/builtins.md` lists what there is, and what public programs need is there and tested.
//!
//! `FIDELOG_UPDATE_DOCS=1 cargo test reference` writes the page anew.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use fidelog::{Machine, Value};

use crate::process::project_path;

/// The predicates that a census of 342 public programs for SWI-Prolog found in use.
const NEEDED: &str = "
    use_module/1 initialization/2 table/1 dynamic/1 mode/1 op/3 multifile/1 consult/1
    $/0 $/1 #=/2 #>/2 #=</2 #\\=/2 #>=/2 #</2 ins/2 in/2 labeling/2 label/1 indomain/1 element/3
    all_different/1 sum/3 scalar_product/4 all_distinct/1 chain/2 cumulative/2 tuples_in/2
    global_cardinality/2 circuit/1 serialized/2 automaton/3 automaton/8 global_cardinality/3
    #<==>/2 #\\//2 #==>/2 #/\\/2 #\\/1 #\\/2 transpose/2 fd_sup/2 fd_dom/2 fd_inf/2 fd_size/2
    ,/2 fail/0 ;/2 once/1 ->/2 !/0 call/1 true/0 \\+/1 call/3 forall/2 catch/3 call/2 call/4 call/5
    not/1 setup_call_cleanup/3 =/2 ==/2 \\=/2 \\==/2 compare/3 @</2 @>/2 writeln/1 nl/0 format/2
    write/1 ttyflush/0 print/1 format/1 format/3 with_output_to/2 length/2 sort/2 memberchk/2
    keysort/2 sort/4 msort/2 between/3 is/2 >/2 </2 =:=/2 =</2 =\\=/2 >=/2 succ/2 findall/3 bagof/3
    setof/3 integer/1 var/1 atom/1 nonvar/1 is_list/1 string/1 ground/1 number/1 atomic/1
    atom_codes/2 number_codes/2 atom_number/2 char_code/2 code_type/2 number_chars/2 atom_concat/3
    sub_atom/5 atom_chars/2 downcase_atom/2 name/2 term_to_atom/2 string_codes/2 split_string/4
    atom_string/2 string_chars/2 string_length/2 string_concat/3 number_string/2 term_string/2
    atomics_to_string/2 abolish_all_tables/0 term_variables/2 copy_term/2 copy_term_nat/2 functor/3
    arg/3 =../2 phrase/2 call_dcg/3 phrase/3 statistics/2 set_prolog_stack/2 exists_file/1
    garbage_collect/0 read_term/2 retractall/1 nb_getval/2 nb_setval/2 assertz/1 retract/1 assert/1
    asserta/1 call_residue_vars/2 dif/2 get_attrs/2 flatten/2 member/2 nth1/3 numlist/3 append/3
    same_length/2 sum_list/2 max_list/2 append/2 proper_length/2 reverse/2 nth0/3 min_list/2
    delete/3 permutation/2 last/2 list_to_set/2 select/3 subtract/3 intersection/3 max_member/2
    select/4 sumlist/2 union/3 maplist/2 maplist/3 foldl/4 maplist/4 include/3 exclude/3 maplist/6
    convlist/3 foldl/5 maplist/5 time/1 eos/2 integer/3 blanks/2 nonblanks/3 whites/2 nonblank/3
    digit/3 alpha_to_lower/3 string/3 string_without/4 white/2 xdigit/3 eol/2 blanks_to_nl/2
    phrase_from_file/2 sequence/4 sequence/5 sequence/7 main/0 >>/2 >>/3 >>/4 pairs_keys_values/3
    pairs_values/2 map_list_to_pairs/3 pairs_keys/2 get_assoc/3 list_to_assoc/2 put_assoc/4
    assoc_to_keys/2 empty_assoc/1 gen_assoc/3 assoc_to_values/2 max_assoc/3 min_assoc/3
    aggregate_all/3 aggregate/3 abs/2 read_file_to_string/3 random_between/3 random_permutation/2
    random/3 writef/1 occurrences_of_term/3 list_to_ord_set/2 ord_add_element/3 ord_empty/1
    ord_intersect/3 portray_clause/1 assertion/1";

const INTRODUCTION: &str = "\
# Built-in and library predicates

Every predicate that fidelog has, with the line that `help/1` prints for it. Most libraries load on
first use; `dcg/basics` and a few others need `use_module/1`. A program's own definition wins over
a library's, and over a built-in that is not part of ISO Prolog.

This page is generated from the registration tables in `src/` and the comments in `lib/`, by
`FIDELOG_UPDATE_DOCS=1 cargo test reference`.
";

pub struct Entry {
    pub name: String,
    pub arity: i64,
    usage: String,
    description: String,
    /// `built in`, `library(Name)` or `module Name`.
    pub home: String,
}

/// What `help/1` knows, sorted by name and arity.
pub fn documented() -> Vec<Entry> {
    let mut machine = Machine::new();
    let answer = machine
        .query("'$documented'(Rows)")
        .next()
        .unwrap()
        .unwrap();
    let entry = |row: &Value| {
        let fields = row.as_list().unwrap();
        let text = |at: usize| fields[at].as_str().unwrap().to_owned();
        Entry {
            name: text(0),
            arity: fields[1].as_i64().unwrap(),
            usage: text(2),
            description: text(3),
            home: text(4),
        }
    };
    answer["Rows"]
        .as_list()
        .unwrap()
        .iter()
        .map(entry)
        .collect()
}

fn page(functions: &str) -> String {
    let mut sections: BTreeMap<String, String> = BTreeMap::new();
    for entry in documented() {
        let [usage, description] = [entry.usage, entry.description].map(|t| t.replace('|', "\\|"));
        let row = format!("| `{}` | {description} |\n", usage.trim_end_matches('.'));
        *sections.entry(entry.home).or_default() += &row;
    }
    let mut page = format!("{INTRODUCTION}\n## evaluable functions\n\n`{functions}`\n");
    for (home, rows) in sections {
        page += &format!("\n## {home}\n\n| Predicate | Meaning |\n| --- | --- |\n{rows}");
    }
    page
}

#[test]
fn the_page_is_current() {
    let query = "findall(I, (current_arithmetic_function(F), functor(F, N, A), \
                             atomic_list_concat([N, A], /, I)), _All), \
                 atomic_list_concat(_All, ' ', Text)";
    let functions = Machine::new().query(query).next().unwrap().unwrap();
    let (path, page) = (
        project_path("docs/builtins.md"),
        page(functions["Text"].as_str().unwrap()),
    );
    if env::var_os("FIDELOG_UPDATE_DOCS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    let is_current = fs::read_to_string(path).unwrap() == page;
    assert!(is_current, "run FIDELOG_UPDATE_DOCS=1 cargo test reference");
}

fn is_defined(machine: &mut Machine, home: &str, name: &str, arity: i64) -> bool {
    let goal = match (home.strip_prefix("module "), home.starts_with("library")) {
        (Some(module), _) => format!("predicate_property({module}:Head, defined)"),
        (_, true) => format!("use_module({home}), predicate_property(Head, defined)"),
        _ => "predicate_property(Head, defined)".into(),
    };
    let query = machine.query(&format!("functor(Head, Name, Arity), {goal}"));
    let mut answers = query.bind("Name", Value::atom(name)).bind("Arity", arity);
    answers.next().is_some_and(|answer| answer.is_ok())
}

#[test]
fn what_is_documented_is_defined() {
    let mut machines: BTreeMap<String, Machine> = BTreeMap::new();
    let mut missing = documented();
    missing.retain(|entry| {
        let machine = machines.entry(entry.home.clone()).or_default();
        entry.description.is_empty() || !is_defined(machine, &entry.home, &entry.name, entry.arity)
    });
    let usages: Vec<String> = missing.into_iter().map(|entry| entry.usage).collect();
    assert!(usages.is_empty(), "undefined or undescribed: {usages:?}");
}

fn transcripts_under(folder: &Path) -> String {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let text = |path: std::path::PathBuf| match path.extension() {
        None => transcripts_under(&path),
        Some(extension) if extension == "transcript" => fs::read_to_string(path).unwrap(),
        Some(_) => String::new(),
    };
    paths.map(text).collect()
}

/// Whether `name` occurs in `text` as a whole token.
fn mentions(text: &str, name: &str) -> bool {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_symbol = |c: char| "+-*/\\^<>=~:.?@#&$".contains(c);
    let joins = |c: char| {
        name.starts_with(is_word) && is_word(c) || name.starts_with(is_symbol) && is_symbol(c)
    };
    text.match_indices(name)
        .any(|(at, _)| !text[..at].ends_with(joins) && !text[at + name.len()..].starts_with(joins))
}

#[test]
fn what_public_programs_need_is_documented_and_tested() {
    let (entries, transcripts) = (
        documented(),
        transcripts_under(&project_path("prolog-tests")),
    );
    let (mut undocumented, mut untested) = (Vec::new(), Vec::new());
    for indicator in NEEDED.split_whitespace() {
        let (name, arity) = indicator.rsplit_once('/').unwrap();
        if !entries
            .iter()
            .any(|e| e.name == name && e.arity.to_string() == arity)
        {
            undocumented.push(indicator);
        }
        if !mentions(&transcripts, name) {
            untested.push(indicator);
        }
    }
    assert_eq!((undocumented, untested), (vec![], vec![]));
}
