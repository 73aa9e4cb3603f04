//! The vector model's stop rule.
//!
//! A box sums its far sources into tables, keeps the near ones in a list, and then tries two
//! proofs: that one point dominates, and that one half-plane holds up at the corners.

mod corner_test;
mod far_field;
mod notes;
mod probe;

use super::source::{Entry, PullSource, Term};
use super::tables::{Tables, greatest};
use super::{Vector, total_over_best};
use crate::geometry::{Frame, HalfSpace, Point, larger, length_squared, with_simd};
use crate::influence::certificate::{BoxContext, Certificate};
use crate::influence::{Cluster, Locus, Notes, ROUNDING};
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
    /// The least that the sizes of the far pulls add up to.
    far_total: f64,
    /// Fmax is at least this everywhere in the box.
    lower_bound: f64,
}

#[derive(Default)]
pub(in crate::influence) struct Scratch<const D: usize> {
    pending: Vec<Entry>,
    /// One for each entry of the list.
    near: Vec<PullSource<D>>,
    terms: Vec<Term<D>>,
    exact: Vec<Point<D>>,
    /// For each near term, whether it is wholly in the cluster being tried.
    is_member: Vec<bool>,
    /// The box's tables with near sources added, for one proof.
    trial_tables: Tables,
}

/// The work on one box, or on one query point.
struct BoxCheck<'a, S, const D: usize> {
    simd: S,
    model: &'a Vector<D>,
    frame: Frame<D>,
    parent: &'a State<D>,
    state: &'a mut State<D>,
    scratch: &'a mut Scratch<D>,
    /// How many nodes were opened, and how many sources went into the tables, for the notes.
    opened_count: usize,
    far_count: usize,
}

/// The proof that was tried last, with the ratio that it reached.
#[derive(Clone, Copy)]
enum Attempt {
    /// Neither proof applies, because of this many sources in or beside the box.
    TooClose { close: usize },
    /// One point's pull, against the most that the rest can add.
    Domination { source: usize, pull: f64, rest: f64, ratio: f64 },
    /// The corner test.
    HalfPlane { direction: usize, pull: f64, ratio: f64 },
}

impl<const D: usize> Certificate<D> for Vector<D> {
    type State = State<D>;
    type Scratch = Scratch<D>;

    fn start(&self, frame: Frame<D>) -> State<D> {
        let tables = Tables::zeros(1 << D, self.directions.count());
        State { frame, list: vec![Entry::Node(KdNodeId::ROOT)], tables, ..State::default() }
    }

    fn examine(
        &self,
        at: BoxContext<'_, Self, D>,
        notes: Option<&mut Notes<D>>,
    ) -> Option<Cluster<D>> {
        with_simd!(simd => BoxCheck::new(simd, self, at).examine(notes))
    }

    /// Two points within a half side of a box leave neither proof anything to work with.
    fn surely_splits(&self, parent: &State<D>, frame: &Frame<D>) -> bool {
        let kd = self.kd();
        // A heavier point is never summed into the tables as negligible.
        let never_ignored =
            parent.lower_bound * self.falloff.of(parent.frame.scale / frame.scale) * self.epsilon;
        let is_close = |site: SiteId| {
            let gap = frame.local(kd.position(site)).map(|along| larger(along.abs() - 1.0, 0.0));
            // A little inside the limit, so that rounding cannot make `examine` disagree.
            length_squared(gap) < 0.99 / (CLOSE * CLOSE) && kd.weight(site) > never_ignored
        };
        let sites = parent.list.iter().map(|entry| match *entry {
            Entry::Site(site) => usize::from(is_close(site)),
            Entry::Node(node) => {
                let node = kd.node(node);
                let is_near =
                    node.bounds.gap_to(frame.centre).iter().all(|gap| gap * frame.scale < 2.0);
                // Only two are needed, so a large node is not read to its end.
                if is_near {
                    node.sites().take(16).filter(|&site| is_close(site)).count()
                } else {
                    0
                }
            }
        });
        sites.sum::<usize>() >= 2
    }

    fn probe(&self, at: BoxContext<'_, Self, D>) -> Option<Cluster<D>> {
        with_simd!(simd => BoxCheck::new(simd, self, at).probe())
    }
}

