//! `--where`, `--colour-by` and `animate --by`, and the scenes that keep a table.

use super::*;

const EVENTS: &str = "\
id,x,y,kind,mag,when,mouse.sex,depth km
a,0,0,quake,2.5,2021-01-31T23:59:59Z,F,10
b,1,0,quake,3,2021-02-01,M,20
c,2,0,blast,,2021-02-28 12:00,F,30
d,3,0,Quake,<0.1,2021-03-01,M,40
e,4,0,,-1,,F,50
";

fn events() -> Folder {
    let folder = Folder::new();
    folder.write("events.csv", EVENTS);
    folder
}

/// The x of each point that passes, or the exit status with the message.
fn passing(folder: &Folder, file: &str, filter: &str) -> Result<String, (i32, String)> {
    let output = folder.command(&format!("points {file} --where")).arg(filter).output().unwrap();
    let [printed, said] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    match output.status.code().unwrap() {
        0 => Ok(rows(&printed).iter().map(|row| row[0]).collect()),
        code => Err((code, said)),
    }
}

#[test]
fn a_filter_keeps_the_rows_that_are_known_to_pass() {
    let folder = events();
    folder.run("points events.csv -o events.ron");
    for (filter, expected) in [
        ("mag > 2.5", "1"),
        ("mag >= 2.5 and kind = \"quake\"", "01"),
        ("'quake' != KIND", "234"),
        ("not mag > 2.5", "04"),
        ("mag > 2.5 or kind = 'blast'", "12"),
        ("mag = ''", "23"),
        ("mag = '<0.1'", "3"),
        ("kind = ''", "4"),
        ("when = '2021-02'", "12"),
        ("when <= '2021-02-28'", "012"),
        ("'2021-01-31' < when", "123"),
        ("mouse.sex = 'M' and `depth km` / 10 > x", "13"),
        ("label > 'c'", "34"),
        ("hypot(x, y) < 1.5", "01"),
        ("", "01234"),
    ] {
        for file in ["events.csv", "events.ron"] {
            assert_eq!(passing(&folder, file, filter).as_deref(), Ok(expected), "{file}: {filter}");
        }
    }
    assert_eq!(passing(&folder, "points.csv", "y > 3").as_deref(), Ok("-2"));
    let (_, said) = folder.exits(0, "points events.csv --where mag>0");
    assert!(said.contains("2 of 5 points") && said.contains("1 cell with no number"), "{said}");
}

#[test]
fn a_bad_filter_says_what_is_wrong_and_where() {
    let folder = events();
    for (filter, code, cause) in [
        ("mag >", 2, "at character 6: expected a number"),
        ("x > 0 and magnitude > 1", 1, "at character 11: events.csv: has no column \"magnitude\""),
        ("kind = quake", 1, "Text goes in quotes"),
        ("kind > 3", 1, "kind holds text"),
        ("when > 2021-02-01", 1, "when holds dates"),
        ("when > 'yesterday'", 1, "is not a date"),
        ("kind > '5'", 1, "no order but the alphabet's"),
        ("mag > '2'", 1, "not in quotes"),
        ("mean(mag) > 1", 1, "one row"),
        ("mag > 9", 1, "leaves none of the 5 points; mag holds -1 to 3"),
        ("kind = 'storm'", 1, "kind holds \"quake\", \"blast\""),
    ] {
        let (status, said) = passing(&folder, "events.csv", filter).unwrap_err();
        assert!(status == code && said.contains(cause), "{filter}: {status} {said}");
    }
    for call in ["render -o a.png --colour-by", "animate -o a.gif --by"] {
        let (_, said) = folder.exits(1, &format!("{call} nothing events.csv"));
        assert!(said.contains("has no column \"nothing\""), "{said}");
    }
    assert!(!folder.path("a.png").exists());
}

#[test]
fn numbers_are_read_with_their_columns_decimal_mark() {
    let folder = Folder::new();
    folder.write("a.csv", "x;y;price\n0;0;1.250\n1;0;2,5\n2;0;1,250\n");
    assert_eq!(passing(&folder, "a.csv", "price > 2").as_deref(), Ok("01"));
    // Only the coordinates show the mark.
    folder.write("b.csv", "x;y;people\n0;0,5;1.234\n1;0;12.500\n2;0;850\n");
    assert_eq!(passing(&folder, "b.csv", "people > 1000").as_deref(), Ok("01"));
    assert!(
        folder.exits(0, "points b.csv --where people>0").1.contains("\"1.234\" were read as 1234")
    );
    folder.write("c.csv", "x,y,cell\n0,0,617700169958293503\n1,0,617700169958293504\n");
    assert_eq!(passing(&folder, "c.csv", "cell = '617700169958293504'").as_deref(), Ok("1"));
}

#[test]
fn a_scene_reads_its_columns_as_the_whole_file_did() {
    let folder = Folder::new();
    // Only the rows with no position show that days come first, and that m is a number.
    folder.write("a.csv", "x,y,day,m\n0,0,01/02/2021,2\n1,0,01/04/2021,low\n2,0,01/02/2021,low\n,,25/02/2021,3\n,,25/02/2021,4\n");
    folder.run("points a.csv --where day<'2021-03'and(m>1) -o a.ron");
    assert_eq!(folder.run("points a.ron"), "x,y,weight\n0,0,1\n");
}

