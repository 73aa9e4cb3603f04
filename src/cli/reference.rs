//! The shell completions and the man page. Both are made from the flags' own definitions.

use super::CommandResult;
use super::arguments::Arguments;
use super::outputs::{or_standard_output, write_to};
use clap::{Args, Command, CommandFactory, ValueEnum};
use clap_mangen::Man;
use std::io;

#[derive(Args)]
pub(super) struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

#[derive(Clone, Copy, ValueEnum)]
enum Shell {
    Bash,
    Zsh,
    Fish,
    Powershell,
}

pub(super) fn completions(call: &Completions) -> CommandResult {
    let shell = match call.shell {
        Shell::Bash => clap_complete::Shell::Bash,
        Shell::Zsh => clap_complete::Shell::Zsh,
        Shell::Fish => clap_complete::Shell::Fish,
        Shell::Powershell => clap_complete::Shell::PowerShell,
    };
    // The generator panics if a write fails, as it does in a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "civd", &mut script);
    write_to(or_standard_output(None), |out| out.write_all(&script))
}

pub(super) fn manual() -> CommandResult {
    write_to(or_standard_output(None), |out| out.write_all(ascii_roff(&man_page()?).as_bytes()))
}

/// One page for all the commands. clap_mangen by itself would refer to a page for each.
fn man_page() -> io::Result<String> {
    let program = Arguments::command().disable_help_subcommand(true);
    let man = Man::new(program.clone()).title("CIVD").manual("User Commands");
    let mut page = roff(|out| {
        man.render_title(out)?;
        man.render_name_section(out)
    })?;
    page += ".SH SYNOPSIS\n\\fBcivd\\fR [\\fIINPUT\\fR] [\\fIOPTIONS\\fR]\n.br\n";
    page += "\\fBcivd\\fR \\fICOMMAND\\fR \\fIINPUT\\fR [\\fIOPTIONS\\fR]\n";
    page += &roff(|out| man.render_description_section(out))?;
    page += &roff(|out| man.render_options_section(out))?;
    page += &format!(".SH EXAMPLES\n{}", after_help(&program).replacen("Examples:\n", "", 1));
    page += ".SH COMMANDS\n";
    for command in program.get_subcommands() {
        // Taken from its parent before that is built, it has only the flags that are its own.
        let name = format!("civd {}", command.get_name());
        let man = Man::new(command.clone().bin_name(&name).disable_help_flag(true));
        let sections = roff(|out| {
            man.render_synopsis_section(out)?;
            man.render_description_section(out)?;
            man.render_options_section(out)
        })?;
        page += &format!(".SS \"{name}\"\n");
        for line in sections.lines() {
            page += if line.starts_with(".SH") { ".PP" } else { line };
            page += "\n";
        }
        page += &after_help(command);
    }
    Ok(page)
}

fn roff(render: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    render(&mut bytes)?;
    String::from_utf8(bytes).map_err(io::Error::other)
}

/// The examples at the end of a command's help, line for line and fit to be pasted.
fn after_help(command: &Command) -> String {
    command.get_after_help().map_or_else(String::new, |text| {
        let text = text.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
        format!(".PP\n.nf\n{text}\n.fi\n")
    })
}

/// Not every `man` reads UTF-8, but each knows a character by its number.
fn ascii_roff(page: &str) -> String {
    let spelled = |character: char| match character.is_ascii() {
        true => character.to_string(),
        false => format!("\\[u{:04X}]", character as u32),
    };
    page.chars().map(spelled).collect()
}
