//! Pairs of columns whose names say that they are x and y.

use super::names::{AXIS_PAIRS, DECLINATION, LATITUDE, LONGITUDE, Name, RIGHT_ASCENSION};
use super::profile::Profile;
use super::table::Table;

/// Words that make `x_err` or `pmRA` a property of a position, and not the position.
const NOT_POSITIONS: &[&str] = &[
    "e",
    "err",
    "error",
    "sigma",
    "std",
    "sd",
    "stdev",
    "var",
    "variance",
    "uncertainty",
    "precision",
    "accuracy",
    "pm",
    "vel",
    "velocity",
    "speed",
    "size",
    "width",
    "corr",
];
/// Words that mark an object's own position among its corners and extremes.
const CENTRES: &[&str] = &["centroid", "center", "centre"];
/// Embeddings number their axes. Those made for looking at come first.
const EMBEDDINGS: &[&str] = &[
    "umap",
    "tsne",
    "phate",
    "pacmap",
    "trimap",
    "embedding",
    "mds",
    "pcoa",
    "pca",
    "pc",
    "dim",
    "component",
    "comp",
];
/// Image libraries number axes from 0 with the column last, and other programs from 1 with x first.
const NUMBERED_POSITIONS: &[&str] = &[
    "centroid",
    "centroidweighted",
    "weightedcentroid",
    "axis",
    "spatial",
    "position",
    "pos",
    "coordinates",
    "coords",
    "coord",
    "location",
];
/// ImageJ's, which outranks the ends of its `FeretX` and `FeretY`.
const CENTRE_OF_MASS: [&str; 2] = ["xm", "ym"];
/// Whole names, in lower case and without punctuation.
const PROGRAM_PAIRS: [[&str; 2]; 4] = [
    ["pxlcolinfullres", "pxlrowinfullres"], // Visium
    ["imagecol", "imagerow"],               // Visium, through Seurat
    ["xcentroid", "ycentroid"],             // photutils
    ["glon", "glat"],                       // galactic coordinates
];
/// These are coarse or indirect, and are taken only if nothing else is named.
const LAST_RESORTS: [[&str; 2]; 4] =
    [["arraycol", "arrayrow"], ["bx", "by"], ["col", "row"], ["column", "row"]];

/// Every pair of columns named as axes, the likeliest first.
pub(super) fn all(table: &Table) -> Vec<[usize; 2]> {
    let profiles = table.profiles();
    let first = |spellings| named(profiles, spellings).first().copied();
    let mut pairs: Vec<[usize; 2]> =
        AXIS_PAIRS.iter().filter_map(|[x, y]| Some([first(x)?, first(y)?])).collect();
    // Empty x and y columns give way to a longitude and latitude that are filled in.
    pairs.sort_by_key(|pair| pair.iter().any(|&column| profiles[column].is_blank()));
    let numeric = |test: &dyn Fn(&Name) -> bool| {
        profiles.iter().position(|profile| profile.is_meant_as_numbers() && test(&profile.name))
    };
    let whole = |[x, y]: [&str; 2]| {
        Some([numeric(&|name| name.joined() == x)?, numeric(&|name| name.joined() == y)?])
    };
    pairs.extend(whole(CENTRE_OF_MASS));
    for pair in AXIS_PAIRS {
        pairs.extend(qualified(profiles, pair, Profile::is_meant_as_numbers));
    }
    let filled = |test: fn(&Name) -> bool| {
        profiles.iter().position(|profile| !profile.is_blank() && test(&profile.name))
    };
    pairs.extend(
        filled(Name::is_right_ascension)
            .zip(filled(Name::is_declination))
            .map(Into::<[_; 2]>::into),
    );
    pairs.extend(qualified(profiles, [RIGHT_ASCENSION, DECLINATION], Profile::is_meant_as_numbers));
    pairs.extend(PROGRAM_PAIRS.into_iter().filter_map(whole));
    pairs.extend(numbered(profiles));
    if pairs.is_empty() {
        // Such names leave no doubt, so values that do not parse must be an error.
        pairs.extend(qualified(profiles, [LONGITUDE, LATITUDE], |profile| !profile.is_blank()));
        pairs.extend(LAST_RESORTS.into_iter().find_map(whole));
        pairs.extend(numbered_alike(profiles));
    }
    let mut seen = std::collections::HashSet::new();
    pairs.retain(|pair| seen.insert(*pair));
    pairs
}

/// The named pairs that hold any values.
pub(super) fn filled(table: &Table) -> Vec<[usize; 2]> {
    let mut pairs = all(table);
    pairs.retain(|pair| pair.iter().all(|&column| !table.profiles()[column].is_blank()));
    pairs
}

