//! Rules that find pairs of columns whose names say that they are x and y.

use crate::table::names::{AXIS_PAIRS, CENTRES, DECLINATION, LATITUDE, LONGITUDE, RIGHT_ASCENSION};
use crate::table::{Name, Profile};

/// Words that make `x_err` or `pmRA` a property of a position, and not the position.
#[rustfmt::skip]
const NOT_POSITIONS: &[&str] = &[
    "e", "err", "error", "sigma", "std", "sd", "stdev", "var", "variance", "uncertainty",
    "precision", "accuracy", "pm", "vel", "velocity", "speed", "size", "width", "corr",
];
/// Embeddings number their axes. Those made for looking at come first.
#[rustfmt::skip]
const EMBEDDINGS: &[&str] = &[
    "umap", "tsne", "phate", "pacmap", "trimap", "embedding", "mds", "pcoa", "pca", "pc", "dim",
    "component", "comp",
];
const NUMBERED_POSITIONS: &[&str] =
    &["spatial", "position", "pos", "coordinates", "coords", "coord", "location"];

/// `x` and `y`, `lon` and `lat`, and the like.
pub(super) fn plain(profiles: &[Profile]) -> Vec<[usize; 2]> {
    let first = |spellings| columns(profiles, spellings).first().copied();
    let mut pairs: Vec<[usize; 2]> =
        AXIS_PAIRS.iter().filter_map(|[x, y]| Some([first(x)?, first(y)?])).collect();
    // Empty x and y columns give way to a longitude and latitude that are filled in.
    pairs.sort_by_key(|pair| pair.iter().any(|&column| profiles[column].is_blank()));
    pairs
}

/// The same with a word that they share, as in `pickup_lon` and `pickup_lat`.
pub(crate) fn qualified(profiles: &[Profile]) -> Vec<[usize; 2]> {
    AXIS_PAIRS.map(|pair| with_qualifier(profiles, pair, Profile::is_meant_as_numbers)).concat()
}

/// Such names leave no doubt, so values that do not parse must be an error.
pub(super) fn unparsed_degrees(profiles: &[Profile]) -> Vec<[usize; 2]> {
    with_qualifier(profiles, [LONGITUDE, LATITUDE], |profile| !profile.is_blank())
}

pub(super) fn on_sky(profiles: &[Profile]) -> Vec<[usize; 2]> {
    let [x, y] = [Name::is_right_ascension, Name::is_declination]
        .map(|test| profiles.iter().position(|it| !it.is_blank() && test(&it.name)));
    let more =
        with_qualifier(profiles, [RIGHT_ASCENSION, DECLINATION], Profile::is_meant_as_numbers);
    x.zip(y).map(<[usize; 2]>::from).into_iter().chain(more).collect()
}

pub(super) fn whole(profiles: &[Profile], names: [&str; 2]) -> Option<[usize; 2]> {
    let find =
        |name| profiles.iter().position(|it| it.is_meant_as_numbers() && it.name.joined() == name);
    Some([find(names[0])?, find(names[1])?])
}

/// The columns whose whole name is one of these.
pub(crate) fn columns(profiles: &[Profile], spellings: &[&str]) -> Vec<usize> {
    let mut found: Vec<_> =
        (0..profiles.len()).filter(|&at| profiles[at].name.is(spellings)).collect();
    // Row numbers get the name `X` once R has read a file and written it again.
    if found.len() > 1 && profiles[found[0]].counts_rows {
        found.remove(0);
    }
    found
}

fn with_qualifier(
    profiles: &[Profile],
    [horizontal, vertical]: [&[&str]; 2],
    is_fit: fn(&Profile) -> bool,
) -> Vec<[usize; 2]> {
    let qualifiers = |spellings| -> Vec<(usize, String)> {
        let fit = profiles.iter().enumerate();
        let fit = fit.filter(|(_, it)| is_fit(it) && !it.name.has_word(NOT_POSITIONS));
        let found = fit.filter_map(|(at, it)| Some((at, it.name.qualifier(spellings)?)));
        found.filter(|(_, qualifier)| !qualifier.is_empty()).collect()
    };
    let ys = qualifiers(vertical);
    let with_partner = |(x, qualifier): (usize, String)| {
        Some([x, ys.iter().find(|(y, other)| *y != x && *other == qualifier)?.0])
    };
    let mut pairs: Vec<_> = qualifiers(horizontal).into_iter().filter_map(with_partner).collect();
    pairs.sort_by_key(|&[x, _]| !profiles[x].name.has_word(CENTRES));
    pairs
}

/// Neighbours such as `x1` and `y1`. Apart, or with a plain `x`, they are more likely a model's
/// inputs and outputs.
pub(super) fn numbered_neighbours(profiles: &[Profile]) -> Vec<[usize; 2]> {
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

/// The columns of numbers whose names end in 0, 1 and 2, under the stem of those names. Stems come
/// in the order of their 1s.
pub(crate) fn numbered(profiles: &[Profile]) -> Vec<(String, [Option<usize>; 3])> {
    let (mut stems, mut found) =
        (Vec::new(), std::collections::HashMap::<String, [Option<usize>; 3]>::new());
    for (column, profile) in profiles.iter().enumerate().filter(|it| it.1.is_meant_as_numbers()) {
        if let Some((stem, number @ 0..=2)) = profile.name.numbered() {
            stems.extend((number == 1).then(|| stem.clone()));
            found.entry(stem).or_default()[number as usize].get_or_insert(column);
        }
    }
    stems.iter().filter_map(|stem| found.remove_entry(stem)).collect()
}

fn first_two(columns: [Option<usize>; 3]) -> Option<[usize; 2]> {
    let first = usize::from(columns[0].is_none());
    Some([columns[first]?, columns[first + 1]?])
}

/// Such as `UMAP_1` and `UMAP_2`.
pub(super) fn embeddings(profiles: &[Profile]) -> Vec<[usize; 2]> {
    let found = numbered(profiles);
    let of_method = |method: &'static &str| {
        // A prefix names the variant, as in `X_umap` and `wnnUMAP`. Short words end other words too.
        let is_variant = |prefix: &str| method.len() > 3 || prefix.len() <= 1;
        found.iter().filter(move |(stem, _)| stem.strip_suffix(method).is_some_and(is_variant))
    };
    EMBEDDINGS.iter().flat_map(of_method).filter_map(|it| first_two(it.1)).collect()
}

pub(super) fn numbered_positions(profiles: &[Profile]) -> Vec<[usize; 2]> {
    let found = numbered(profiles);
    let pair = |stem: &&str| first_two(found.iter().find(|it| it.0 == *stem)?.1);
    NUMBERED_POSITIONS.iter().filter_map(pair).collect()
}
