//! What fidelog leaves out on purpose, so that asking for it gets a message that says so.
//!
//! `docs/compatibility.md` lists the same features.

/// A feature, the libraries or folders that would give it, and how its predicates' names begin.
type Feature = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
const FEATURES: &[Feature] = &[
    ("dicts", "dicts", "get_dict put_dict del_dict b_set_dict nb_set_dict dict_pairs dict_create dict_keys dict_size"),
    ("threads", "thread_pool threadutil", "thread_ message_queue_ mutex_ first_solution"),
    ("engines", "", "engine_create engine_next engine_yield engine_post"),
    ("sockets", "socket ssl redis", "tcp_ udp_"),
    ("HTTP and JSON", "http json uri pengines", "http_ json_read json_write atom_json_ reply_json"),
    ("foreign code", "shlib pcre process odbc jpl pce crypto sgml", "use_foreign_library load_foreign_ open_shared_object process_create re_match re_replace re_compile"),
    ("CHR", "chr", "chr_ find_chr_constraint"),
    ("constraints over reals or rationals", "clpr clpq simplex", "{}"),
    ("library(clpb)", "clpb", ""),
];

fn message(is_asked_for: impl Fn(&Feature) -> bool) -> Option<String> {
    let (feature, ..) = FEATURES.iter().find(|feature| is_asked_for(feature))?;
    Some(format!("fidelog does not support {feature}"))
}

/// Why there is no library at this path, such as `http/http_server`.
pub(super) fn library(path: &str) -> Option<String> {
    let is_on_path = |name| path.split('/').any(|part| part == name);
    message(|(_, libraries, _)| libraries.split_whitespace().any(is_on_path))
}

/// Why there is no predicate of this name.
pub(super) fn predicate(name: &str) -> Option<String> {
    let begins_name = |start| name.starts_with(start);
    message(|(_, _, starts)| starts.split_whitespace().any(begins_name))
}
