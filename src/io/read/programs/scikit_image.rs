//! scikit-image and napari number axes from 0, with the column last.

use crate::io::read::rules::named;
use crate::table::Profile;

pub(crate) fn positions(profiles: &[Profile]) -> Vec<[usize; 2]> {
    let found = named::numbered(profiles);
    let pair = |stem: &str| match found.iter().find(|it| it.0 == stem)?.1 {
        [Some(_), Some(y), Some(x)] | [Some(y), Some(x), None] => Some([x, y]),
        // Other programs use the same words, from 1 and with x first.
        [_, x, y] => Some([x?, y?]),
    };
    ["centroid", "centroidweighted", "weightedcentroid", "axis"]
        .into_iter()
        .filter_map(pair)
        .collect()
}
