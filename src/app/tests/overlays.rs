//! Whatever lies over the window's picture is in its export too.

use super::*;
use crate::app::side::Side;
use crate::render::Mark;
use crate::render::page::Text;

/// The marks of each plot that the export dialog would draw, were it as large as the canvas.
fn exported(window: &mut Window) -> Vec<Vec<Mark>> {
    let (context, mut page) = (window.harness.ctx.clone(), None);
    let app = window.harness.state_mut().as_mut().unwrap();
    app.with_files(&context, |_, open| page = Some(crate::app::files::bare_page(open)));
    page.unwrap().plots().map(<[Mark]>::to_vec).collect()
}

/// Labels are placed on a coarser picture for a figure, so they may lie a little apart.
fn without_labels(marks: &[Mark]) -> Vec<Mark> {
    let is_label = |mark: &&Mark| matches!(mark, Mark::Text(Text { halo: Some(_), .. }));
    marks.iter().filter(|mark| !is_label(mark)).cloned().collect()
}

/// The export must have the same pixels, and then the same marks.
fn assert_same(side: &Side, exported: &[Mark], what: &str) {
    let [Mark::Image(image), marks @ ..] = exported else { panic!("{what}: no picture") };
    assert!(without_labels(marks) == without_labels(&side.marks), "{what}: other marks");
    let shown = &side.pane.sharp().unwrap().image;
    assert!(crate::app::pane::color_image(image.clone()) == **shown, "{what}: other pixels");
}

#[test]
fn each_overlay_exports_as_the_window_shows_it() {
    let mut window = Window::with(FIVE);
    type Step = fn(&mut Window);
    let steps: [(&str, Step); 9] = [
        ("nothing", |_| ()),
        ("a pin", |window| window.pin([0.2, -0.6])),
        ("a half-plane", |window| window.click("Vector")),
        ("the path's boxes", |window| window.click("Box-tree")),
        ("one box", |window| window.menu(&["Root", "Next"])),
        ("a depth", |window| window.click("Stop at a depth")),
        ("the edges", |window| window.menu(&["Density", "Distance-tree", "Spanning edges"])),
        ("E(v)", |window| {
            window.pin([0.2, -0.3]);
            window.click("Zoom to E(v)")
        }),
        ("a pair", |window| window.menu(&["Fit", "Separated pair"])),
    ];
    let mut before = None;
    for (what, step) in steps {
        step(&mut window);
        window.harness.event(Event::PointerGone);
        window.settle();
        let plots = exported(&mut window);
        assert_same(&window.app().own, &plots[0], what);
        assert!(before.replace(plots.clone()) != Some(plots), "{what} shows nothing new");
    }
}

#[test]
fn territories_and_the_scale_bar_export_as_the_window_shows_them() {
    let town = |lon: f64| {
        (0..9).map(move |i| {
            format!("{},{}\n", lon + 0.01 * f64::from(i % 3), 50.0 + 0.01 * f64::from(i / 3))
        })
    };
    let mut window =
        Window::with(&format!("lon,lat\n{}", town(4.0).chain(town(4.2)).collect::<String>()));
    window.click("Groups");
    window.enter(Role::SpinButton, "Number", "3");
    let plots = exported(&mut window);
    let own = &window.app().own;
    assert!(
        own.marks.iter().any(|mark| matches!(mark, Mark::Clipped { marks, .. } if marks.len() > 1))
    );
    // A bare figure has no scale bar, which is the last three marks before the labels.
    let (shown, written) = (without_labels(&own.marks), without_labels(&plots[0][1..]));
    assert!(shown[..shown.len() - 3] == written);
    assert!(matches!(shown.last(), Some(Mark::Text(bar)) if bar.text.ends_with("km")));
}

#[test]
fn both_compared_views_export_and_exact_is_remembered() {
    let mut window = Window::with(FIVE);
    window.menu(&["Compare", "Two views, side by side"]);
    window.press(Modifiers::COMMAND, Key::E);
    let svg = super::figures::exported_svg(&mut window);
    assert!(svg.contains(">Density, solved exactly<") && svg.contains(">Density, certified, ε"));

    window.press(Modifiers::COMMAND, Key::E);
    window.menu(&["Both views, side by side", "Exact", "Caption"]);
    let first = super::figures::exported_svg(&mut window);
    assert!(first.contains("traced from samples") && !first.contains("solved exactly"));
    window.press(Modifiers::COMMAND, Key::E);
    assert!(super::figures::exported_svg(&mut window).contains("traced from samples"));
}
