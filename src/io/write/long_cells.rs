//! Notices a CSV cell that is too long for other programs to read.

use crate::format::grouped;
use std::io::{self, Write};

const MAX_IN_EXCEL: u64 = 32_767;
/// The default of `csv.field_size_limit`.
const MAX_IN_PYTHON: u64 = 131_072;

/// Passes a table on, and measures its cells. A list of members has no comma or quote in it.
struct Measured<'a> {
    out: &'a mut dyn Write,
    current: u64,
    longest: u64,
}

impl Write for Measured<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        for byte in &bytes[..count] {
            self.current = if matches!(byte, b',' | b'\n') { 0 } else { self.current + 1 };
            self.longest = self.longest.max(self.current);
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Runs `fill`, which writes a table with a `members` column, and gives a warning if one is due.
pub(crate) fn long_cell_warning(
    out: &mut dyn Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Option<String>> {
    let mut measured = Measured { out, current: 0, longest: 0 };
    fill(&mut measured)?;
    let [longest, excel, python] = [measured.longest, MAX_IN_EXCEL, MAX_IN_PYTHON].map(grouped);
    let mut warning =
        format!("a `members` cell has {longest} characters, but Excel stops at {excel}");
    if measured.longest > MAX_IN_PYTHON {
        warning += &format!(" and Python's csv at {python}");
    }
    Ok((measured.longest > MAX_IN_EXCEL).then_some(warning))
}

#[test]
fn a_warning_starts_just_past_each_limit() {
    let warning = |length: usize| {
        let cell = "7".repeat(length);
        long_cell_warning(&mut io::sink(), |out| write!(out, "1,{cell}\n{cell},2\n")).unwrap()
    };
    assert_eq!(warning(32_767), None);
    assert!(warning(32_768).unwrap().contains("32,768"));
    assert!(!warning(131_072).unwrap().contains("Python"));
    assert!(warning(131_073).unwrap().contains("Python"));
}
