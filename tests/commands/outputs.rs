//! No output destroys another file's content, and other programs can read what is written.

use super::*;
use std::fs::File;
use std::io::Read;
use std::process::Stdio;

const CELLS: &str = "cells points.csv --epsilon 0.5";

#[cfg(unix)]
fn appending_to(folder: &Folder, name: &str) -> File {
    File::options().create(true).append(true).open(folder.path(name)).unwrap()
}

#[test]
#[cfg(unix)]
fn two_outputs_that_are_one_file_are_refused_before_either_is_written() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("a.csv", folder.path("link.csv")).unwrap();
    std::os::unix::fs::symlink(".", folder.path("here")).unwrap();
    let calls = [
        "cells points.csv -o a.csv --clusters",
        "cells points.csv -o b.csv --clusters a.csv --members",
        "clusters points.csv -o a.csv --labels",
        "clusters points.csv --labels a.csv --territories",
    ];
    for call in calls {
        for other in ["./a.csv", "link.csv", "here/a.csv"] {
            assert!(folder.exits(2, &format!("{call} {other}")).1.contains("another output"));
        }
    }
    assert!(!folder.path("a.csv").exists() && !folder.path("b.csv").exists());

    folder.write("a.csv", "old");
    std::fs::hard_link(folder.path("a.csv"), folder.path("hard.csv")).unwrap();
    folder.exits(2, "cells points.csv -o a.csv --clusters hard.csv");
    let mut redirected = folder.command("clusters points.csv --labels a.csv");
    let output = redirected.stdout(appending_to(&folder, "a.csv")).output().unwrap();
    assert_eq!((output.status.code(), &folder.read("a.csv")[..]), (Some(2), "old"));

    folder.exits(2, "clusters points.csv --labels -");
    folder.run("clusters points.csv -o /dev/null --labels /dev/null");
    assert!(folder.run("clusters points.csv --labels /dev/stdout").contains("\ngroup,size"));
}

#[test]
#[cfg(unix)]
fn no_command_replaces_its_input_through_a_link_or_standard_input() {
    let folder = Folder::new();
    let before = folder.read("points.csv");
    for (command, link) in [("render", "a.png"), ("points", "a.ron"), ("cells", "a.json")] {
        std::os::unix::fs::symlink("points.csv", folder.path(link)).unwrap();
        assert!(
            folder.exits(2, &format!("{command} points.csv -o {link}")).1.contains("the input")
        );
    }
    let mut piped = folder.command("points - -o points.csv");
    let output = piped.stdin(File::open(folder.path("points.csv")).unwrap()).output().unwrap();
    assert_eq!((output.status.code(), folder.read("points.csv")), (Some(2), before));
}

#[test]
fn an_output_that_cannot_be_written_leaves_the_others_as_they_were() {
    let folder = Folder::new();
    folder.write("a.csv", "old");
    folder.exits(1, &format!("{CELLS} -o a.csv --clusters nowhere/b.csv"));
    assert_eq!(folder.read("a.csv"), "old");
}

#[test]
fn a_dash_is_standard_output() {
    let folder = Folder::new();
    assert_eq!(folder.run("points points.csv -o -"), folder.run("points points.csv"));
    assert_eq!(folder.run("clusters points.csv -o -"), folder.run("clusters points.csv"));
    assert!(folder.run(&format!("{CELLS} -o -")).starts_with("min_x,"));
    assert!(folder.run(&format!("{CELLS} -o a.csv --clusters -")).starts_with("cluster,size"));
    let image = folder.command("render points.csv -o - --size 20x20").output().unwrap().stdout;
    assert!(image.starts_with(b"\x89PNG") && !folder.path("-").exists());
}

#[test]
#[cfg(unix)]
fn a_stream_is_added_to_and_never_replaced() {
    let folder = Folder::new();
    let table = folder.run("clusters points.csv");
    for name in ["/dev/stdout", "/dev/fd/1", "-"] {
        folder.write("log", "earlier\n");
        let mut command = folder.command(&format!("clusters points.csv -o {name}"));
        assert!(command.stdout(appending_to(&folder, "log")).output().unwrap().status.success());
        assert_eq!(folder.read("log"), format!("earlier\n{table}"), "{name}");
    }
    folder.write("log", "earlier\n");
    let script = r#""$0" clusters points.csv -o /dev/fd/3 3>>log"#;
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_civd")]).current_dir(folder.path(""));
    assert!(shell.output().unwrap().status.success());
    assert_eq!(folder.read("log"), format!("earlier\n{table}"));
}

#[test]
fn a_closed_pipe_does_not_cost_the_other_outputs() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command(&format!("{CELLS} -o - --clusters clusters.csv"));
    assert!(command.stdout(writer).stderr(Stdio::null()).status().unwrap().success());
    assert!(folder.read("clusters.csv").starts_with("cluster,size"));
}

