//! A formula's value on every subset of some points.
//!
//! A subset is a number with a bit for each point. Each term of a subset is that of a smaller
//! subset joined with one more member, so a table of them fills in by doubling. The rest of the
//! formula then runs over whole blocks of subsets, in plain loops that the compiler vectorises.

use super::program::{Node, Program, Values, variables};
use crate::expression::{Binary, Unary};
use crate::geometry::with_simd;
use crate::influence::Member;
use std::cell::RefCell;

/// The subsets of a block differ only in this many low bits. Its few arrays then stay in the cache.
const LOW_BITS: usize = 8;
const LANES: usize = 8;
/// Between these, a sum of two squares neither overflows nor loses digits.
const PLAIN_LENGTHS: std::ops::Range<f64> = 1e-150..1e150;
/// How many results of slow functions are remembered.
const REMEMBERED: usize = 64;

/// The subset with the greatest value, or else the first whose value is no influence.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Winner {
    pub subset: u32,
    pub value: f64,
}

pub(super) fn is_influence(value: f64) -> bool {
    (0.0..f64::INFINITY).contains(&value)
}

pub(super) fn members_of<T: Copy>(subset: u32, all: &[T]) -> Vec<T> {
    (0..all.len()).filter(|bit| subset >> bit & 1 == 1).map(|bit| all[bit]).collect()
}

/// Kept from query to query, so that none allocates.
#[derive(Default)]
struct Scratch {
    steps: Vec<Instruction>,
    /// For each term, and then for the count: its values for the low bits, and for the high ones.
    tables: Vec<f64>,
    /// The operands that wait, a block each.
    stack: Vec<f64>,
}

thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());

/// For a stack machine.
#[derive(Clone, Copy)]
enum Instruction {
    Number(f64),
    Table(usize),
    Unary(Unary),
    Power(i32),
    Binary(Binary),
}

/// Returns how high the stack gets.
fn flatten(node: &Node, term_count: usize, steps: &mut Vec<Instruction>) -> usize {
    let (step, height) = match node {
        Node::Number(value) => (Instruction::Number(*value), 1),
        Node::Term(index) => (Instruction::Table(*index), 1),
        Node::Count => (Instruction::Table(term_count), 1),
        Node::Variable(_) => unreachable!("a member's names are only inside terms"),
        Node::Unary(operation, node) => {
            (Instruction::Unary(*operation), flatten(node, term_count, steps))
        }
        Node::Power(node, power) => (Instruction::Power(*power), flatten(node, term_count, steps)),
        Node::Binary(operation, pair) => {
            let left = flatten(&pair[0], term_count, steps);
            (Instruction::Binary(*operation), left.max(1 + flatten(&pair[1], term_count, steps)))
        }
    };
    steps.push(step);
    height
}

/// Runs `$body` with `$known` as a constant for each listed variant, so that its loop has no branch.
macro_rules! for_each_variant {
    ($value:expr, $kind:ident, [$($variant:ident),*], $known:ident => $body:expr, $otherwise:expr) => {
        match $value {
            $($kind::$variant => {
                let $known = $kind::$variant;
                $body
            })*
            _ => $otherwise,
        }
    };
}

/// `joined[i]` becomes `values[i]` joined with `other`.
#[inline(always)]
fn join(operation: Binary, values: &[f64], other: f64, joined: &mut [f64]) {
    let pairs = joined.iter_mut().zip(values);
    for_each_variant!(operation, Binary, [Add, Min, Max],
        known => pairs.for_each(|(joined, &value)| *joined = known.apply(value, other)),
        unreachable!("a term is a sum, a min or a max"))
}

/// Fills `table` for every subset of as many members as its length has room for.
#[inline(always)]
fn fill_by_doubling(operation: Binary, of_member: impl Fn(usize) -> f64, table: &mut [f64]) {
    table[0] = match operation {
        Binary::Min => f64::INFINITY,
        Binary::Max => f64::NEG_INFINITY,
        _ => 0.0,
    };
    for member in 0..table.len().ilog2() as usize {
        let (without, with) = table.split_at_mut(1 << member);
        join(operation, without, of_member(member), with);
    }
}

