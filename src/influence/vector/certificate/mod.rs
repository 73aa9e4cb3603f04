//! The vector model's stop rule.
//!
//! A box folds its far sources into tables, keeps the near ones in a list, and then tries two
//! proofs: that one point dominates, and that one half-plane holds up at the corners.

mod corner_test;
mod folding;
mod narration;
mod probe;

use super::source::{Entry, Source, Term};
use super::tables::{Tables, greatest};
use super::{Vector, total_over_best};
use crate::geometry::{Frame, HalfSpace, Point, larger, length_squared, with_simd};
use crate::influence::certificate::{Certificate, Visit};
use crate::influence::{Cluster, Notes, ROUNDING, Shape};
use crate::trees::{KdNodeId, SiteId};
use fearless_simd::Simd;

/// Within a half side of the box, a pull bends too much to be blended from the corners.
const CLOSE: f64 = 1.0;

/// Pulls are in the frame's units.
#[derive(Clone, Default)]
pub(in crate::influence) struct State<const D: usize> {
    frame: Frame<D>,
    list: Vec<Entry>,
    tables: Tables,
    /// The widest gap between the tables.
    slack: f64,
    /// The least that the sizes of the folded pulls add up to.
    folded_total: f64,
    /// Fmax is at least this everywhere in the box.
    floor: f64,
}

#[derive(Default)]
pub(in crate::influence) struct Scratch<const D: usize> {
    pending: Vec<Entry>,
    /// One for each entry of the list.
    near: Vec<Source<D>>,
    terms: Vec<Term<D>>,
    exact: Vec<Point<D>>,
    /// For each near term, whether it is wholly in the cluster being tried.
    is_member: Vec<bool>,
    trial: Tables,
}

/// The work on one box, or on one query point.
struct Trial<'a, S, const D: usize> {
    simd: S,
    model: &'a Vector<D>,
    frame: Frame<D>,
    parent: &'a State<D>,
    state: &'a mut State<D>,
    scratch: &'a mut Scratch<D>,
    opened: usize,
    folded: usize,
}

/// The proof that was tried last, with the ratio that it reached.
#[derive(Clone, Copy)]
enum Attempt {
    Crowded { close: usize },
    Domination { source: usize, pull: f64, rest: f64, ratio: f64 },
    HalfPlane { direction: usize, pull: f64, ratio: f64 },
}

impl<const D: usize> Certificate<D> for Vector<D> {
    type State = State<D>;
    type Scratch = Scratch<D>;

    fn start(&self, frame: Frame<D>) -> State<D> {
        let tables = Tables::zeros(1 << D, self.directions.count());
        State { frame, list: vec![Entry::Node(KdNodeId::ROOT)], tables, ..State::default() }
    }

    fn examine(&self, at: Visit<'_, Self, D>, notes: Option<&mut Notes<D>>) -> Option<Cluster<D>> {
        with_simd!(simd => Trial::new(simd, self, at).examine(notes))
    }

    /// Two points within a half side of a box leave neither proof anything to work with.
    fn surely_splits(&self, parent: &State<D>, frame: &Frame<D>) -> bool {
        let kd = self.kd();
        let never_ignored =
            parent.floor * self.falloff.of(parent.frame.scale / frame.scale) * self.epsilon;
        let is_close = |site: SiteId| {
            let gap = frame.local(kd.position(site)).map(|along| larger(along.abs() - 1.0, 0.0));
            length_squared(gap) < 0.99 / (CLOSE * CLOSE) && kd.weight(site) > never_ignored
        };
        let sites = parent.list.iter().map(|entry| match *entry {
            Entry::Site(site) => usize::from(is_close(site)),
            Entry::Node(node) => {
                let node = kd.node(node);
                let is_near =
                    node.bounds.gap_to(frame.centre).iter().all(|gap| gap * frame.scale < 2.0);
                if is_near {
                    node.sites().take(16).filter(|&site| is_close(site)).count()
                } else {
                    0
                }
            }
        });
        sites.sum::<usize>() >= 2
    }

    fn probe(&self, at: Visit<'_, Self, D>) -> Option<Cluster<D>> {
        with_simd!(simd => Trial::new(simd, self, at).probe())
    }
}

impl<'a, S: Simd, const D: usize> Trial<'a, S, D> {
    #[inline(always)]
    fn new(simd: S, model: &'a Vector<D>, at: Visit<'a, Vector<D>, D>) -> Self {
        let Visit { frame, parent, state, scratch } = at;
        Self { simd, model, frame, parent, state, scratch, opened: 0, folded: 0 }
    }

