//! A formula over one set of points.

use super::Formula;
use super::subsets::{Winner, is_influence, members_of};
use crate::Error;
use crate::format::{grouped, short};
use crate::geometry::{Bounds, Point, sub};
use crate::influence::{
    Assignment, Best, Explanation, Influence, InfluenceValue, Locus, Member, Outline, Prover,
    Theory, build_custom,
};
use crate::limits::MAX_EXHAUSTIVE;
use crate::trees::{DistanceTree, SiteId, Trees};
use std::any::Any;
use std::sync::{Arc, OnceLock};

/// How many subsets the inspector lists.
const RANKED: usize = 6;
const ON_A_POINT: InfluenceValue = InfluenceValue { weight: 1.0, distance: 0.0, power: 1.0 };

type Built<const D: usize> = Result<Box<dyn Influence<D>>, Error>;
type Builder<const D: usize> = fn(Arc<Trees<D>>, &Formula) -> Built<D>;

pub(crate) fn build_formula<const D: usize>(trees: Arc<Trees<D>>, formula: &Formula) -> Built<D> {
    // The two types are one just when `D` is 2.
    match (&(build_in_plane as Builder<2>) as &dyn Any).downcast_ref::<Builder<D>>() {
        Some(build) => build(trees, formula),
        None => Err(Error::Invalid(format!(
            "a formula works in the plane, and the points have {D} dimensions"
        ))),
    }
}

fn build_in_plane(trees: Arc<Trees<2>>, formula: &Formula) -> Built<2> {
    if trees.kd.len() > MAX_EXHAUSTIVE {
        return Err(Error::Invalid(format!(
            "a formula is tried on every subset, so it takes at most {MAX_EXHAUSTIVE} distinct \
             points, and there are {}; remove some, or choose another model",
            grouped(trees.kd.len() as u64)
        )));
    }
    let paper =
        formula.has_bounds().then(|| build_custom(trees.clone(), Arc::new(formula.clone())));
    let (sites, formula, fault) = (trees.kd.sites().collect(), formula.clone(), OnceLock::new());
    Ok(Box::new(FormulaModel { paper: paper.transpose()?, trees, sites, formula, fault }))
}

struct FormulaModel {
    trees: Arc<Trees<2>>,
    sites: Vec<SiteId>,
    formula: Formula,
    /// What the paper engine runs, if the formula has bounds.
    paper: Option<Box<dyn Influence<2>>>,
    /// The first value that was no influence.
    fault: OnceLock<Error>,
}

impl FormulaModel {
    fn seen_from(&self, sites: &[SiteId], query: Point<2>) -> Vec<Member> {
        let kd = &self.trees.kd;
        sites.iter().map(|&it| Member::new(sub(kd.position(it), query), kd.weight(it))).collect()
    }

    fn site_at(&self, query: Point<2>) -> Option<SiteId> {
        self.sites.iter().copied().find(|&site| self.trees.kd.position(site) == query)
    }

    /// Most formulas divide by a distance, so a bad value on top of a point is no fault.
    fn checked(&self, value: f64, members: &[SiteId], query: Point<2>) -> InfluenceValue {
        if !is_influence(value) {
            if self.site_at(query).is_some() {
                return ON_A_POINT;
            }
            let rows: Vec<String> =
                self.trees.rows_of(members).iter().map(usize::to_string).collect();
            let what = match value {
                f64::INFINITY => "is infinite".into(),
                _ if value.is_nan() => "is not a number".into(),
                _ => format!("is {}", short(value)),
            };
            self.fault.get_or_init(|| {
                Error::CustomModel(format!(
                    "the formula {what} for the points {{{}}} at the place ({}, {}), but an \
                     influence must be finite and 0 or more",
                    rows.join(", "),
                    short(query[0]),
                    short(query[1])
                ))
            });
        }
        InfluenceValue { weight: value, distance: 1.0, power: 1.0 }
    }

    fn paper(&self) -> &dyn Influence<2> {
        self.paper.as_deref().expect("only a formula with bounds is given to the paper engine")
    }
}

impl Theory for FormulaModel {
    fn domination_factor(&self, count: f64) -> f64 {
        self.paper().domination_factor(count)
    }

    fn instability(&self, tolerance: f64) -> f64 {
        self.paper().instability(tolerance)
    }

    fn epsilon_for(&self, beta: f64) -> Option<f64> {
        self.paper().epsilon_for(beta)
    }
}

impl Influence<2> for FormulaModel {
    fn influence(&self, members: &[SiteId], query: Point<2>) -> InfluenceValue {
        self.checked(self.formula.0.program.value(&self.seen_from(members, query)), members, query)
    }

    fn best(&self, query: Point<2>) -> Best {
        let points = self.seen_from(&self.sites, query);
        let Winner { subset, value } = self.formula.0.program.winner(&points);
        let members = members_of(subset, &self.sites);
        let influence = self.checked(value, &members, query);
        let own = self.site_at(query).filter(|_| influence == ON_A_POINT);
        Best { members: own.map_or(members, |site| vec![site]), influence }
    }

    fn explain(&self, _: &[SiteId], _: &Locus<2>, _: Point<2>) -> Explanation<2> {
        Explanation { outline: Outline::Any, axis: "", rivals: Vec::new(), chosen: 0.0 }
    }

    fn ranking(&self, query: Point<2>) -> Vec<Best> {
        let ranked = self.formula.0.program.ranking(&self.seen_from(&self.sites, query), RANKED);
        let best = |Winner { subset, value }| {
            let members = members_of(subset, &self.sites);
            Best { influence: self.checked(value, &members, query), members }
        };
        ranked.into_iter().map(best).collect()
    }

    fn far_guarantee(&self, _: f64) -> f64 {
        unreachable!("the certified engine is never given a formula")
    }

    fn prover(&self, _: &Bounds<2>) -> Box<dyn Prover<2> + '_> {
        unreachable!("the certified engine is never given a formula")
    }

    fn assignment<'a>(
        &'a self,
        tree: &'a DistanceTree<2>,
        beta: f64,
    ) -> Box<dyn Assignment<2> + 'a> {
        self.paper().assignment(tree, beta)
    }

    fn best_of_node(&self, sites: &[SiteId]) -> Vec<SiteId> {
        self.paper().best_of_node(sites)
    }

    fn fault(&self) -> Result<(), Error> {
        self.fault.get().cloned().map_or(Ok(()), Err)?;
        self.paper.as_ref().map_or(Ok(()), |paper| paper.fault())
    }
}