/// A min, a max or a sum of equal weights has few distinct values, so a slow function of one is
/// mostly looked up.
#[inline(always)]
fn remembering(values: &mut [f64], others: &[f64], slow: impl Fn(f64, f64) -> f64) {
    let mut known = [None; REMEMBERED];
    for (value, &other) in values.iter_mut().zip(others) {
        let key = (value.to_bits(), other.to_bits());
        let hash = (key.0 ^ key.1.rotate_left(17)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = &mut known[(hash >> (64 - REMEMBERED.ilog2())) as usize];
        *value = match *slot {
            Some((old, result)) if old == key => result,
            _ => slot.insert((key, slow(*value, other))).1,
        };
    }
}

#[inline(always)]
fn hypot(values: &mut [f64], others: &[f64], spare: &mut [f64]) {
    let mut are_plain = true;
    for ((length, a), b) in spare.iter_mut().zip(&*values).zip(others) {
        *length = (a * a + b * b).sqrt();
        are_plain &= (*length >= PLAIN_LENGTHS.start) & (*length < PLAIN_LENGTHS.end);
    }
    match are_plain {
        true => values.copy_from_slice(spare),
        false => values.iter_mut().zip(others).for_each(|(a, b)| *a = a.hypot(*b)),
    }
}

#[inline(always)]
fn raise(values: &mut [f64], power: i32, base: &mut [f64]) {
    let Some(top) = power.unsigned_abs().checked_ilog2() else { return values.fill(1.0) };
    base.copy_from_slice(values);
    for bit in (0..top).rev() {
        values.iter_mut().for_each(|value| *value *= *value);
        if power.unsigned_abs() >> bit & 1 == 1 {
            values.iter_mut().zip(&*base).for_each(|(value, base)| *value *= base);
        }
    }
    if power < 0 {
        values.iter_mut().for_each(|value| *value = 1.0 / *value);
    }
}

impl Program {
    /// Gives `take` the values of each block, with the subset that it starts at, until it says
    /// false. The empty subset has the value of the next one.
    #[inline(always)]
    fn by_blocks<const D: usize>(
        &self,
        points: &[Member<D>],
        Scratch { steps, tables, stack }: &mut Scratch,
        mut take: impl FnMut(u32, &[f64]) -> bool,
    ) {
        let low_bits = points.len().min(LOW_BITS);
        let (width, blocks) = (1 << low_bits, 1 << (points.len() - low_bits));
        steps.clear();
        let height = flatten(&self.root, self.terms.len(), steps);
        stack.resize((height + 1) * width, 0.0);
        tables.resize((self.terms.len() + 1) * (width + blocks), 0.0);
        let operation = |index: usize| self.terms.get(index).map_or(Binary::Add, |it| it.operation);
        for (index, table) in tables.chunks_exact_mut(width + blocks).enumerate() {
            let of_member = |member: usize| {
                let values = Values { variables: &variables(&points[member]), ..Values::default() };
                self.terms.get(index).map_or(1.0, |term| term.of_member.value(values))
            };
            let (low, high) = table.split_at_mut(width);
            fill_by_doubling(operation(index), of_member, low);
            fill_by_doubling(operation(index), |member| of_member(low_bits + member), high);
        }
        let (spare, stack) = stack.split_at_mut(width);
        for block in 0..blocks {
            let mut end = 0;
            for &step in steps.iter() {
                end += if matches!(step, Instruction::Number(_) | Instruction::Table(_)) {
                    width
                } else {
                    0
                };
                let (below, top) = stack[..end].split_at_mut(end - width);
                match step {
                    Instruction::Number(value) => top.fill(value),
                    Instruction::Table(index) => {
                        let (low, high) = tables[index * (width + blocks)..].split_at(width);
                        join(operation(index), low, high[block], top);
                        top[0] = top[usize::from(block == 0)];
                    }
                    Instruction::Power(power) => raise(top, power, spare),
                    Instruction::Unary(unary) => {
                        for_each_variant!(unary, Unary, [Negate, Not, Sqrt, Abs],
                        known => top.iter_mut().for_each(|value| *value = known.apply(*value)),
                        remembering(top, &[0.0; 1 << LOW_BITS], |value, _| unary.apply(value)))
                    }
                    Instruction::Binary(binary) => {
                        end -= width;
                        let left = &mut below[end - width..];
                        let pairs = left.iter_mut().zip(&*top);
                        match binary {
                            Binary::Hypot => hypot(left, top, spare),
                            Binary::Power => remembering(left, top, f64::powf),
                            _ => {
                                for_each_variant!(binary, Binary, [Add, Subtract, Multiply, Divide, Min, Max],
                                known => pairs.for_each(|(a, &b)| *a = known.apply(*a, b)),
                                pairs.for_each(|(a, &b)| *a = binary.apply(*a, b)))
                            }
                        }
                    }
                }
            }
            if !take((block * width) as u32, &stack[..width]) {
                return;
            }
        }
    }

    /// As [`Self::by_blocks`], for any formula.
    #[inline(always)]
    fn each_subset<const D: usize>(
        &self,
        points: &[Member<D>],
        mut take: impl FnMut(u32, &[f64]) -> bool,
    ) {
        if self.terms.iter().any(|term| term.of_member.depends_on_cluster()) {
            // Such a term cannot be built up from that of a smaller subset.
            let value = |subset: u32| self.value(&members_of(subset, points));
            (1..1 << points.len()).all(|subset| take(subset, &[value(subset)]));
        } else {
            let mut scratch = SCRATCH.take();
            self.by_blocks(points, &mut scratch, take);
            SCRATCH.set(scratch);
        }
    }

    /// Of equal subsets the first wins, so no member is in it for nothing.
    pub fn winner<const D: usize>(&self, points: &[Member<D>]) -> Winner {
        let mut winner = Winner { subset: 1, value: -1.0 };
        with_simd!(_simd => self.each_subset(points, #[inline(always)] |first, values| {
            let (mut greatest, mut are_sound) = ([-1.0; LANES], true);
            let (chunks, rest) = values.as_chunks::<LANES>();
            for chunk in chunks {
                greatest = std::array::from_fn(|lane| crate::geometry::larger(chunk[lane], greatest[lane]));
            }
            values.iter().for_each(|&value| are_sound &= is_influence(value));
            let best = greatest.iter().chain(rest).copied().fold(-1.0, f64::max);
            let found = match are_sound {
                true if best <= winner.value => None,
                true => values.iter().position(|&value| value == best),
                false => values.iter().position(|&value| !is_influence(value)),
            };
            if let Some(lane) = found {
                winner = Winner { subset: (first + lane as u32).max(1), value: values[lane] };
            }
            are_sound
        }));
        winner
    }

    /// The `count` best subsets, the best first.
    pub fn ranking<const D: usize>(&self, points: &[Member<D>], count: usize) -> Vec<Winner> {
        let mut all = Vec::new();
        self.each_subset(points, |first, values| {
            all.extend((first..).zip(values).map(|(subset, &value)| Winner { subset, value }));
            true
        });
        all.retain(|found| found.subset > 0 && is_influence(found.value));
        all.sort_by(|a, b| b.value.total_cmp(&a.value));
        all.truncate(count);
        all
    }
}
