//! The machine's random numbers: the Mersenne Twister (Matsumoto and Nishimura, 1998), seeded and
//! drawn from in the way of GMP, so that a seed gives the numbers that it gives in SWI-Prolog.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;
use rand::rngs::SmallRng;
use rand::{RngCore, SeedableRng};

use super::float::rounded;
use super::integer::positive;
use crate::engine::{Machine, Result, State};
use crate::term::{Functor, Number};

const WORDS: usize = 624;
/// How many words are dropped after seeding.
const WARM_UP: usize = 1376;
const PERIOD_BITS: u64 = 19937;

pub struct Random {
    words: [u32; WORDS],
    /// The next word to hand out.
    position: usize,
}

impl State for Random {}

impl Default for Random {
    /// Seeded by the operating system.
    fn default() -> Random {
        let mut source = SmallRng::from_os_rng();
        Random {
            words: std::array::from_fn(|_| source.next_u32()),
            position: WORDS,
        }
    }
}

/// A fixed power of `seed`, modulo 2^19937 - 20023. Folding the high bits down is many times
/// quicker than dividing.
fn scramble(seed: &BigInt) -> BigInt {
    const EXPONENT: u32 = 0x4011_8124;
    let fold = |mut n: BigInt| {
        while n.bits() > PERIOD_BITS {
            let high = &n >> PERIOD_BITS;
            n = n - (&high << PERIOD_BITS) + high * 20023;
        }
        n
    };
    (0..EXPONENT.ilog2())
        .rev()
        .fold(seed.clone(), |power, bit| match EXPONENT >> bit & 1 {
            0 => fold(&power * &power),
            _ => fold(&power * &power * seed),
        })
}

impl Random {
    pub fn seeded(seed: &BigInt) -> Random {
        let period = BigInt::one() << PERIOD_BITS;
        let seed: BigInt = seed.mod_floor(&(period - 20027)) + 2;
        let mut mixed = scramble(&seed);
        let mut random = Random {
            words: [0; WORDS],
            position: WORDS,
        };
        random.words[0] = u32::from(mixed.bit(PERIOD_BITS - 1)) << 31;
        mixed.set_bit(PERIOD_BITS - 1, false);
        for (word, digit) in random.words[1..].iter_mut().zip(mixed.iter_u32_digits()) {
            *word = digit;
        }
        for _ in 0..WARM_UP {
            random.word();
        }
        random
    }

    /// The whole state as one integer.
    pub fn state(&self) -> BigInt {
        let digits = [&self.words[..], &[self.position as u32, 1]].concat();
        BigUint::new(digits).into()
    }

    /// The inverse of [`Random::state`].
    pub fn from_state(state: &BigInt) -> Option<Random> {
        let (_, digits) = state.to_u32_digits();
        let (words, &[position, 1]) = digits.split_first_chunk::<WORDS>()? else {
            return None;
        };
        // A state of zeros would give nothing else.
        words[1..].iter().any(|&word| word != 0).then_some(Random {
            words: *words,
            position: position as usize,
        })
    }

    fn word(&mut self) -> u32 {
        if self.position >= WORDS {
            for at in 0..WORDS {
                let joined = self.words[at] & 1 << 31 | self.words[(at + 1) % WORDS] & !(1 << 31);
                let twist = (joined & 1) * 0x9908_b0df;
                self.words[at] = self.words[(at + 397) % WORDS] ^ joined >> 1 ^ twist;
            }
            self.position = 0;
        }
        let mut word = self.words[self.position];
        self.position += 1;
        word ^= word >> 11;
        word ^= word << 7 & 0x9d2c_5680;
        word ^= word << 15 & 0xefc6_0000;
        word ^ word >> 18
    }

    /// Up to 64 random bits.
    fn bits(&mut self, count: u32) -> u64 {
        let words = (0..count.div_ceil(32)).map(|at| u64::from(self.word()) << (32 * at));
        words.sum::<u64>() & u64::MAX.unbounded_shr(64 - count)
    }

    /// A number in `0..limit`, which must not be empty.
    pub fn below(&mut self, limit: u64) -> u64 {
        loop {
            let drawn = self.bits(64 - (limit - 1).leading_zeros());
            if drawn < limit {
                return drawn;
            }
        }
    }

    pub fn below_big(&mut self, limit: &BigInt) -> BigInt {
        let count = (limit - 1u32).bits();
        loop {
            let widths = (0..count).step_by(32).map(|at| (count - at).min(32));
            let digits = widths.map(|width| self.bits(width as u32) as u32);
            let drawn = BigInt::from(BigUint::new(digits.collect()));
            if drawn < *limit {
                return drawn;
            }
        }
    }

    /// A float strictly between 0 and 1.
    pub fn fraction(&mut self) -> f64 {
        let bits = self.bits(64).max(1);
        // Cut to the precision of a float, as rounding could give 1.
        let excess = 11u32.saturating_sub(bits.leading_zeros());
        (bits >> excess << excess) as f64 / 2f64.powi(64)
    }
}

/// The function `random/1`.
pub fn random(m: &mut Machine, limit: Number) -> Result<Number> {
    let generator = m.state::<Random>();
    match limit {
        Number::Int(limit @ 1..) => Ok(Number::Int(generator.below(limit as u64) as i64)),
        Number::Float(real) if real.fract() == 0.0 => random(m, rounded(limit, f64::trunc)),
        _ => {
            let limit = positive(limit, Functor::new(atom!("random"), 1))?;
            Ok(generator.below_big(&limit).into())
        }
    }
}
