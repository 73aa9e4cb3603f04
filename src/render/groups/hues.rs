//! A hue for each group, and from it the colour of each cluster.
//!
//! Lightness and chroma are in Oklab. They were chosen by eye, to stay inside sRGB and to leave
//! dots and outlines legible.

use super::names::GroupNames;
use crate::diagram::{GroupHierarchy, Groups, Leader, TERRITORY_SHARE};
use crate::geometry::{Point, distance, dot, scaled};
use crate::render::colour::{Oklab, Rgba};
use crate::scene::{GroupLook, Palette, Style};
use std::collections::HashMap;

/// A new group's hue is chosen against this many others at most, which keeps the cost linear.
const MAX_RIVALS: usize = 200;
/// Hues this far apart in Oklab are told apart at a glance.
const DISTINCT: f32 = 0.075;
/// A legend shows the shade of a cluster of middling size.
const SWATCH_HEAVINESS: f32 = 0.35;

#[derive(Debug, Clone, Copy)]
struct Hue {
    degrees: f32,
    chroma: f32,
    /// Added to the lightness.
    lift: f32,
}

const fn hue(degrees: f32, chroma: f32, lift: f32) -> Hue {
    Hue { degrees, chroma, lift }
}

/// In order of preference.
const FULL: &[Hue] = &[
    hue(250.0, 0.125, 0.0),
    hue(62.0, 0.14, 0.04),
    hue(150.0, 0.13, 0.01),
    hue(15.0, 0.14, -0.01),
    hue(303.0, 0.13, -0.01),
    hue(195.0, 0.11, 0.02),
    hue(98.0, 0.145, 0.09),
    hue(342.0, 0.135, 0.02),
    hue(124.0, 0.13, -0.01),
    hue(278.0, 0.125, -0.05),
    hue(42.0, 0.085, -0.06),
    hue(222.0, 0.1, 0.06),
];

/// These differ in blue against yellow, or in lightness, which nearly everyone can see.
const SAFE: &[Hue] = &[
    hue(255.0, 0.14, -0.09),
    hue(70.0, 0.15, 0.01),
    hue(230.0, 0.1, 0.06),
    hue(42.0, 0.15, -0.11),
    hue(102.0, 0.16, 0.13),
    hue(168.0, 0.11, -0.09),
    hue(335.0, 0.11, -0.02),
];

impl Hue {
    fn all(palette: Palette) -> &'static [Self] {
        match palette {
            Palette::Full => FULL,
            Palette::Safe => SAFE,
        }
    }

    /// The hue whose swatch is nearest to a colour.
    fn of_colour([red, green, blue]: [u8; 3]) -> Self {
        let Oklab { lightness, tint: [a, b] } = Oklab::of([red, green, blue, 255]);
        let swatch = hue(0.0, 1.0, 0.0).shade(SWATCH_HEAVINESS, [0.0; 2], &Style::default());
        let lift = (lightness - swatch.lightness) / (1.0 - 0.5 * SWATCH_HEAVINESS);
        // Dots and outlines must still show on it.
        hue(
            b.atan2(a).to_degrees(),
            (a.hypot(b) / swatch.tint[0]).min(0.17),
            lift.clamp(-0.2, 0.13),
        )
    }

    fn shade(self, heaviness: f32, [turn, lift]: [f32; 2], style: &Style) -> Oklab {
        let [lone, whole] = style.theme.pick([0.765, 0.89], [0.62, 0.44]);
        // The safe palette's hues differ in lightness, so less of that is left to show size.
        let heaviness =
            if style.palette == Palette::Safe { 0.1 + 0.6 * heaviness } else { heaviness };
        let lightness =
            lone + (whole - lone) * heaviness + self.lift * (1.0 - 0.5 * heaviness) + 0.055 * lift;
        Oklab {
            lightness,
            tint: self.tint(0.22 * turn).map(|along| along * (1.0 - 0.52 * heaviness)),
        }
    }

    /// At this lightness, with its chroma multiplied.
    fn tone(self, lightness: f32, chroma: f32) -> Rgba {
        let tint = self.tint(0.0).map(|along| chroma * along);
        Oklab { lightness: lightness + 0.9 * self.lift, tint }.to_rgba()
    }

    fn dot(self, style: &Style) -> Rgba {
        self.tone(style.theme.pick(0.62, 0.74), 1.2)
    }

    fn tint(self, turn: f32) -> [f32; 2] {
        let (sine, cosine) = (self.degrees.to_radians() + turn).sin_cos();
        [self.chroma * cosine, self.chroma * sine]
    }

    /// From 1 for the same hue down to 0. The safe palette must do without red against green.
    fn likeness(self, other: Self, palette: Palette) -> f32 {
        let ([a, b], [other_a, other_b]) = (self.tint(0.0), other.tint(0.0));
        let red_green = if palette == Palette::Full { a - other_a } else { 0.0 };
        let squared = red_green.powi(2) + (b - other_b).powi(2) + (self.lift - other.lift).powi(2);
        (-squared / (DISTINCT * DISTINCT)).exp()
    }
}

