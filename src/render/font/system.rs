//! Finds an installed font for a character. Nothing is read until a character needs it.

use super::Font;
use super::han::{self, Fit, HanRegion};
use fontdb::{Database, FaceInfo, ID};
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};
use ttf_parser::{Face, Permissions};
use unicode_script::{Script, UnicodeScript};

static INSTALLED: LazyLock<Mutex<InstalledFonts>> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_system_fonts();
    Mutex::new(InstalledFonts { database, ..Default::default() })
});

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

#[derive(Default)]
struct InstalledFonts {
    database: Database,
    /// The faces in the order that they are tried, for regional characters and for the rest.
    ranked: HashMap<Option<HanRegion>, Vec<ID>>,
    loaded: HashMap<ID, &'static Font>,
    chosen: HashMap<(char, HanRegion), Option<&'static Font>>,
}

impl InstalledFonts {
    fn find(&mut self, character: char, region: HanRegion) -> Option<&'static Font> {
        let (database, region) = (&self.database, han::is_regional(character).then_some(region));
        let ranked = self.ranked.entry(region).or_insert_with(|| ranked(database, region));
        let check = |data: &[u8], index| can_draw(data, index, character);
        let &id = ranked.iter().find(|&&id| database.with_face_data(id, check) == Some(true))?;
        let face = database.face(id)?;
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

fn ranked(database: &Database, region: Option<HanRegion>) -> Vec<ID> {
    // macOS's LastResort has a placeholder for every character.
    let mut faces: Vec<&FaceInfo> =
        database.faces().filter(|face| !face.post_script_name.contains("LastResort")).collect();
    faces.sort_by_cached_key(|&face| {
        let code_pages = || database.with_face_data(face.id, han::code_pages).flatten();
        let fit =
            region.map_or(Fit::Shared, |own| own.fit(family(face), code_pages().unwrap_or(0)));
        (unlikeness(face, fit), &face.post_script_name)
    });
    faces.into_iter().map(|face| face.id).collect()
}

/// How far a face is from upright, regular, sans-serif and of the right region, the worst fault
/// first.
fn unlikeness(face: &FaceInfo, fit: Fit) -> [u16; 7] {
    /// East Asian families have words of their own for it. Those of newer designs come first.
    const SANS_SERIF: [&str; 8] =
        ["Sans", "PingFang", "YaHei", "JhengHei", "Yu Gothic", "Meiryo", "Hei", "Gothic"];
    let sans_serif = SANS_SERIF.iter().position(|word| family(face).contains(word));
    [
        (fit == Fit::Foreign).into(),
        (face.style != fontdb::Style::Normal).into(),
        face.weight.0.abs_diff(fontdb::Weight::NORMAL.0),
        (face.monospaced || family(face).contains("Mono")).into(),
        sans_serif.is_none().into(),
        (fit != Fit::Own).into(),
        sans_serif.unwrap_or(0) as u16,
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
