//! A hue for each point, as unlike those of the points near it as can be.

use super::tones::POINT_HUES;
use crate::diagram::Sites;
use crate::geometry::{Bounds, Point, distance};
use crate::trees::SiteId;
use rustc_hash::FxHashMap;
use std::f32::consts::TAU;

/// Choosing costs the square of the number of points. The others get their hues by chance.
const MAX_CHOSEN: usize = 1500;
/// The first points take the hues in this order, which starts with blue, orange and green.
const PREFERRED: [u8; POINT_HUES as usize] = [8, 2, 5, 0, 10, 3, 7, 1, 9, 4, 6, 11];

/// What a point keeps through edits, although its number and its position may change.
#[derive(Debug, Clone, Copy)]
pub(super) struct PointHue {
    /// A random number. A cluster is known by the sum of its members'.
    pub token: u64,
    hue: u8,
    position: Point<2>,
    row: usize,
}

impl PointHue {
    fn by_chance(sites: &Sites, site: SiteId) -> Self {
        let (token, position) = (sites.aggregate(site).id, sites.get(site).position);
        Self { token, hue: hue_by_chance(token), position, row: usize::MAX }
    }

    pub fn direction(&self) -> [f32; 2] {
        direction_of(self.hue)
    }
}

pub(super) fn hue_by_chance(id: u64) -> u8 {
    ((id >> 32) % u64::from(POINT_HUES)) as u8
}

/// In Oklab's plane of tints.
pub(super) fn direction_of(hue: u8) -> [f32; 2] {
    let (sine, cosine) = (TAU * f32::from(hue) / f32::from(POINT_HUES)).sin_cos();
    [cosine, sine]
}

#[derive(Debug, Default, Clone)]
pub(super) struct PointHues {
    by_site: FxHashMap<SiteId, PointHue>,
    /// Of the whole scene, duplicates included.
    point_count: usize,
}

impl PointHues {
    /// For the points in and round `view`. Those that were there `before` keep their hues.
    pub fn new(sites: &Sites, view: &Bounds<2>, before: &Self) -> Self {
        let near = Bounds::around(view.centre(), view.side());
        let chosen = match sites.len() {
            ..=MAX_CHOSEN => sites.ids().collect(),
            _ => {
                [&near, view].iter().find_map(|it| sites.within(it, MAX_CHOSEN)).unwrap_or_default()
            }
        };
        let mut points: Vec<(usize, SiteId)> =
            chosen.into_iter().map(|site: SiteId| (sites.rows_of(&[site])[0], site)).collect();
        points.sort_unstable();

        // A deletion changes the numbers and a drag a position, so either one finds a point again.
        let bits = |position: Point<2>| position.map(f64::to_bits);
        let mut unclaimed: FxHashMap<_, _> =
            before.by_site.values().map(|it| (bits(it.position), *it)).collect();
        let mut hues: Vec<Option<PointHue>> = points
            .iter()
            .map(|&(_, site)| unclaimed.remove(&bits(sites.get(site).position)))
            .collect();
        if before.point_count == sites.point_count() {
            let by_row: FxHashMap<_, _> = unclaimed.into_values().map(|it| (it.row, it)).collect();
            for (hue, (row, _)) in hues.iter_mut().zip(&points) {
                *hue = hue.or(by_row.get(row).copied());
            }
        }
        let placed = |old: PointHue, (row, site)| PointHue {
            row,
            position: sites.get(site).position,
            ..old
        };
        let mut by_site: FxHashMap<SiteId, PointHue> = (hues.iter().zip(&points))
            .filter_map(|(old, &point)| Some((point.1, placed((*old)?, point))))
            .collect();
        let mut known: Vec<PointHue> =
            points.iter().filter_map(|(_, site)| by_site.get(site).copied()).collect();
        for (_, &point) in hues.iter().zip(&points).filter(|(old, _)| old.is_none()) {
            let mut new = placed(PointHue::by_chance(sites, point.1), point);
            new.hue = least_alike(new.position, &known);
            // Its number may have been another point's.
            new.token =
                fastrand::Rng::with_seed(new.token.rotate_left(7) ^ !new.position[0].to_bits())
                    .u64(..);
            known.push(new);
            by_site.insert(point.1, new);
        }
        Self { by_site, point_count: sites.point_count() }
    }

    pub fn of(&self, sites: &Sites, site: SiteId) -> PointHue {
        self.by_site.get(&site).copied().unwrap_or_else(|| PointHue::by_chance(sites, site))
    }
}

fn least_alike(position: Point<2>, others: &[PointHue]) -> u8 {
    let away = |other: &PointHue| distance(position, other.position).max(f64::MIN_POSITIVE);
    let nearest = others.iter().map(away).fold(f64::INFINITY, f64::min);
    let mut nearness = [0.0; POINT_HUES as usize];
    others
        .iter()
        .for_each(|other| nearness[usize::from(other.hue)] += (nearest / away(other)).powf(1.5));
    // The same hue counts in full, the next one by half, and so on.
    let clash = |hue: u8| -> f64 {
        let steps = |other: u8| hue.abs_diff(other).min(POINT_HUES - hue.abs_diff(other));
        let likeness = |other: u8| [1.0, 0.45, 0.12].get(usize::from(steps(other))).unwrap_or(&0.0);
        (0..POINT_HUES).map(|other| likeness(other) * nearness[usize::from(other)]).sum()
    };
    PREFERRED.into_iter().min_by(|&a, &b| clash(a).total_cmp(&clash(b))).unwrap_or(0)
}