    #[inline(always)]
    fn examine(mut self, notes: Option<&mut Notes<D>>) -> Option<Cluster<D>> {
        self.fold();
        let attempt = self.attempt();
        if let Some(notes) = notes {
            self.narrate(attempt, notes);
        }
        match attempt {
            Attempt::Domination { source, pull, ratio, .. } if self.passes(ratio) => {
                self.alone(self.state.list[source], pull, ratio)
            }
            Attempt::HalfPlane { direction, pull, ratio } if self.passes(ratio) => {
                Some(self.side(direction, pull, ratio))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn attempt(&mut self) -> Attempt {
        let near = &self.scratch.near;
        let (mut close, mut total, mut strongest) = (0, self.state.folded_total, (0, 0.0, 0.0));
        for (index, source) in near.iter().enumerate() {
            let least = source.least;
            close += usize::from(source.nearness > CLOSE);
            total += least;
            if source.most > strongest.1 {
                strongest = (index, source.most, least);
            }
        }
        self.state.floor = larger(self.state.floor, total / total_over_best::<D>());
        let (source, _, pull) = strongest;
        let lone = near.get(source).filter(|_| matches!(self.state.list[source], Entry::Site(_)));
        if lone.is_some() {
            self.state.floor = larger(self.state.floor, pull);
        }
        if close > usize::from(lone.is_some_and(|source| source.nearness > CLOSE)) {
            return Attempt::Crowded { close };
        }
        if lone.is_some() {
            let rest = (total - pull) / total_over_best::<D>();
            let attempt = self.domination(source, pull, rest);
            if close > 0
                || matches!(attempt, Attempt::Domination { ratio, .. } if self.passes(ratio))
            {
                return attempt;
            }
        }
        self.corner_test()
    }

    /// One point's least pull against the most that all the others can add. They add at least
    /// `rest`, which settles most cases at once.
    #[inline(always)]
    fn domination(&mut self, source: usize, pull: f64, mut rest: f64) -> Attempt {
        if self.passes(pull / (pull + rest)) {
            let Scratch { near, terms, trial, .. } = &mut *self.scratch;
            terms.clear();
            for (_, other) in near.iter().enumerate().filter(|(index, _)| *index != source) {
                terms.push(Term::new(self.simd, other, 1.0, self.model.falloff));
            }
            trial.copy(&self.state.tables);
            trial.add(self.simd, &self.model.directions, terms, 1.0);
            rest = greatest(self.simd, &trial.upper) / self.model.directions.cover;
        }
        Attempt::Domination { source, pull, rest, ratio: pull / (pull + rest) }
    }

    #[inline(always)]
    fn passes(&self, ratio: f64) -> bool {
        ratio * (1.0 - ROUNDING) >= 1.0 - self.model.epsilon
    }

    #[inline(always)]
    fn cluster(
        &self,
        shape: Shape<D>,
        aggregate: crate::points::Aggregate<D>,
        pull: f64,
        ratio: f64,
    ) -> Cluster<D> {
        let influence = self.model.influence_in(pull, 1.0 / self.frame.scale);
        Cluster { shape, aggregate, guarantee: ratio.min(1.0) * (1.0 - ROUNDING), influence }
    }

    #[inline(always)]
    fn alone(&self, entry: Entry, pull: f64, ratio: f64) -> Option<Cluster<D>> {
        let Entry::Site(site) = entry else { return None };
        Some(self.cluster(Shape::Site(site), self.model.kd().aggregate(site), pull, ratio))
    }

    #[inline(always)]
    fn half_space(&self, direction: usize) -> HalfSpace<D> {
        HalfSpace { through: self.frame.centre, normal: self.model.directions.get(direction) }
    }

    #[inline(always)]
    fn side(&self, direction: usize, pull: f64, ratio: f64) -> Cluster<D> {
        let side = self.half_space(direction);
        self.cluster(
            Shape::HalfSpace(side),
            self.model.aggregate_facing(direction, &side),
            pull,
            ratio,
        )
    }

    /// Puts a node's children, or a leaf's points, back among the entries still to be seen.
    #[inline(always)]
    fn open(&mut self, node: KdNodeId) {
        let kd = self.model.kd();
        self.opened += 1;
        if kd.is_leaf(node) {
            self.scratch.pending.extend(kd.node(node).sites().map(Entry::Site));
        } else {
            self.scratch.pending.extend(node.children().map(Entry::Node));
        }
    }
}
