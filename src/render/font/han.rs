//! Han characters have regional forms. Chinese in a Japanese face is legible, but looks misspelt.

use std::sync::LazyLock;
use ttf_parser::{RawFace, Tag};
use unicode_script::{Script, UnicodeScript};

static USERS_REGION: LazyLock<HanRegion> =
    LazyLock::new(|| HanRegion::of_locale(&sys_locale::get_locale().unwrap_or_default()));

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum HanRegion {
    China,
    /// Traditional characters, as also in Hong Kong and Macau.
    Taiwan,
    Japan,
    Korea,
}

/// How well a face suits a region.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Own,
    /// It serves other regions too, or does not say.
    Shared,
    Foreign,
}

impl HanRegion {
    const ALL: [Self; 4] = [Self::China, Self::Taiwan, Self::Japan, Self::Korea];

    pub fn of(text: &str) -> Self {
        Self::of_text(text, *USERS_REGION)
    }

    /// Judged by the other scripts in the text. Han alone is taken for the user's own language,
    /// unless that has no such characters.
    pub fn of_text(text: &str, users: Self) -> Self {
        let region = |character: char| match character.script() {
            Script::Hiragana | Script::Katakana => Some(Self::Japan),
            Script::Hangul => Some(Self::Korea),
            Script::Bopomofo => Some(Self::Taiwan),
            _ => None,
        };
        let beyond_ascii = || text.chars().filter(|character| !character.is_ascii());
        beyond_ascii().find_map(region).unwrap_or_else(|| {
            let mut han = beyond_ascii().filter(|character| character.script() == Script::Han);
            if han.all(|character| users.writes(character)) { users } else { Self::China }
        })
    }

    /// `locale` is a language tag, such as `zh-Hant-HK`.
    pub fn of_locale(locale: &str) -> Self {
        let has = |tags: &[&str]| locale.split('-').any(|tag| tags.contains(&tag));
        match locale.split('-').next() {
            Some("ja") => Self::Japan,
            Some("ko") => Self::Korea,
            Some("zh") if has(&["Hant", "TW", "HK", "MO"]) && !has(&["Hans"]) => Self::Taiwan,
            _ => Self::China,
        }
    }

    /// Whether the region's own character set has it.
    fn writes(self, character: char) -> bool {
        let encoding = match self {
            Self::China => return true,
            Self::Taiwan => encoding_rs::BIG5,
            Self::Japan => encoding_rs::SHIFT_JIS,
            Self::Korea => encoding_rs::EUC_KR,
        };
        let (_, _, is_missing) = encoding.encode(character.encode_utf8(&mut [0; 4]));
        !is_missing
    }

    /// Its bit among the code pages in a font's OS/2 table.
    pub fn code_page(self) -> u32 {
        match self {
            Self::Japan => 1 << 17,
            Self::China => 1 << 18,
            Self::Korea => 1 << 19,
            Self::Taiwan => 1 << 20,
        }
    }

    /// The words that mark its face, in a family that has one for each region.
    fn words(self) -> &'static [&'static str] {
        match self {
            Self::China => &["SC", "CN", "GB"],
            Self::Taiwan => &["TC", "TW", "CNS"],
            Self::Japan => &["JP"],
            Self::Korea => &["KR"],
        }
    }

    /// The name comes first, since each of Noto's faces claims the others' code pages too.
    pub fn fit(self, family: &str, code_pages: u32) -> Fit {
        let is_named = |region: &Self| family.split(' ').any(|word| region.words().contains(&word));
        let is_claimed = |region: &Self| code_pages & region.code_page() != 0;
        let served: Vec<Self> = match Self::ALL.into_iter().find(is_named) {
            Some(named) => vec![named],
            None => Self::ALL.into_iter().filter(is_claimed).collect(),
        };
        match served[..] {
            [only] if only == self => Fit::Own,
            _ if served.is_empty() || served.contains(&self) => Fit::Shared,
            _ => Fit::Foreign,
        }
    }
}

/// `ulCodePageRange1` of a face's OS/2 table, which ttf-parser does not read.
pub(super) fn code_pages(data: &[u8], index: u32) -> Option<u32> {
    const OFFSET: usize = 78;
    let table = RawFace::parse(data, index).ok()?.table(Tag::from_bytes(b"OS/2"))?;
    Some(u32::from_be_bytes(*table.get(OFFSET..)?.first_chunk()?))
}

/// Whether its shape depends on the region. That goes for the punctuation of these scripts too.
pub(super) fn is_regional(character: char) -> bool {
    use Script::{Bopomofo, Han, Hangul, Hiragana, Katakana};
    matches!(character.script(), Han | Hiragana | Katakana | Hangul | Bopomofo)
        || matches!(character, '\u{3000}'..='\u{30ff}' | '\u{ff00}'..='\u{ffef}')
}