impl<'a, S: Simd, const D: usize> BoxCheck<'a, S, D> {
    #[inline(always)]
    fn new(simd: S, model: &'a Vector<D>, at: BoxContext<'a, Vector<D>, D>) -> Self {
        let BoxContext { frame, parent, state, scratch } = at;
        Self { simd, model, frame, parent, state, scratch, opened_count: 0, far_count: 0 }
    }

    #[inline(always)]
    fn examine(mut self, notes: Option<&mut Notes<D>>) -> Option<Cluster<D>> {
        self.sum_far_field();
        let attempt = self.attempt();
        if let Some(notes) = notes {
            self.write_notes(attempt, notes);
        }
        match attempt {
            Attempt::Domination { source, pull, ratio, .. } if self.passes(ratio) => {
                self.single_point(self.state.list[source], pull, ratio)
            }
            Attempt::HalfPlane { direction, pull, ratio } if self.passes(ratio) => {
                Some(self.half_space_cluster(direction, pull, ratio))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn attempt(&mut self) -> Attempt {
        let near = &self.scratch.near;
        let (mut close, mut total, mut strongest) = (0, self.state.far_total, 0);
        let (mut max_pull, mut pull) = (0.0, 0.0);
        for (index, source) in near.iter().enumerate() {
            close += usize::from(source.inverse_distance > CLOSE);
            total += source.min_pull;
            if source.max_pull > max_pull {
                (strongest, max_pull, pull) = (index, source.max_pull, source.min_pull);
            }
        }
        self.state.lower_bound = larger(self.state.lower_bound, total / total_over_best::<D>());
        let lone =
            near.get(strongest).filter(|_| matches!(self.state.list[strongest], Entry::Site(_)));
        if lone.is_some() {
            self.state.lower_bound = larger(self.state.lower_bound, pull);
        }
        if close > usize::from(lone.is_some_and(|source| source.inverse_distance > CLOSE)) {
            return Attempt::TooClose { close };
        }
        if lone.is_some() {
            let rest = (total - pull) / total_over_best::<D>();
            let attempt = self.domination(strongest, pull, rest);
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
            let Scratch { near, terms, trial_tables, .. } = &mut *self.scratch;
            terms.clear();
            for (_, other) in near.iter().enumerate().filter(|(index, _)| *index != source) {
                terms.push(Term::new(self.simd, other, 1.0, &self.model.falloff));
            }
            trial_tables.copy(&self.state.tables);
            trial_tables.add(self.simd, &self.model.directions, terms, 1.0);
            rest = greatest(self.simd, &trial_tables.upper) / self.model.directions.min_cosine;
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
        locus: Locus<D>,
        aggregate: crate::points::Aggregate<D>,
        pull: f64,
        ratio: f64,
    ) -> Cluster<D> {
        let influence = self.model.influence_in(pull, 1.0 / self.frame.scale);
        Cluster { locus, aggregate, guarantee: ratio.min(1.0) * (1.0 - ROUNDING), influence }
    }

    #[inline(always)]
    fn single_point(&self, entry: Entry, pull: f64, ratio: f64) -> Option<Cluster<D>> {
        let Entry::Site(site) = entry else { return None };
        Some(self.cluster(Locus::Site(site), self.model.kd().aggregate(site), pull, ratio))
    }

    #[inline(always)]
    fn half_space(&self, direction: usize) -> HalfSpace<D> {
        HalfSpace { through: self.frame.centre, normal: self.model.directions.get(direction) }
    }

    #[inline(always)]
    fn half_space_cluster(&self, direction: usize, pull: f64, ratio: f64) -> Cluster<D> {
        let side = self.half_space(direction);
        self.cluster(
            Locus::HalfSpace(side),
            self.model.orders.aggregate_in(self.model.kd(), direction, &side),
            pull,
            ratio,
        )
    }

    /// Puts a node's children, or a leaf's points, back among the entries still to be seen.
    #[inline(always)]
    fn open(&mut self, node: KdNodeId) {
        let kd = self.model.kd();
        self.opened_count += 1;
        if kd.is_leaf(node) {
            self.scratch.pending.extend(kd.node(node).sites().map(Entry::Site));
        } else {
            self.scratch.pending.extend(node.children().map(Entry::Node));
        }
    }
}
