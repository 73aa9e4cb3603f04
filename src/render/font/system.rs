//! Finds an installed font for a character. Nothing is read until a character needs it.

use super::Font;
use fontdb::{Database, FaceInfo, ID};
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};
use ttf_parser::{Face, Permissions};
use unicode_script::{Script, UnicodeScript};

static INSTALLED: LazyLock<Mutex<InstalledFonts>> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_system_fonts();
    Mutex::new(InstalledFonts { database, loaded: HashMap::new(), chosen: HashMap::new() })
});

/// Han characters have regional forms, and a family has a face for each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum HanRegion {
    China,
    Japan,
    Korea,
}

impl HanRegion {
    /// Judged by the other scripts in the text.
    pub fn of(text: &str) -> Self {
        let region = |character: char| match character.script() {
            Script::Hiragana | Script::Katakana => Some(Self::Japan),
            Script::Hangul => Some(Self::Korea),
            _ => None,
        };
        text.chars().filter(|c| !c.is_ascii()).find_map(region).unwrap_or(Self::China)
    }

    /// How the name of such a face's family ends.
    fn suffix(self) -> &'static str {
        match self {
            Self::China => " SC",
            Self::Japan => " JP",
            Self::Korea => " KR",
        }
    }
}

/// Whether its script is written with no spaces between words.
pub(super) fn is_unspaced(character: char) -> bool {
    matches!(character.script(), Script::Han | Script::Hiragana | Script::Katakana)
}

pub(super) fn font_with(character: char, region: HanRegion) -> Option<&'static Font> {
    let mut fonts = INSTALLED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&known) = fonts.chosen.get(&(character, region)) {
        return known;
    }
    let font = fonts.find(character, region);
    fonts.chosen.insert((character, region), font);
    font
}

struct InstalledFonts {
    database: Database,
    loaded: HashMap<ID, &'static Font>,
    chosen: HashMap<(char, HanRegion), Option<&'static Font>>,
}

impl InstalledFonts {
    fn find(&mut self, character: char, region: HanRegion) -> Option<&'static Font> {
        // macOS's LastResort has a placeholder for every character.
        let mut faces: Vec<&FaceInfo> = self
            .database
            .faces()
            .filter(|face| !face.post_script_name.contains("LastResort"))
            .collect();
        faces.sort_by_key(|face| (unlikeness(face, region), &face.post_script_name));
        let has_it = |face: &&FaceInfo| {
            let check = |data: &[u8], index| can_draw(data, index, character);
            self.database.with_face_data(face.id, check) == Some(true)
        };
        let face = faces.into_iter().find(has_it)?;
        if let Some(font) = self.loaded.get(&face.id) {
            return Some(font);
        }
        let data = self.database.with_face_data(face.id, |data, _| data.to_vec())?;
        let font = Box::leak(Box::new(Font::new(data.leak(), face.index, family(face))?));
        self.loaded.insert(face.id, font);
        Some(font)
    }
}

fn family(face: &FaceInfo) -> &str {
    face.families.first().map_or(&face.post_script_name, |(name, _)| name)
}

/// How far a face is from upright, regular and sans-serif, the worst fault first.
fn unlikeness(face: &FaceInfo, region: HanRegion) -> [u16; 5] {
    [
        (face.style != fontdb::Style::Normal).into(),
        face.weight.0.abs_diff(fontdb::Weight::NORMAL.0),
        (face.monospaced || family(face).contains("Mono")).into(),
        (!family(face).contains("Sans")).into(),
        (!family(face).ends_with(region.suffix())).into(),
    ]
}

/// Whether the face has the character as an outline that may go into a PDF. Colour emoji have none.
fn can_draw(data: &[u8], index: u32, character: char) -> bool {
    Face::parse(data, index).is_ok_and(|face| {
        let has_shape =
            |glyph| character.is_whitespace() || face.glyph_bounding_box(glyph).is_some();
        (face.tables().glyf.is_some() || face.tables().cff.is_some())
            && face.permissions() != Some(Permissions::Restricted)
            && face.glyph_index(character).is_some_and(has_shape)
    })
}