#[test]
fn a_scene_named_ron_gz_is_gzipped() {
    let folder = Folder::new();
    folder.run("points points.csv -o a.ron");
    folder.run("points points.csv -o a.ron.gz");
    folder.run("points a.ron.gz -o a.ron.gz");
    let (file, mut text) = (File::open(folder.path("a.ron.gz")).unwrap(), String::new());
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    assert_eq!(text, folder.read("a.ron"));
}

#[test]
fn a_label_that_is_a_plain_number_is_written_as_it_is() {
    let folder = Folder::new();
    folder.write("noise.csv", "x,y,label\n0,0,-1\n1,0,+2.5\n0,1,-1+1\n");
    folder.run("clusters noise.csv --labels labels.csv");
    let labels = folder.read("labels.csv");
    let labels: Vec<&str> = rows(&labels).iter().map(|row| row[5]).collect();
    assert_eq!(labels, ["-1", "+2.5", "\"'-1+1\""]);
}

#[test]
fn the_long_table_has_a_row_for_each_member_of_each_cluster() {
    let folder = Folder::new();
    let notes =
        folder.exits(0, &format!("{CELLS} -o a.csv --clusters wide.csv --members long.csv")).1;
    let mut expected = String::from("cluster,point\n");
    for row in rows(&folder.read("wide.csv")) {
        expected.extend(row[6].split(' ').map(|member| format!("{},{member}\n", row[0])));
    }
    assert!(folder.read("long.csv") == expected && !notes.contains("Excel"));
}

#[test]
fn a_members_cell_too_long_for_other_programs_is_kept_whole_with_a_warning() {
    let folder = Folder::new();
    folder.write("many.csv", &format!("x,y\n{}", "0,0\n".repeat(30_000)));
    for (call, flag) in [("cells -o a.csv --clusters", "--members"), ("clusters -o", "--labels")] {
        let notes = folder.exits(0, &format!("{call} wide.csv many.csv")).1;
        assert!(["Excel", "Python", flag].iter().all(|word| notes.contains(word)), "{notes}");
        assert!(folder.read("wide.csv").contains(" 29998 29999"));
    }
}

#[test]
fn too_many_cells_are_refused_before_the_first_byte() {
    let folder = Folder::new();
    // One under the true count, which no estimate can tell from it.
    let limit = rows(&folder.run(&format!("{CELLS} -o -"))).len() - 1;
    let (written, error) = folder.exits(1, &format!("{CELLS} -o - --max-cells {limit}"));
    assert!(written.is_empty() && error.contains("--max-cells"), "{error}");
}

#[test]
fn a_large_output_is_announced() {
    let folder = Folder::new();
    assert!(!folder.exits(0, &format!("{CELLS} -o - --members m.csv")).1.contains(" MB"));
    let ring = (0..60).map(|step| f64::from(step).sin_cos()).map(|(x, y)| format!("{x},{y}\n"));
    folder.write("ring.csv", &ring.collect::<String>().repeat(3000));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command("cells ring.csv --epsilon 0.5 -o a.csv --members -");
    let notes = String::from_utf8(command.stdout(writer).output().unwrap().stderr).unwrap();
    assert!(notes.contains(" MB; a smaller view"), "{notes}");
}

fn hidden_files(folder: &Folder) -> Vec<String> {
    let names = std::fs::read_dir(folder.path("")).unwrap().map(|it| it.unwrap().file_name());
    let mut names: Vec<String> = names.map(|name| name.into_string().unwrap()).collect();
    names.retain(|name| name.starts_with(".civd-"));
    names.sort();
    names
}

#[test]
#[cfg(unix)]
fn a_signal_removes_the_unfinished_file_and_leaves_the_old_one() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::new();
    folder.write("a.geojson", "old");
    for signal in [2, 15] {
        let mut command = folder.command("cells points.csv --epsilon 0.005 -o a.geojson");
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        while hidden_files(&folder).is_empty() {
            assert!(child.try_wait().unwrap().is_none(), "it ended too soon");
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!((hidden_files(&folder), &folder.read("a.geojson")[..]), (vec![], "old"));
    }
}

#[test]
fn a_write_removes_what_a_killed_one_left_and_nothing_else() {
    let folder = Folder::new();
    let long_ago = std::time::SystemTime::now() - std::time::Duration::from_secs(3600);
    let old = |name: &str| {
        let file = File::create(folder.path(name)).unwrap();
        file.set_modified(long_ago).unwrap();
        file
    };
    drop([".civd-killed", ".civd-my-notes"].map(old));
    let in_use = old(".civd-active");
    in_use.lock().unwrap();
    folder.write(".civd-recent", "");
    folder.run("points points.csv -o a.csv");
    assert_eq!(hidden_files(&folder), [".civd-active", ".civd-my-notes", ".civd-recent"]);
}