#[test]
fn frames_of_dates_run_between_dates() {
    let folder = events();
    folder.run("animate events.csv --by when --from 2021-02 --to 2021-02 --frames 2 --layer none --size 300x200 -o a.svg");
    assert!(folder.read("a-002.svg").contains("when 2021-02-15 to 2021-02-28"));
    for (ends, cause) in
        [("when --from 1999 --to 2000", "no point has"), ("mag --from=-1e308", "within ±1e100")]
    {
        let (_, said) = folder.exits(2, &format!("animate events.csv -o a.gif --by {ends}"));
        assert!(said.contains(cause), "{said}");
    }
}

/// `towns.csv` has two blobs of 100 rows, each with a month from 1 to 12 and a kind.
pub(super) fn towns() -> Folder {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let mut text = "lon,lat,name,month,kind\n".to_owned();
    for row in 0..200 {
        let mut offset = || 0.02 * (0..4).map(|_| random.f64() - 0.5).sum::<f64>();
        let (lon, lat) = (4.0 + 0.2 * f64::from(row / 100) + offset(), 52.0 + offset());
        let kind = if row < 100 || row % 10 == 0 { "oak" } else { "ash" };
        text += &format!("{lon},{lat},t{row},{},{kind}\n", row % 12 + 1);
    }
    folder.write("towns.csv", &text);
    folder
}

#[test]
fn a_filter_gives_what_a_file_of_just_those_rows_gives() {
    let folder = towns();
    let text = folder.read("towns.csv");
    let kept = text.lines().filter(|line| !line.ends_with("oak")).collect::<Vec<_>>().join("\n");
    folder.write("ash.csv", &kept);
    folder.write("at.csv", "lon,lat\n4.1,52\n4.2,52.01\n");
    folder.run("points towns.csv --where kind='ash' -o ash.ron");
    for call in ["query --at at.csv --min-weight 10%", "clusters"] {
        let expected = folder.run(&format!("{call} ash.csv"));
        assert_eq!(folder.run(&format!("{call} towns.csv --where kind='ash'")), expected);
        assert_eq!(folder.run(&format!("{call} ash.ron")), expected);
    }
    // The scene still holds the other rows, and each point's line in the file.
    folder.run("clusters ash.ron --where month=1 --groups-from kind --labels labels.csv");
    let labels = folder.read("labels.csv");
    assert!(labels.starts_with("point,x,y,weight,group,label,row,month,kind,group_name\n"));
    assert_eq!(rows(&labels)[1][4..], ["1", "t12", "14", "1", "oak", "oak"]);
}

fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>").filter_map(|part| part.rsplit_once('>')).map(|it| it.1).collect()
}

#[test]
fn dots_take_their_colours_from_groups_categories_or_numbers() {
    let folder = towns();
    for (flags, words) in [
        ("--layer none --colour-by kind", &["kind", "oak", "110", "ash", "90"][..]),
        ("--layer influence --colour-by lat", &["lat", "Weight per km²", "52 to 52.01"]),
        ("--layer hot-spots --colour-by group", &["Group", "100", "Points per km²"]),
        ("--colour-by month --legend-title Month", &["Month", "month", "12"]),
    ] {
        folder.run(&format!("render towns.csv -o a.svg --epsilon 0.6 --legend {flags}"));
        let svg = folder.read("a.svg");
        assert!(words.iter().all(|word| texts(&svg).contains(word)), "{flags}: {:?}", texts(&svg));
    }
}

#[test]
fn frames_by_a_column_share_their_view_and_their_colours() {
    let folder = towns();
    folder.run("animate towns.csv --by month --frames 4 -o q.svg --size 500x300 --show none --layer hot-spots --axes --legend --caption");
    let frames = [1, 2, 3, 4].map(|number| folder.read(&format!("q-00{number}.svg")));
    // Each text with its position, but for the title and the caption.
    let shared = |svg: &str| -> Vec<String> {
        let elements = svg.split("<text").skip(1).filter_map(|it| it.split_once("</text>"));
        let is_shared = |it: &&str| {
            !["month", "points.", "disc", " or more.", "weight"]
                .iter()
                .any(|word| it.contains(word))
        };
        elements.map(|it| it.0).filter(is_shared).map(String::from).collect()
    };
    assert!(
        ["Points per km²", "or more", "52°N"]
            .iter()
            .all(|it| shared(&frames[0]).concat().contains(it))
    );
    for (svg, (title, count)) in
        frames.iter().zip([("1 to 3", 51), ("4 to 6", 51), ("7 to 9", 50), ("10 to 12", 48)])
    {
        assert!(
            svg.contains(&format!("month {title}"))
                && svg.contains(&format!("{count} of 200 points"))
        );
        assert_eq!(shared(svg), shared(&frames[0]));
    }
    folder.run("animate towns.csv --by kind -o k.svg --size 200x150");
    assert!(folder.read("k-001.svg").contains("kind = ash") && !folder.path("k-003.svg").exists());
    assert!(
        folder.exits(2, "animate towns.csv --by kind --frames 2 -o k.gif").1.contains("no ranges")
    );
    folder.exits(2, "animate towns.csv --by kind --of epsilon -o k.gif");
}
