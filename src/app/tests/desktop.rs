//! The About page, and tables for Excel.

use super::*;

#[test]
fn about_shows_the_icon_and_the_version() {
    let mut window = Window::with(FIVE);
    window.menu(&["Help", "About civd"]);
    assert!(window.shows(concat!("Version ", env!("CARGO_PKG_VERSION"))));
    assert!(window.shows("civd's icon"));
}

#[test]
fn an_exported_table_with_an_accent_starts_with_a_byte_order_mark() {
    for (town, start) in [("Zürich", "\u{feff}point,"), ("Zurich", "point,")] {
        let mut window = Window::with(&format!("x,y,name\n0,0,{town}\n1,2,Bern\n"));
        window.menu(&["File", "Export table", "Each point's group…"]);
        window.enter_path("labels.csv");
        let table = std::fs::read_to_string(window.path("labels.csv")).unwrap();
        assert!(table.starts_with(start) && table.contains(town), "{table}");
    }
}
