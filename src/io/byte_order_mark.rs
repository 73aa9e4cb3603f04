//! Excel reads a CSV file in the system's old code page unless it starts with a byte order mark.
//! Python's `csv` and `awk` take that mark for part of the first column's name, so a file gets one
//! only where it makes a difference.

use std::io::{self, Read, Seek, SeekFrom, Write};

const MARK: &[u8] = "\u{feff}".as_bytes();
const CHUNK_BYTES: u64 = 1 << 16;

/// Puts the mark before a file's text, unless all of that is ASCII. A table can be larger than
/// memory, and its only accent can be in its last row, so the finished text is moved along.
pub(super) fn insert_unless_ascii(mut file: impl Read + Write + Seek) -> io::Result<()> {
    let starts = (0..file.seek(SeekFrom::End(0))?.div_ceil(CHUNK_BYTES)).map(|i| i * CHUNK_BYTES);
    let mut unread = starts.clone();
    loop {
        let Some(start) = unread.next() else { return Ok(()) };
        if !chunk_at(&mut file, start)?.is_ascii() {
            break;
        }
    }
    // From the end, so that nothing is written over before it has moved.
    for start in starts.rev() {
        let chunk = chunk_at(&mut file, start)?;
        file.seek(SeekFrom::Start(start + MARK.len() as u64))?;
        file.write_all(&chunk)?;
    }
    file.rewind()?;
    file.write_all(MARK)
}

fn chunk_at(file: &mut (impl Read + Seek), start: u64) -> io::Result<Vec<u8>> {
    let mut chunk = Vec::with_capacity(CHUNK_BYTES as usize);
    file.seek(SeekFrom::Start(start))?;
    file.take(CHUNK_BYTES).read_to_end(&mut chunk)?;
    Ok(chunk)
}

#[test]
fn only_text_beyond_ascii_is_marked_wherever_that_lies() {
    let marked = |text: &str| {
        let mut file = io::Cursor::new(text.as_bytes().to_vec());
        insert_unless_ascii(&mut file).unwrap();
        String::from_utf8(file.into_inner()).unwrap()
    };
    let digits: String = (0..40_000).map(|number| number.to_string()).collect();
    let chunk = CHUNK_BYTES as usize;
    for length in [0, 1, chunk - 2, chunk - 1, chunk, 2 * chunk + 5] {
        let ascii = &digits[..length];
        assert!(marked(ascii) == ascii, "{length}");
        for text in [format!("{ascii}é"), format!("é{ascii}")] {
            assert!(marked(&text) == format!("\u{feff}{text}"), "{length}");
        }
    }
}