/// For the dots of categories: each hue, and then each again at another lightness.
pub(crate) fn category_colours(style: &Style) -> Vec<Rgba> {
    let all = Hue::all(style.palette);
    let second = all.iter().map(|hue| hue.tone(style.theme.pick(0.4, 0.9), 0.75));
    all.iter().map(|hue| hue.dot(style)).chain(second).collect()
}

/// What the user is offered for a group. Each gives one of the usual hues.
pub(crate) fn offered_colours() -> impl Iterator<Item = [u8; 3]> {
    let swatches = FULL.iter().map(|hue| hue.shade(SWATCH_HEAVINESS, [0.0; 2], &Style::default()));
    swatches.map(Oklab::to_rgba).map(|[red, green, blue, _]| [red, green, blue])
}

/// What a cluster's colour is made from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GroupFill {
    pub leader: Option<Leader>,
    pub cluster: u64,
    pub size: u32,
}

/// Groups, with each one's index in the full palette and in the safe one.
#[derive(Debug)]
pub(crate) struct ColouredGroups {
    pub groups: Groups,
    names: GroupNames,
    hues: Vec<[u8; 2]>,
    /// Those that the user picked. It may be shorter than the list of groups.
    picked: Vec<Option<Hue>>,
}

impl ColouredGroups {
    /// The natural groups. Any other cut comes [`Self::after`] these, so that a group has one hue
    /// whatever the number of groups.
    pub fn natural(hierarchy: &GroupHierarchy) -> Self {
        let natural = hierarchy.cut(None, 0.0);
        // An order by position holds when a point moves, as one by weight or by score would not. It
        // runs at a slant, since rows and columns of groups are common.
        let along =
            |&group: &usize| dot(natural.list[group].aggregate.centroid_offset(), [1.0, -0.382]);
        let mut order: Vec<usize> = (0..natural.list.len()).collect();
        order.sort_by(|a, b| along(a).total_cmp(&along(b)));
        let hues = chosen(&natural, vec![None; order.len()], &order);
        Self { names: GroupNames::new(&natural), groups: natural, hues, picked: Vec::new() }
    }

    /// Each group keeps the hue that its peak had `before`, unless an older group has taken it. The
    /// user's own groups go by their names. `looks` are for the first groups, or for none.
    pub fn after(groups: Groups, looks: &[GroupLook], before: Option<&Self>) -> Self {
        let mut order: Vec<usize> = (0..groups.list.len()).collect();
        order.sort_by_key(|&group| groups.list[group].split_order);
        let mut hues = vec![None; order.len()];
        if let Some(before) =
            before.filter(|before| before.groups.are_given() == groups.are_given())
        {
            let mut unclaimed: Vec<Option<[u8; 2]>> =
                before.hues.iter().copied().map(Some).collect();
            let by_name: HashMap<&str, usize> =
                before.groups.list.iter().map(|group| group.name.as_str()).zip(0..).collect();
            for &group in &order {
                let old = match groups.are_given() {
                    true => groups.name(group).and_then(|name| by_name.get(name)).copied(),
                    false => before.groups.nearest_to(groups.peak(group)),
                };
                hues[group] = old.and_then(|old| unclaimed[old].take());
            }
        }
        for (hue, look) in hues.iter_mut().zip(looks) {
            // A scene's file may hold any numbers.
            let in_range =
                |[full, safe]: [u8; 2]| [full % FULL.len() as u8, safe % SAFE.len() as u8];
            *hue = look.hue.map(in_range).or(*hue);
        }
        let picked = looks.iter().map(|look| look.colour.map(Hue::of_colour)).collect();
        Self {
            hues: chosen(&groups, hues, &order),
            names: GroupNames::new(&groups),
            groups,
            picked,
        }
    }

