//! How the positions in a table are found: three lists of rules, each with the likeliest first.
//! A rule for one program's files is in `programs`. `docs/reading.md` gives the same order.

pub(super) mod derived;
mod geometry;
pub(super) mod guess;
pub(super) mod named;
mod split_degrees;

use NameRule::{Find, FirstOf};

use super::programs::{cosmx, imagej, overpass, r, scikit_image, visium};
use crate::job::Job;
use crate::table::{Profile, Result, Table};
use derived::FoundGeometry;
use guess::{Candidates, Guess};

/// Positions that are not two plain columns of numbers. The first rule that applies is used. Each
/// is told which pairs of columns are named as axes.
const GEOMETRY_RULES: &[GeometryRule] = &[
    split_degrees::find,
    geometry::in_cells,
    geometry::nested_point,
    overpass::elements,
    r::sf_points,
    geometry::pairs_in_cells,
    geometry::nested_degrees,
];

/// Columns whose names say that they are x and y. Every rule adds the pairs that it finds.
const NAME_RULES: &[NameRule] = &[
    Find(cosmx::global_positions),
    Find(named::plain),
    FirstOf(&[imagej::CENTRE_OF_MASS]),
    Find(named::qualified),
    Find(named::on_sky),
    FirstOf(&[visium::PIXELS]),
    FirstOf(&[visium::PIXELS_IN_SEURAT]),
    FirstOf(&[["xcentroid", "ycentroid"]]),
    FirstOf(&[["glon", "glat"]]),
    Find(named::embeddings),
    Find(scikit_image::positions),
    Find(named::numbered_positions),
];

/// These are coarse or indirect, and are tried only if those above find nothing.
const FALLBACK_NAME_RULES: &[NameRule] = &[
    Find(named::unparsed_degrees),
    FirstOf(&[visium::GRID, imagej::BOX_CORNER, ["col", "row"], ["column", "row"]]),
    Find(named::numbered_neighbours),
];

/// Guesses from the values, where no name gives the axes. The first that applies is used, and if
/// none does, the columns that vary most like coordinates.
const GUESS_RULES: &[fn(&Candidates) -> Option<Guess>] =
    &[visium::spots, guess::sampled_curve, guess::hemispheres, guess::degree_pair];

type GeometryRule = fn(&Table, &[[usize; 2]]) -> Option<FoundGeometry>;

enum NameRule {
    Find(fn(&[Profile]) -> Vec<[usize; 2]>),
    /// The first of these pairs of whole names, which are in lower case and without punctuation.
    FirstOf(&'static [[&'static str; 2]]),
}

impl Table {
    /// The same table, with its geometry in columns of its own if its cells hold any.
    pub(super) fn with_geometry(mut self, job: &Job) -> Result<Self> {
        if self.geometry.is_some() || self.len() == 0 {
            return Ok(self);
        }
        let named = filled_axes(&self);
        match GEOMETRY_RULES.iter().find_map(|rule| rule(&self, &named)) {
            Some(FoundGeometry::Derived(derived)) => return derived.add_to(self, job),
            Some(FoundGeometry::InPlace(columns)) => self.geometry = Some(columns),
            None => {}
        }
        Ok(self)
    }
}

/// Every pair of columns named as axes, the likeliest first.
pub(super) fn named_axes(profiles: &[Profile]) -> Vec<[usize; 2]> {
    let apply = |rule: &NameRule| match rule {
        Find(find) => find(profiles),
        FirstOf(pairs) => Vec::from_iter(pairs.iter().find_map(|it| named::whole(profiles, *it))),
    };
    let mut pairs: Vec<_> = NAME_RULES.iter().flat_map(apply).collect();
    if pairs.is_empty() {
        pairs.extend(FALLBACK_NAME_RULES.iter().flat_map(apply));
    }
    let mut seen = std::collections::HashSet::new();
    pairs.retain(|pair| seen.insert(*pair));
    pairs
}

/// Those of them that hold any values.
pub(super) fn filled_axes(table: &Table) -> Vec<[usize; 2]> {
    let mut pairs = named_axes(table.profiles());
    pairs.retain(|pair| pair.iter().all(|&column| !table.profiles()[column].is_blank()));
    pairs
}

/// Takes `wanted` of these numeric columns, which are in the order of the file.
pub(super) fn guess_axes(table: &Table, columns: &[usize], wanted: usize) -> Guess {
    let candidates = Candidates::new(table, columns, wanted);
    let by_rule = (wanted == 2).then(|| GUESS_RULES.iter().find_map(|rule| rule(&candidates)));
    by_rule.flatten().unwrap_or_else(|| Guess::planar(candidates.best.into_iter().take(wanted)))
}
