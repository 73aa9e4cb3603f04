//! Groups that are given for each point, rather than found.

use super::partition::{GivenLabels, Group, Groups, MIXED};
use crate::diagram::Sites;
use crate::geometry::{Bounds, add, distance, scaled, sub};
use crate::groups::NO_GROUP;
use crate::points::Aggregate;
use crate::trees::SiteId;
use std::collections::HashMap;

impl<const D: usize> Groups<D> {
    /// `of_point` indexes `names`. Groups come heaviest first, and those with no points are left out.
    /// In place of a peak, each has its site nearest to its centroid.
    pub fn given(
        sites: Sites<D>,
        names: &[String],
        of_point: &[u32],
        weight: impl Fn(usize) -> f64,
    ) -> Self {
        let named = |name: &String| Group { name: name.clone(), ..Group::empty(SiteId(0)) };
        let mut all: Vec<Group<D>> = names.iter().map(named).collect();
        let each_point = || {
            sites
                .ids()
                .flat_map(|site| sites.rows_of(&[site]).into_iter().map(move |row| (site, row)))
        };
        for (site, row) in each_point() {
            if let Some(group) = all.get_mut(of_point[row] as usize) {
                let (position, weight) = (sites.get(site).position, weight(row));
                let moment = scaled(sub(position, sites.origin()), weight);
                group.aggregate += Aggregate { weight, moment, rows: 1, ..Aggregate::ZERO };
                group.bounds = group.bounds.union(&Bounds::at(position));
            }
        }
        let mut nearest = vec![f64::INFINITY; all.len()];
        for (site, row) in each_point().filter(|&(_, row)| of_point[row] != NO_GROUP) {
            let index = of_point[row] as usize;
            let away = distance(
                sites.get(site).position,
                add(sites.origin(), all[index].aggregate.centroid_offset()),
            );
            if away < nearest[index] {
                (nearest[index], all[index].peak) = (away, site);
            }
        }
        let mut order: Vec<usize> =
            (0..all.len()).filter(|&index| all[index].aggregate.rows > 0).collect();
        order.sort_by(|&a, &b| {
            all[b]
                .aggregate
                .weight
                .total_cmp(&all[a].aggregate.weight)
                .then(names[a].cmp(&names[b]))
        });
        let mut index_of = vec![NO_GROUP; all.len()];
        order.iter().zip(0..).for_each(|(&old, new)| index_of[old] = new);
        let of_point: Vec<u32> = of_point
            .iter()
            .map(|&old| index_of.get(old as usize).copied().unwrap_or(NO_GROUP))
            .collect();

        let mut of_mixed_site = HashMap::new();
        let label = |site: SiteId| {
            let mut rows = sites.rows_of(&[site]);
            rows.sort_by_key(|&row| of_point[row]);
            let share = |run: &[usize]| {
                (
                    of_point[run[0]],
                    run.iter().map(|&row| weight(row)).sum::<f64>() / sites.get(site).weight,
                )
            };
            let mut shares: Vec<(u32, f64)> =
                rows.chunk_by(|&a, &b| of_point[a] == of_point[b]).map(share).collect();
            if let [(only, _)] = shares[..] {
                return only;
            }
            shares.sort_by(|a, b| b.1.total_cmp(&a.1));
            of_mixed_site.insert(site, shares);
            MIXED
        };
        let labels = sites.ids().map(label).collect();
        let list = order
            .iter()
            .enumerate()
            .map(|(split_order, &old)| Group { split_order, ..all[old].clone() })
            .collect();
        Self {
            list,
            given: Some(GivenLabels { of_point, of_mixed_site }),
            ..Self::new(sites, labels, &[])
        }
    }

    pub fn are_given(&self) -> bool {
        self.given.is_some()
    }
}