    pub fn hue_indices(&self, group: usize) -> [u8; 2] {
        self.hues[group]
    }

    pub fn has_names(&self) -> bool {
        self.groups.list.iter().any(|group| !group.name.is_empty())
    }

    /// See [`GroupNames::tag`].
    pub fn tag(&self, group: usize) -> String {
        self.names.tag(&self.groups, group)
    }

    /// See [`GroupNames::entry`].
    pub fn entry(&self, group: usize, characters: usize) -> String {
        self.names.entry(&self.groups, group, characters)
    }

    /// The first groups, at most `most` of them, in the order of a legend.
    pub fn listed(&self, most: usize) -> Vec<usize> {
        self.names.in_order(self.groups.list.len().min(most))
    }

    fn hue(&self, group: usize, palette: Palette) -> Hue {
        let usual = Hue::all(palette)[usize::from(self.hues[group][palette as usize])];
        self.picked.get(group).copied().flatten().unwrap_or(usual)
    }

    /// A cluster takes its group's hue, is paler when it is larger, and greys as it mixes groups.
    #[inline]
    pub fn colour(&self, fill: GroupFill, style: &Style) -> Rgba {
        let grey = contested(fill, style);
        let Some(Leader { group, share }) = fill.leader else { return fill.of_noise(style) };
        let group_size = self.groups.list[group as usize].aggregate.rows;
        let heaviness = ((fill.size as f32).ln() / (group_size as f32 + 2.0).ln()).min(1.0);
        let own = self.hue(group as usize, style.palette).shade(heaviness, variation(fill), style);
        let own = faded(own, fill.size as f32 / self.groups.sites.point_count() as f32, style);
        // Below a half, the group does not even have most of the cluster.
        let toward_own = match ((share - 0.5) / (TERRITORY_SHARE - 0.5)) as f32 {
            1.0.. => return own.to_rgba(),
            part => 0.3 * part.max(0.0).powi(3),
        };
        let mix = |from: f32, to: f32| from + toward_own * (to - from);
        Oklab {
            lightness: mix(grey.lightness, own.lightness),
            tint: own.tint.map(|along| mix(0.0, along)),
        }
        .to_rgba()
    }

    /// For a legend.
    pub fn swatch(&self, group: usize, style: &Style) -> Rgba {
        self.hue(group, style.palette).shade(SWATCH_HEAVINESS, [0.0; 2], style).to_rgba()
    }

    pub fn dot(&self, group: usize, style: &Style) -> Rgba {
        self.hue(group, style.palette).dot(style)
    }

    /// For its lowest density, and its highest.
    pub fn ramp_ends(&self, group: usize, style: &Style) -> [Rgba; 2] {
        let (hue, [low, high]) =
            (self.hue(group, style.palette), style.theme.pick([0.87, 0.5], [0.34, 0.74]));
        [Hue { lift: 0.0, ..hue }.tone(low, 0.5), hue.tone(high, 1.15)]
    }

    /// For its outline and its label.
    pub fn ink(&self, group: usize, style: &Style) -> Rgba {
        let hue = self.hue(group, style.palette);
        let lightness = style.theme.pick(0.46, 0.82) + 0.4 * hue.lift;
        Oklab { lightness, tint: hue.tint(0.0).map(|along| 0.85 * along) }.to_rgba()
    }
}

impl GroupFill {
    /// A large cluster of no group.
    pub const CONTESTED: Self = Self { leader: None, cluster: 0, size: u32::MAX };

