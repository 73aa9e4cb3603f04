//! Where a command's outputs go, and the checks that none of them destroys another file's content.

use super::arguments::Source;
use super::console::note;
use super::input::OpenedInput;
use super::options::Options;
use super::{CommandResult, Failure};
use crate::io::atomic;
use crate::io::destination::{Destination, is_same_file};
use crate::io::read::is_standard_input;
use crate::io::scene_name::is_scene_name;
use crate::io::write::long_cell_warning;
use crate::scene::{Link, Scene};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const STANDARD_OUTPUT: &str = "-";

/// `--bom`, which holds for every file that the process writes.
pub(super) static MARKS_CSV_FILES: AtomicBool = AtomicBool::new(false);

/// An output that goes to standard output unless a flag names it.
pub(super) fn or_standard_output(path: Option<&Path>) -> &Path {
    path.unwrap_or(Path::new(STANDARD_OUTPUT))
}

fn is_standard_output(path: &Path) -> bool {
    path.as_os_str() == STANDARD_OUTPUT
}

/// `None` if it cannot be written at all.
fn destination_of(path: &Path) -> Option<Destination> {
    if is_standard_output(path) {
        Some(Destination::StandardOutput)
    } else {
        Destination::of(path).ok()
    }
}

/// The format that an output's name asks for. A stream has no such name, and gets the first.
pub(super) fn format_of<T: Copy>(path: &Path, formats: &[(&str, T)]) -> CommandResult<T> {
    let extension = path.extension().unwrap_or_default();
    let is_stream = !matches!(destination_of(path), Some(Destination::File(_)) | None);
    let known = formats.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    known.or(formats.first().filter(|_| is_stream)).map(|&(_, format)| format).ok_or_else(|| {
        let names: Vec<String> = formats.iter().map(|(name, _)| format!(".{name}")).collect();
        Failure::BadCall(format!("{} must end in {}", path.display(), names.join(" or ")))
    })
}

/// Refuses to send an image to a terminal, which it would garble.
pub(super) fn check_not_terminal(path: &Path) -> CommandResult {
    if destination_of(path) == Some(Destination::StandardOutput) && io::stdout().is_terminal() {
        let message = "standard output is a terminal; pipe the image on, or name a file";
        return Err(Failure::BadCall(message.into()));
    }
    Ok(())
}

/// Reads the input of a command that writes these outputs, once they are known to be safe. Every
/// command calls this before it writes anything.
pub(super) fn open_for_outputs(
    source: &Source,
    options: &Options,
    outputs: &[Option<&Path>],
) -> CommandResult<OpenedInput> {
    check_outputs(source, outputs)?;
    let opened = OpenedInput::new(source, options)?;
    check_not_linked(source, options, &opened.scene, outputs)?;
    Ok(opened)
}

/// Refuses an output that would replace the input, two outputs that are one file, and one that
/// cannot be written.
pub(super) fn check_outputs(source: &Source, outputs: &[Option<&Path>]) -> CommandResult {
    // By these names the files behind the standard streams can be compared with others.
    let input =
        if is_standard_input(&source.input) { Path::new("/dev/stdin") } else { &source.input };
    let file = |path| if is_standard_output(path) { Path::new("/dev/stdout") } else { path };
    let outputs: Vec<&Path> = outputs.iter().flatten().copied().collect();
    let refuse = |output: &Path, why: &str| {
        let name = if is_standard_output(output) {
            "standard output".into()
        } else {
            output.display().to_string()
        };
        Err(Failure::BadCall(format!("{name} is {why}; choose another name")))
    };
    for (index, &output) in outputs.iter().enumerate() {
        // A stream is only added to, so the input is safe from it.
        if matches!(destination_of(output), Some(Destination::File(_)))
            && is_same_file(input, output)
        {
            return refuse(output, "the input, so it would be lost");
        }
        for &earlier in &outputs[..index] {
            if is_standard_output(earlier) && is_standard_output(output)
                || is_same_file(file(earlier), file(output))
            {
                return refuse(output, "another output too, so one of them would be spoilt");
            }
        }
    }
    let mut named = outputs.into_iter().filter(|output| !is_standard_output(output));
    Ok(named.try_for_each(atomic::check)?)
}

/// A scene can name files of its own, so this check comes after the input is read. They are kept
/// safe even by a command that does not use them.
pub(super) fn check_not_linked(
    source: &Source,
    options: &Options,
    scene: &Scene,
    outputs: &[Option<&Path>],
) -> CommandResult {
    for link in Link::ALL {
        let own = scene.linked_file(link, &source.input);
        let mut used = own.as_deref().into_iter().chain(options.linked(link));
        used.try_for_each(|file| check_not_used(file, link.noun(), outputs))?;
    }
    Ok(())
}

/// Refuses an output that is this file. `noun` says what the file is.
pub(super) fn check_not_used(file: &Path, noun: &str, outputs: &[Option<&Path>]) -> CommandResult {
    let mut named = outputs.iter().flatten().filter(|output| !is_standard_output(output));
    named.find(|output| is_same_file(file, output)).map_or(Ok(()), |output| {
        let output = output.display();
        Err(Failure::BadCall(format!(
            "{output} is the {noun}, so it would be lost; choose another name"
        )))
    })
}

/// As [`check_outputs`], but a scene may be saved over itself, with other settings.
pub(super) fn check_scene_output(source: &Source, output: &Path) -> CommandResult {
    match destination_of(output) {
        Some(Destination::File(target)) if is_scene_name(&target) => Ok(atomic::check(output)?),
        _ => check_outputs(source, &[Some(output)]),
    }
}

/// A reader that closes its pipe early is no fault, and the command's other outputs still follow.
pub(super) fn write_to(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> CommandResult {
    let written = match is_standard_output(path) {
        true => atomic::buffered(io::stdout(), fill).map_err(Failure::from),
        false if MARKS_CSV_FILES.load(Relaxed) => {
            atomic::write_for_excel(path, fill).map_err(Failure::from)
        }
        false => atomic::write(path, fill).map_err(Failure::from),
    };
    if matches!(written, Err(Failure::ClosedPipe)) { Ok(()) } else { written }
}

/// Writes a table with a `members` column. If a cell of it is too long for other programs, a notice
/// says so, and offers the flag that gives one row for each member.
pub(super) fn write_with_members(
    path: &Path,
    long_table_flag: &str,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> CommandResult {
    let mut warning = None;
    write_to(path, |out| long_cell_warning(out, fill).map(|found| warning = found))?;
    warning.inspect(|warning| {
        note(format!("{warning}; {long_table_flag} gives one row for each member"))
    });
    Ok(())
}
