//! CosMx, MERSCOPE and other microscopes that image a slide in many fields of view.

use crate::io::read::rules::named;
use crate::table::Profile;

/// The position on the slide. The one within a field would lay all the fields on one another.
pub(crate) fn global_positions(profiles: &[Profile]) -> Vec<[usize; 2]> {
    let has_fields = profiles.iter().any(|it| it.name.has_word(&["fov", "local", "tile"]));
    let mut pairs = if has_fields { named::qualified(profiles) } else { Vec::new() };
    pairs.retain(|&[x, _]| profiles[x].name.has_word(&["global", "slide", "absolute", "world"]));
    pairs
}