    /// Its colour where none of its points is in a group: darker than contested ground, and warmer.
    pub fn of_noise(self, style: &Style) -> Rgba {
        let lightness = style.theme.pick(0.83, 0.42) + 0.025 * variation(self)[1];
        Oklab { lightness, tint: [0.004, 0.014] }.to_rgba()
    }

    /// Its colour where it is contested, or while its group is not known.
    pub fn grey(self, style: &Style) -> Rgba {
        contested(self, style).to_rgba()
    }
}

/// A cluster with this `share` of all the points wins most of the picture and says little, so its
/// colour steps back.
#[inline]
fn faded(colour: Oklab, share: f32, style: &Style) -> Oklab {
    let fade = ((share - 0.3) / 0.7).clamp(0.0, 1.0);
    Oklab {
        lightness: colour.lightness + fade * (style.theme.pick(0.94, 0.33) - colour.lightness),
        tint: colour.tint.map(|along| along * (1.0 - 0.5 * fade)),
    }
}

fn contested(fill: GroupFill, style: &Style) -> Oklab {
    let smallness = style.theme.pick(-0.03, 0.04) / (fill.size as f32).sqrt();
    let lightness = style.theme.pick(0.948, 0.27) + smallness + 0.02 * variation(fill)[1];
    Oklab { lightness, tint: [0.0; 2] }
}

/// A turn of hue and a lift of lightness, each within ±1, that tell a cluster from its neighbours.
/// Large clusters share most members with theirs, so they vary little.
#[inline]
fn variation(fill: GroupFill) -> [f32; 2] {
    let freedom = 0.08 + 0.92 / (fill.size as f32).sqrt();
    [0, 16].map(|shift| f32::from((fill.cluster >> shift) as i16) / 32768.0 * freedom)
}

/// Fills in the missing hues in `order`, each as unlike those of the groups near it as can be.
fn chosen(groups: &Groups, mut hues: Vec<Option<[u8; 2]>>, order: &[usize]) -> Vec<[u8; 2]> {
    // About the width of the whole, taken from a median so that strays have no say.
    let centroid = |group: usize| groups.list[group].aggregate.centroid_offset();
    let mut apart: Vec<f64> =
        (0..hues.len()).map(|group| distance(centroid(group), centroid(0))).collect();
    apart.sort_by(f64::total_cmp);
    let unit = apart.get(apart.len() / 2).map_or(1.0, |median| 2.0 * median).max(f64::MIN_POSITIVE);
    let centre = |group: usize| -> Point<2> { scaled(centroid(group), 1.0 / unit) };
    let mut rivals: Vec<(Point<2>, [u8; 2])> =
        (0..hues.len()).filter_map(|group| Some((centre(group), hues[group]?))).collect();
    let palettes = [Palette::Full, Palette::Safe].map(|palette| {
        let all = Hue::all(palette);
        let row = |hue: &Hue| all.iter().map(|&other| hue.likeness(other, palette)).collect();
        (palette, all.iter().map(row).collect::<Vec<Vec<f32>>>())
    });
    for &group in order {
        if hues[group].is_some() {
            continue;
        }
        let recent = &rivals[rivals.len().saturating_sub(MAX_RIVALS)..];
        // Within a fifth of the whole, groups count as neighbours.
        let nearness =
            |other: Point<2>| 1.0 / (1.0 + (5.0 * distance(centre(group), other)).powi(2)) as f32;
        let recent: Vec<(f32, [u8; 2])> =
            recent.iter().map(|&(other, theirs)| (nearness(other), theirs)).collect();
        let best = palettes.each_ref().map(|(palette, likeness)| {
            let clash = |index: usize| -> f32 {
                let with = |&(nearness, theirs): &(f32, [u8; 2])| {
                    let theirs = usize::from(theirs[*palette as usize]);
                    nearness * likeness[index][theirs]
                        + f32::from(theirs == index) * (1.0 + 4.0 * nearness)
                };
                recent.iter().map(with).sum::<f32>() + 0.015 * index as f32
            };
            let clashes = (0..likeness.len()).map(|index| (clash(index), index as u8));
            clashes.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, index)| index)
        });
        hues[group] = Some(best);
        rivals.push((centre(group), best));
    }
    hues.into_iter().flatten().collect()
}
