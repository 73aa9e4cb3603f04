//! Completions, the man page, and files for other systems' programs.

use super::Folder;
use std::collections::BTreeSet;

/// Each command that `--help` lists, with the long flags in its own help.
fn commands_and_flags(folder: &Folder) -> Vec<(String, BTreeSet<String>)> {
    let help = folder.run("--help");
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let flags = |name| {
        let help = folder.run(&format!("{name} -h"));
        let lines = help.lines().filter(|line| line.trim_start().starts_with('-'));
        let flags = lines.filter_map(|line| line.split("--").nth(1)?.split([' ', '[']).next());
        flags.map(String::from).collect()
    };
    let commands: Vec<(_, BTreeSet<_>)> =
        names.filter(|name| *name != "help").map(|name| (name.into(), flags(name))).collect();
    assert!(commands.len() >= 11 && commands.iter().all(|(_, flags)| flags.contains("epsilon")));
    commands
}

#[test]
fn each_shells_script_knows_every_command_and_flag() {
    let folder = Folder::new();
    let commands = commands_and_flags(&folder);
    for (shell, hook, dashes) in [
        ("bash", "complete -F _civd", "--"),
        ("zsh", "#compdef civd", "--"),
        ("fish", "complete -c civd", "-l "),
        ("powershell", "Register-ArgumentCompleter", "--"),
    ] {
        let script = folder.run(&format!("completions {shell}"));
        assert!(script.contains(hook), "{shell}");
        for (command, flags) in &commands {
            assert!(script.contains(command), "{shell}: {command}");
            for flag in flags {
                assert!(script.contains(&format!("{dashes}{flag}")), "{shell}: {flag}");
            }
        }
    }
    assert!(folder.exits(2, "completions tcsh").1.contains("bash, zsh, fish, powershell"));
}

#[cfg(unix)]
#[test]
fn bash_completes_a_command_a_flag_and_a_value() {
    let folder = Folder::new();
    folder.write("civd.bash", &folder.run("completions bash"));
    let complete = |line: &str| {
        let script = format!(
            "source civd.bash; COMP_WORDS=({line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _civd civd ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD - 1]}}
             echo ${{COMPREPLY[@]}}"
        );
        let mut bash = std::process::Command::new("bash");
        let output = bash.args(["-c", &script]).current_dir(folder.path("")).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert_eq!(complete("civd ren"), "render\n");
    assert_eq!(complete("civd render points.csv --pal"), "--palette\n");
    assert_eq!(complete("civd stats --model vec"), "vector\n");
}

#[test]
fn the_man_page_has_each_commands_flags_under_it_and_the_shared_ones_once() {
    let folder = Folder::new();
    let page = folder.run("manual");
    assert!(page.is_ascii() && page.contains("\\[u03B5]"), "ε is spelt by its number");
    assert!(page.contains(".TH CIVD 1") && page.contains(env!("CARGO_PKG_VERSION")));
    let page = page.replace("\\-", "-");
    let (shared, own) = page.split_once(".SH COMMANDS").unwrap();
    assert!(!own.contains("\\fB--epsilon") && !own.contains(".SH"));
    for (command, flags) in commands_and_flags(&folder) {
        let title = format!("\"civd {command}\"");
        let section = own.split(".SS ").find(|section| section.starts_with(&title)).unwrap();
        for flag in flags.iter().map(|flag| format!("\\fB--{flag}\\fR")) {
            assert!(shared.contains(&flag) || section.contains(&flag), "{command}: {flag}");
        }
    }
}

#[test]
fn a_csv_file_gets_a_byte_order_mark_only_when_it_is_asked_for_and_needed() {
    let folder = Folder::new();
    folder.write("towns.csv", "x,y,name\n0,0,Zürich\n1,2,北京\n");
    let labels = "clusters towns.csv -o groups.csv --labels";
    let plain = folder.run(&format!("{labels} -"));
    assert!(plain.starts_with("point,") && plain.contains("北京"));
    assert_eq!(folder.run(&format!("{labels} - --bom")), plain);
    folder.run(&format!("{labels} plain.csv"));
    assert_eq!(folder.read("plain.csv"), plain);

    folder.run(&format!("{labels} excel.CSV --bom"));
    assert_eq!(folder.read("excel.CSV"), format!("\u{feff}{plain}"));
    assert_eq!(
        folder.run("points excel.CSV --x point --y y"),
        folder.run("points plain.csv --x point --y y")
    );

    folder.run("points points.csv -o ascii.csv --bom");
    assert!(folder.read("ascii.csv").is_ascii());
    folder.run("points towns.csv -o towns.ron --bom");
    assert!(!folder.read("towns.ron").contains('\u{feff}'));
}

#[cfg(windows)]
#[test]
fn nul_swallows_an_output() {
    let folder = Folder::new();
    assert_eq!(folder.run("points points.csv -o NUL"), "");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[cfg(windows)]
#[test]
fn a_file_that_another_program_has_open_is_kept_and_the_message_says_to_close_it() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    let folder = Folder::new();
    folder.write("open.csv", "old");
    let mut options = std::fs::File::options();
    let held =
        options.read(true).share_mode(FILE_SHARE_READ).open(folder.path("open.csv")).unwrap();
    let (_, message) = folder.exits(1, "points points.csv -o open.csv");
    assert!(message.contains("close it there"), "{message}");
    assert_eq!(folder.read("open.csv"), "old");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
    drop(held);
    folder.run("points points.csv -o open.csv");
}
