//! `civd animate`.

use crate::Folder;

/// The colour of one pixel in each frame.
fn colours_at(folder: &Folder, name: &str, [x, y]: [usize; 2]) -> Vec<[u8; 3]> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let frames = options.read_info(std::fs::File::open(folder.path(name)).unwrap()).unwrap();
    let colour = |frame: gif::Frame<'_>| {
        frame.buffer[4 * (y * usize::from(frame.width) + x)..][..3].try_into().unwrap()
    };
    frames.into_iter().map(|frame| colour(frame.unwrap())).collect()
}

#[test]
fn the_frames_of_a_sweep_share_their_view_and_colours() {
    let folder = Folder::new();
    let flags = "--view=-3,3,-1,5 --size 200x200 --show none";
    folder.run(&format!(
        "animate points.csv --of epsilon --from 0.5 --to 0.05 --frames 5 {flags} -o a.gif"
    ));
    let colours = colours_at(&folder, "a.gif", [104, 112]);
    assert!(
        colours.len() == 5 && colours.iter().all(|&it| it == colours[0] && it != [255; 3]),
        "{colours:?}"
    );

    folder.run(&format!("animate points.csv --of depth --from 7 --to 9 {flags} -o a.svg"));
    assert!(
        folder.read("a-003.svg").contains(">depth = 9</text>")
            && !folder.path("a-004.svg").exists()
    );
    folder.run(&format!(
        "animate points.csv --formula n/max(d)^a --of a --from 1 --to 2 --frames 2 {flags} -o b.svg"
    ));
    assert!(folder.read("b-002.svg").contains(">a = 2</text>"));
}

#[test]
fn a_construction_has_a_page_for_each_step_and_ends_in_the_answer_of_query() {
    let folder = Folder::new();
    folder.write("at.csv", "x,y\n0.4,1.2\n");
    for flags in ["", "--model vector --engine paper --beta 0.4"] {
        let call =
            format!("animate points.csv --of construction --at 0.4,1.2 --size 480x300 {flags}");
        folder.run(&format!("{call} -o a{}.svg", flags.len()));
        let name = |number: usize| format!("a{}-{number:03}.svg", flags.len());
        let count = (1..).take_while(|&number| folder.path(&name(number)).exists()).count();
        let members =
            folder.json(&format!("query points.csv --at at.csv {flags}"))[0]["members"].to_string();
        let expected = format!("{{{}}}", members.trim_matches(['[', ']']).replace(',', ", "));
        let last = folder.read(&name(count));
        let lines = last.split("</text>").filter_map(|before| Some(before.rsplit_once('>')?.1));
        let words = lines.collect::<Vec<_>>().join(" ");
        assert!(
            count > 10 && words.contains(&format!("cluster is {expected}")),
            "{count}: {words}"
        );
        folder.run(&format!("{call} -o a.pdf"));
        let pdf = std::fs::read(folder.path("a.pdf")).unwrap();
        assert!(String::from_utf8_lossy(&pdf).contains(&format!("/Count {count}")));
    }
}

#[test]
fn an_animation_that_cannot_be_made_is_refused_before_any_file() {
    let folder = Folder::new();
    for (call, expected) in [
        ("missing.csv --of epsilon --frames 501", "from 1 to 500 frames"),
        ("points.csv --of depth --from 0 --to 2000", "from 1 to 500 frames"),
        ("points.csv --of epsilon --to 2", "epsilon is 2"),
        ("points.csv --of exponent", "only the vector and falloff models"),
        ("points.csv --of a", "only a formula"),
        ("points.csv --of construction --frames 3", "a frame for each of its steps"),
        ("points.csv --of construction --formula n", "only if its δ and 𝒫"),
    ] {
        let message = folder.exits(2, &format!("animate {call} -o a.gif")).1;
        assert!(message.contains(expected) && !folder.path("a.gif").exists(), "{call}: {message}");
    }
}

#[test]
fn a_construction_works_among_points_that_are_drawn_by_group() {
    let folder = Folder::new();
    let rows = (0..600).map(|row| format!("{},{}\n", row * 37 % 601, row * row % 599));
    folder.write("many.csv", &format!("x,y\n{}", rows.collect::<String>()));
    folder.run("animate many.csv --of construction --size 400x260 -o a.svg");
    assert!(folder.read("a-001.svg").contains("There are 600 points"));
}
