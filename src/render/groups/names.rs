//! What each group is called on the map and in a legend, and in which order a legend lists them.

use crate::diagram::Groups;
use crate::format::elided;

#[derive(Debug)]
pub(crate) struct GroupNames {
    /// For each group, the number in its name. Empty unless the user's categories are numbered.
    own_numbers: Vec<Option<i64>>,
}

/// Such as ("cluster ", 12) for "cluster 12", and ("", 3) for "3.0".
fn numbered(name: &str) -> Option<(&str, i64)> {
    let name = name.strip_suffix(".0").unwrap_or(name);
    let whole = name.parse().ok().map(|number| ("", number));
    whole.or_else(|| {
        let word = name.trim_end_matches(|character: char| character.is_ascii_digit());
        Some((word, name[word.len()..].parse().ok()?))
    })
}

impl GroupNames {
    /// Categories are numbered if most of their names are one word, or none, and a number.
    pub fn new(groups: &Groups) -> Self {
        let parts: Vec<_> = groups.list.iter().map(|group| numbered(&group.name)).collect();
        let mut words: Vec<&str> = parts.iter().flatten().map(|&(word, _)| word).collect();
        words.sort_unstable();
        let common = words.chunk_by(|a, b| a == b).find(|same| 2 * same.len() > parts.len());
        let are_named = groups.list.iter().all(|group| !group.name.is_empty());
        let own_numbers = common.filter(|_| groups.are_given() && are_named).map(|same| {
            parts.iter().map(|part| Some(part.filter(|it| it.0 == same[0])?.1)).collect()
        });
        Self { own_numbers: own_numbers.unwrap_or_default() }
    }

    /// The shortest text that tells a group from the rest.
    pub fn tag(&self, groups: &Groups, group: usize) -> String {
        match self.own_numbers.get(group) {
            Some(Some(number)) => number.to_string(),
            Some(None) => elided(&groups.list[group].name, 8),
            None => (group + 1).to_string(),
        }
    }

    /// Its tag and its name, of which at most `characters` are kept.
    pub fn entry(&self, groups: &Groups, group: usize, characters: usize) -> String {
        match groups.name(group).map(|name| elided(name, characters)) {
            Some(name) if self.own_numbers.is_empty() => format!("{} {name}", group + 1),
            Some(name) => name,
            None => self.tag(groups, group),
        }
    }

    /// The first `count` groups, by their own numbers if they have them.
    pub fn in_order(&self, count: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&group| self.own_numbers.get(group).map(|it| it.unwrap_or(i64::MAX)));
        order
    }
}
