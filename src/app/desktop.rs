//! What the program needs when it is started by a double-click, with no terminal.

use std::io::IsTerminal;

/// Opens the window for the `civd` program.
pub(crate) fn run(launch: super::Launch) -> Result<(), String> {
    #[cfg(windows)]
    if console::restart_without_one() {
        return Ok(());
    }
    super::launch::run(launch).inspect_err(|message| show_if_unseen(message))
}

/// Linux is left out: its message box is another program, and needs the display that just failed.
fn show_if_unseen(message: &str) {
    if cfg!(any(windows, target_os = "macos")) && !std::io::stderr().is_terminal() {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
        dialog.set_title("civd").set_description(message).show();
    }
}

/// civd is a console program, since a shell waits for no other kind and would lose the commands'
/// output and exit status. So Explorer opens a console for it, except from Windows 11 24H2 on,
/// where `packaging/civd.manifest` declines one.
#[cfg(windows)]
mod console {
    use std::io::IsTerminal;
    use std::os::windows::process::CommandExt;
    use std::process::{Command, Stdio};
    use winsafe::{HPROCESSLIST, co};

    /// If Explorer opened a console for this process, starts a copy that has none. The console
    /// closes when this one ends. Merely to let go of it would leave the standard streams with
    /// closed handles, whose numbers a file could be given next.
    pub fn restart_without_one() -> bool {
        const DETACHED_PROCESS: u32 = 0x8;
        let restart = || {
            Command::new(std::env::current_exe()?)
                .args(std::env::args_os().skip(1))
                .creation_flags(DETACHED_PROCESS)
                .stdin(Stdio::null())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
        };
        std::io::stderr().is_terminal()
            && parent_name().is_some_and(|name| name.eq_ignore_ascii_case("explorer.exe"))
            && restart().is_ok()
    }

    fn parent_name() -> Option<String> {
        let mut list =
            HPROCESSLIST::CreateToolhelp32Snapshot(co::TH32CS::SNAPPROCESS, None).ok()?;
        let processes: Vec<_> = (list.iter_processes().map_while(Result::ok))
            .map(|entry| (entry.th32ProcessID, entry.th32ParentProcessID, entry.szExeFile()))
            .collect();
        let find = |wanted| processes.iter().find(|(id, ..)| *id == wanted);
        let &(_, parent, _) = find(std::process::id())?;
        find(parent).map(|(.., name)| name.clone())
    }
}
