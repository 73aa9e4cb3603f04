//! The encoding of a dBase table's text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use crate::io::read::decode::guess_code_page;

/// The language drivers that a table's header may name, by their code page.
const LANGUAGE_DRIVERS: [(u16, &[u8]); 24] = [
    (437, &[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b]),
    (737, &[0x6a, 0x86]),
    (850, &[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37]),
    (852, &[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87]),
    (857, &[0x6b, 0x88]),
    (860, &[0x24]),
    (861, &[0x67]),
    (863, &[0x1c, 0x6c]),
    (865, &[0x08, 0x17, 0x66]),
    (866, &[0x26, 0x65]),
    (874, &[0x50, 0x7c]),
    (932, &[0x13, 0x7b]),
    (936, &[0x4d, 0x7a]),
    (949, &[0x4e, 0x79]),
    (950, &[0x4f, 0x78]),
    (1250, &[0xc8]),
    (1251, &[0xc9]),
    (1252, &[0x03, 0x57, 0x58, 0x59]),
    (1253, &[0xcb]),
    (1254, &[0xca]),
    (1255, &[0x7d]),
    (1256, &[0x7e]),
    (1257, &[0xcc]),
    (10000, &[0x04]),
];

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Web(&'static Encoding),
    /// The web's standard leaves out most of those of DOS.
    Dos(&'static oem_cp::code_table_type::TableType),
}

impl CodePage {
    /// A name such as `UTF-8`, or a number such as `1252`, `CP850` or `ANSI 1251`.
    fn named(label: &str) -> Option<Self> {
        let label = label.to_lowercase();
        let prefixes = ["\u{feff}", "ansi", "oem", "ibm", "cp"];
        let label = match prefixes
            .iter()
            .fold(&*label, |it, prefix| it.trim().trim_start_matches(prefix))
            .trim()
        {
            "65001" => "utf-8",
            "932" => "shift_jis",
            "936" => "gbk",
            "949" => "euc-kr",
            "950" => "big5",
            "10000" => "macintosh",
            other => other,
        };
        let spellings = ["", "windows-", "iso"].map(|prefix| format!("{prefix}{label}"));
        let web = spellings.iter().find_map(|label| Encoding::for_label(label.as_bytes()));
        let dos = || oem_cp::code_table::DECODING_TABLE_CP_MAP.get(&label.parse::<u16>().ok()?);
        web.map(Self::Web).or_else(|| dos().map(Self::Dos))
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(table) => table.decode_string_lossy(bytes).into(),
        }
    }
}

/// By the `.cpg` file, else UTF-8 if it is that, else by the header, else a guess. With a notice,
/// if it may be wrong.
pub(super) fn of_table(
    cpg: Option<Vec<u8>>,
    driver: u8,
    records: &[u8],
) -> (CodePage, Option<String>) {
    if let Some(declared) = cpg.and_then(|text| CodePage::named(&String::from_utf8_lossy(&text))) {
        return (declared, None);
    }
    // A field of fixed width may end inside a letter, but only in text that has whole ones too.
    if records.utf8_chunks().all(|chunk| chunk.invalid().is_empty() || !chunk.valid().is_ascii()) {
        return (CodePage::Web(UTF_8), None);
    }
    let number =
        LANGUAGE_DRIVERS.iter().find(|it| it.1.contains(&driver)).map(|it| it.0.to_string());
    let (page, name) = match number.and_then(|it| Some((CodePage::named(&it)?, it))) {
        Some((page, number)) => (page, format!("code page {number}, as the .dbf says")),
        None => {
            let guess = guess_code_page(records);
            (CodePage::Web(guess), guess.name().into())
        }
    };
    (page, Some(format!("there is no .cpg file, and text was read as {name}")))
}
