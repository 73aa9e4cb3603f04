//! A user's own model. It has no certificate, so only the paper engine runs it.

mod answers;
mod check;
mod interface;
mod paper;
mod samples;
#[cfg(test)]
mod tests;

pub(crate) use check::check_properties;
pub use check::{Property, Violation, check_model};
pub use interface::{CustomModel, Member};

use super::*;
use crate::geometry::{distance, power_of_two_above, scaled, sub};
use crate::trees::KdTree;
use answers::{BadAnswer, Checked, Subset, picked};
use std::array::from_fn;
use std::sync::OnceLock;

/// With the nearest point at such a distance, offsets are passed as they are.
const PLAIN_DISTANCES: std::ops::RangeInclusive<f64> = 1e-10..=1e10;
/// The inspector's chart has no room for more balls than this.
const MAX_RIVALS: usize = 200;

pub(super) const ABOUT: About = About {
    name: "custom",
    title: "Custom",
    summary: "The model that this program brought, drawn by the paper engine.",
    uses_exponent: false,
    uses_min_weight: false,
};

pub(crate) type SharedModel<const D: usize = 2> = Arc<dyn CustomModel<D>>;

pub(crate) fn build_custom<const D: usize>(
    trees: Arc<Trees<D>>,
    function: SharedModel<D>,
) -> Result<Box<dyn Influence<D>>, Error> {
    let (model, kd) = (Checked(&*function), &trees.kd);
    let weights: Vec<f64> = kd.sites().map(|site| kd.weight(site)).collect();
    let domination_factor = model.domination_factor(&weights)?;
    let all = model.best(&coincident(weights.iter().copied(), 1.0))?;
    let twice_as_far = coincident(picked(&weights, &all.indices), 2.0);
    let power = (all.influence / model.influence(&twice_as_far)?).log2();
    // A model that gives 0 here has no power to measure.
    let power = if power.is_finite() { power.max(0.0) } else { 0.0 };
    let best_of_nodes = (1..2 * kd.len()).map(|_| OnceLock::new()).collect();
    let fault = OnceLock::new();
    Ok(Box::new(Custom { trees, function, domination_factor, power, best_of_nodes, fault }))
}

/// Points of these weights, all but at one position `away` from the query point.
fn coincident<const D: usize>(weights: impl IntoIterator<Item = f64>, away: f64) -> Vec<Member<D>> {
    let offset = from_fn(|axis| if axis == 0 { away } else { 0.0 });
    kept_apart(weights.into_iter().map(|weight| Member::new(offset, weight)).collect())
}

/// A model is promised that no two members are at one position. Those that would be are moved apart
/// along the first axis, by steps as small as the rounding of their offsets.
fn kept_apart<const D: usize>(mut members: Vec<Member<D>>) -> Vec<Member<D>> {
    // Adding zero turns −0 into 0.
    let across = |member: &Member<D>| -> [u64; D] {
        from_fn(|axis| if axis == 0 { 0 } else { (member.offset()[axis] + 0.0).to_bits() })
    };
    let mut order: Vec<usize> = (0..members.len()).collect();
    order.sort_by(|&a, &b| {
        let (a, b) = (&members[a], &members[b]);
        across(a).cmp(&across(b)).then(a.offset()[0].total_cmp(&b.offset()[0]))
    });
    for pair in order.windows(2) {
        let (before, member) = (members[pair[0]], &mut members[pair[1]]);
        let mut offset = member.offset();
        if across(&before) == across(member) && offset[0] <= before.offset()[0] {
            offset[0] = before.offset()[0] + f64::EPSILON * before.distance();
            *member = Member::new(offset, member.weight());
        }
    }
    members
}

struct Custom<const D: usize> {
    trees: Arc<Trees<D>>,
    function: SharedModel<D>,
    /// 𝒫(n), for all the points.
    domination_factor: f64,
    /// By similarity, scaling the offsets by s divides every influence by s to this power.
    power: f64,
    /// For each distance-node, the cluster of the cells that it dominates, as seen from 1 away.
    best_of_nodes: Vec<OnceLock<Cluster<D>>>,
    /// The first bad answer.
    fault: OnceLock<Error>,
}

/// Sites as the model sees them from one query point.
struct Offsets<const D: usize> {
    members: Vec<Member<D>>,
    /// Their unit of length.
    unit: f64,
}

impl<const D: usize> Custom<D> {
    fn kd(&self) -> &KdTree<D> {
        &self.trees.kd
    }