/// The columns whose whole name is one of these.
pub(super) fn named(profiles: &[Profile], spellings: &[&str]) -> Vec<usize> {
    let mut found: Vec<_> =
        (0..profiles.len()).filter(|&at| profiles[at].name.is(spellings)).collect();
    // R calls its row numbers `X` once a file has been read and written again.
    if found.len() > 1 && profiles[found[0]].counts_rows {
        found.remove(0);
    }
    found
}

/// Names that differ only in the axis, such as `pickup_lon` and `pickup_lat`.
fn qualified(
    profiles: &[Profile],
    [horizontal, vertical]: [&[&str]; 2],
    is_fit: fn(&Profile) -> bool,
) -> Vec<[usize; 2]> {
    let with_qualifier = |spellings| -> Vec<(usize, String)> {
        let fit = profiles.iter().enumerate();
        let fit = fit.filter(|(_, it)| is_fit(it) && !it.name.has_word(NOT_POSITIONS));
        let found = fit.filter_map(|(at, it)| Some((at, it.name.qualifier(spellings)?)));
        found.filter(|(_, qualifier)| !qualifier.is_empty()).collect()
    };
    let ys = with_qualifier(vertical);
    let with_partner = |(x, qualifier): (usize, String)| {
        Some([x, ys.iter().find(|(y, other)| *y != x && *other == qualifier)?.0])
    };
    let mut pairs: Vec<_> =
        with_qualifier(horizontal).into_iter().filter_map(with_partner).collect();
    pairs.sort_by_key(|&[x, _]| !profiles[x].name.has_word(CENTRES));
    pairs
}

/// Neighbours such as `x1` and `y1`. Apart, or with a plain `x`, they are more likely a model's
/// inputs and outputs.
fn numbered_alike(profiles: &[Profile]) -> Vec<[usize; 2]> {
    if profiles.iter().any(|it| it.name.is(&["x"]) && !it.counts_rows) {
        return Vec::new();
    }
    let number = |column: usize, spellings: &[&str]| {
        let (stem, number) = profiles[column].name.numbered()?;
        (spellings.contains(&stem.as_str()) && profiles[column].is_meant_as_numbers())
            .then_some(number)
    };
    let is_pair = |&[x, y]: &[usize; 2]| {
        AXIS_PAIRS
            .iter()
            .any(|[across, up]| number(x, across).is_some_and(|own| number(y, up) == Some(own)))
    };
    let neighbours = (1..profiles.len()).flat_map(|at| [[at - 1, at], [at, at - 1]]);
    neighbours.filter(is_pair).collect()
}

struct NumberedColumn {
    stem: String,
    number: usize,
    column: usize,
}

/// Names that differ only in a final number, such as `UMAP_1` and `UMAP_2`.
fn numbered(profiles: &[Profile]) -> Vec<[usize; 2]> {
    let split = |column: usize| {
        let (stem, number) = profiles[column].name.numbered().filter(|&(_, number)| number <= 2)?;
        let found = NumberedColumn { stem, number: number as usize, column };
        profiles[column].is_meant_as_numbers().then_some(found)
    };
    let found: Vec<NumberedColumn> = (0..profiles.len()).filter_map(split).collect();
    let at = |stem: &str, number: usize| {
        found.iter().find(|it| it.stem == stem && it.number == number).map(|it| it.column)
    };
    let stems = || found.iter().filter(|it| it.number == 1).map(|it| it.stem.as_str());
    let mut pairs = Vec::new();
    for method in EMBEDDINGS {
        // A prefix names the variant, as in `X_umap` and `wnnUMAP`. Short words end other words too.
        let is_method = |stem: &&str| {
            stem.strip_suffix(method).is_some_and(|prefix| method.len() > 3 || prefix.len() <= 1)
        };
        pairs.extend(stems().filter(is_method).filter_map(|stem| {
            let first = usize::from(at(stem, 0).is_none());
            Some([at(stem, first)?, at(stem, first + 1)?])
        }));
    }
    for stem in NUMBERED_POSITIONS {
        let is_image = stem.contains("centroid") || *stem == "axis";
        pairs.extend(match [0, 1, 2].map(|number| at(stem, number)) {
            [Some(_), Some(y), Some(x)] | [Some(y), Some(x), None] if is_image => Some([x, y]),
            [Some(x), Some(y), _] | [None, Some(x), Some(y)] => Some([x, y]),
            _ => None,
        });
    }
    pairs
}
