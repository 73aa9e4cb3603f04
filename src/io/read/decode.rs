//! Turns bytes into text, whatever encoding they were saved in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::table::{Problem, Result};

/// The code page detector is slow, and this is far more text than it needs to be sure.
const SAMPLE_BYTES: usize = 1 << 16;
/// Binary data and UTF-16 show themselves within the first few lines.
const SNIFFED_BYTES: usize = 4096;

/// The text, and a notice if its encoding had to be guessed.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Option<String>)> {
    let (mut text, notice) = if let Some(body) = bytes.strip_prefix(b"\xff\xfe\0\0") {
        (from_utf32(body, u32::from_le_bytes)?, None)
    } else if let Some(body) = bytes.strip_prefix(b"\0\0\xfe\xff") {
        (from_utf32(body, u32::from_be_bytes)?, None)
    } else if let Some(encoding) = utf16_order(&bytes) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        (text.ok_or_else(|| Problem::damaged("it is not valid UTF-16"))?.into_owned(), None)
    } else {
        match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => {
                let (text, notice) = from_legacy(error.as_bytes());
                (text, Some(notice))
            }
        }
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // DOS programs end a file with Ctrl+Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if looks_binary(&text) {
        return Err(Problem::NotText);
    }
    Ok((text, notice))
}

/// Makes every line end in LF alone.
pub(super) fn unify_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let mut unified = String::with_capacity(text.len());
    let mut pieces = text.split('\r').peekable();
    while let Some(piece) = pieces.next() {
        unified.push_str(piece);
        if pieces.peek().is_some_and(|next| !next.starts_with('\n')) {
            unified.push('\n');
        }
    }
    unified
}

fn looks_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(SNIFFED_BYTES)];
    let controls =
        sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28 | 29 | 31)).count();
    // JSON text sequences start each record with 30, and escape codes with 27.
    // A tenth of random bytes are such controls. Text has at most a few, by accident.
    controls > 2 && controls * 25 > sample.len()
}

fn from_utf32(body: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let (units, rest) = body.as_chunks();
    let text: Option<String> = units.iter().map(|bytes| char::from_u32(unit(*bytes))).collect();
    text.filter(|_| rest.is_empty()).ok_or_else(|| Problem::damaged("it is not valid UTF-32"))
}

/// With no byte-order mark, UTF-16 still shows: every other byte of a digit or comma is zero.
fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let (units, _) = bytes[..bytes.len().min(SNIFFED_BYTES)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        let count = units.iter().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count();
        count * 2 > units.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|order| mostly_zero(order.0))
        .map(|order| order.1)
}

fn from_legacy(bytes: &[u8]) -> (String, String) {
    let (mut valid_letters, mut invalid_bytes) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid_letters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        invalid_bytes += chunk.invalid().len();
    }
    // Legacy text is valid UTF-8 only by rare accident, so this is UTF-8 with a few pasted letters.
    if valid_letters >= invalid_bytes || bytes.starts_with(b"\xef\xbb\xbf") {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
        }
        return (text, "some bytes are not UTF-8, and were read as windows-1252".to_owned());
    }
    let encoding = guess_code_page(bytes);
    let notice = format!(
        "the text is not UTF-8, and was read as {}; if names look wrong, save it as UTF-8",
        encoding.name()
    );
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), notice)
}

pub(super) fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // The detector is slow, and only lines with other than ASCII tell it anything.
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let sample: Vec<u8> =
        lines.filter(|line| !line.is_ascii()).flatten().copied().take(SAMPLE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    detector.guess(None, Utf8Detection::Deny)
}