    fn model(&self) -> Checked<'_, D> {
        Checked(&*self.function)
    }

    /// Keeps a bad answer for [`Influence::fault`], which ends the walk.
    fn noted<T>(&self, answer: Result<T, BadAnswer<D>>) -> Option<T> {
        answer.map_err(|bad| self.fault.get_or_init(|| bad.into())).ok()
    }

    fn best_subset(&self, points: &[Member<D>]) -> Subset {
        let stand_in = || Subset { indices: vec![0], influence: f64::NAN };
        self.noted(self.model().best(points)).unwrap_or_else(stand_in)
    }

    fn value(&self, influence: f64, unit: f64) -> InfluenceValue {
        InfluenceValue { weight: influence, distance: unit, power: self.power }
    }

    /// `sites` from the centre of `cube`, which holds none of them. The centre of a box a few doubles
    /// wide is not itself a double, so the offsets are taken from a corner first.
    fn offsets(&self, sites: &[SiteId], cube: &Bounds<D>) -> Offsets<D> {
        let kd = self.kd();
        let distances = sites.iter().map(|&site| distance(kd.position(site), cube.min));
        let unit = match distances.fold(f64::MAX, f64::min) {
            nearest if PLAIN_DISTANCES.contains(&nearest) => 1.0,
            nearest => power_of_two_above(nearest.clamp(f64::MIN_POSITIVE, 1e300)),
        };
        let to_centre = scaled(cube.extent(), 0.5 / unit);
        let member = |&site: &SiteId| {
            let from_corner = scaled(sub(kd.position(site), cube.min), 1.0 / unit);
            Member::new(sub(from_corner, to_centre), kd.weight(site))
        };
        Offsets { members: kept_apart(sites.iter().map(member).collect()), unit }
    }

    fn best_at_centre(&self, cube: &Bounds<D>) -> Best {
        let sites: Vec<SiteId> = self.kd().sites().collect();
        let Offsets { members, unit } = self.offsets(&sites, cube);
        let Subset { indices, influence } = self.best_subset(&members);
        Best { members: picked(&sites, &indices), influence: self.value(influence, unit) }
    }

    /// The best subset of `sites` if they were all at one position, 1 away.
    fn best_if_coincident(&self, sites: &[SiteId]) -> Best {
        let points = coincident(sites.iter().map(|&site| self.kd().weight(site)), 1.0);
        let Subset { indices, influence } = self.best_subset(&points);
        Best { members: picked(sites, &indices), influence: self.value(influence, 1.0) }
    }
}

impl<const D: usize> Influence<D> for Custom<D> {
    fn influence(&self, members: &[SiteId], query: Point<D>) -> InfluenceValue {
        if members.iter().any(|&site| self.kd().position(site) == query) {
            return self.value(f64::INFINITY, 0.0);
        }
        let Offsets { members, unit } = self.offsets(members, &Bounds::at(query));
        self.value(self.noted(self.model().influence(&members)).unwrap_or(f64::NAN), unit)
    }

    fn best(&self, query: Point<D>) -> Best {
        match self.kd().sites().find(|&site| self.kd().position(site) == query) {
            Some(site) => Best { members: vec![site], influence: self.value(f64::INFINITY, 0.0) },
            None => self.best_at_centre(&Bounds::at(query)),
        }
    }

    /// Nothing is known of the shape of its clusters, so the rivals shown are the balls.
    fn explain(&self, members: &[SiteId], _: &Locus<D>, query: Point<D>) -> Explanation<D> {
        let away = |site: SiteId| distance(self.kd().position(site), query);
        let mut sorted: Vec<SiteId> = self.kd().sites().collect();
        sorted.sort_by(|&a, &b| away(a).total_cmp(&away(b)));
        let best = self.best(query).influence;
        let ball =
            |last| [away(sorted[last]), self.influence(&sorted[..=last], query).ratio_to(best)];
        let rivals =
            (0..sorted.len()).step_by(sorted.len().div_ceil(MAX_RIVALS)).map(ball).collect();
        let radius = members.iter().map(|&site| away(site)).fold(0.0, f64::max);
        Explanation { outline: Outline::Ball { radius }, axis: "radius", rivals, chosen: radius }
    }

    fn far_guarantee(&self, _: f64) -> f64 {
        unreachable!("the certified engine is never given a user's model")
    }

    fn prover(&self, _: &Bounds<D>) -> Box<dyn Prover<D> + '_> {
        unreachable!("the certified engine is never given a user's model")
    }

    fn assignment<'a>(&'a self, tree: &'a DistanceTree<D>, _: f64) -> Box<dyn Assignment<D> + 'a> {
        Box::new(paper::BestAtCentre { model: self, tree })
    }

    fn best_of_node(&self, sites: &[SiteId]) -> Vec<SiteId> {
        self.best_if_coincident(sites).members
    }

    fn fault(&self) -> Result<(), Error> {
        self.fault.get().cloned().map_or(Ok(()), Err)
    }
}
