//! Sets of small indices as words: index `i` is bit `i % 64` of word `i / 64`.

/// The most words that a filter spends on a bit matrix. Beyond, it leaves the work to a weaker one.
pub const MOST_MATRIX_WORDS: usize = 1 << 24;

/// The indices in one word, ascending.
#[inline(always)]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(index)
    })
}

/// The indices in a set, ascending.
#[inline]
pub fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    (set.iter().enumerate()).flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
}

#[inline(always)]
pub fn has(set: &[u64], index: usize) -> bool {
    set[index / 64] >> (index % 64) & 1 == 1
}

#[inline(always)]
pub fn insert(set: &mut [u64], index: usize) {
    set[index / 64] |= 1 << (index % 64);
}

#[inline(always)]
pub fn remove(set: &mut [u64], index: usize) {
    set[index / 64] &= !(1 << (index % 64));
}

#[inline(always)]
pub fn add_all(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word |= other;
    }
}

/// The least index in the set whose words are `word(0)`, ..., `word(width - 1)`.
#[inline(always)]
pub fn first(width: usize, word: impl Fn(usize) -> u64) -> Option<usize> {
    (0..width).find_map(|at| ones(word(at)).next().map(|bit| at * 64 + bit))
}

/// Makes `set` an empty set of `width` words.
#[inline(always)]
pub fn reset(set: &mut Vec<u64>, width: usize) {
    set.clear();
    set.resize(width, 0);
}

/// The set of `0..count`.
pub fn full(count: usize) -> Vec<u64> {
    let mut set = vec![u64::MAX; count / 64];
    if !count.is_multiple_of(64) {
        set.push((1 << (count % 64)) - 1);
    }
    set
}
