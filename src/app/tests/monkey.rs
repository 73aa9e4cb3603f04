//! Seeded random actions, many of them in the middle of the work from the last.

use super::*;
use eframe::egui::{pos2, vec2};
use egui_kittest::kittest::NodeT;
use fastrand::Rng;

const LABELS: &[&str] = &[
    "Falloff",
    "Exact",
    "Cells over it",
    "Member sets",
    "Density",
    "Vector",
    "Nearest",
    "Certified",
    "Certified",
    "Paper",
    "Least cluster weight",
    "Big cells",
    "β from ε",
    "Snap",
    "  Data  ",
    "  Diagram  ",
    "Unlock points",
    "Unlock points",
    "More settings",
    "Settings",
    "Details",
    "A shape",
    "Add these",
    "Colour by these groups",
    "Inspector",
    "Box-tree",
    "Distance-tree",
    "Groups",
    "Auto",
    "Natural",
    "Chart of splits",
    "Points",
    "Add",
    "Select",
    "Inspect",
    "Fit",
    "Influence",
    "Cluster",
    "Depth",
    "Next",
    "Root",
    "Separated pair",
    "Spanning edges",
    "Stop at a depth",
    "Box-tree",
    "Distance-tree",
    "Both trees",
    "▶ Play",
    "Back",
    "Last",
    "Whole tree",
    "All points",
    "Engine's notes",
    "Show its dominating node",
    "Zoom to node",
    "Zoom to E(v)",
];

/// Those of a scene with a table. They are parts of labels, and one that is twice here is likelier.
const TABLE_LABELS: &[&str] = &[
    "Filter",
    "Filter",
    "Groups",
    "Groups",
    "Filter by a column",
    "kind",
    "month",
    "oak",
    "ash",
    "Range",
    "Ticks",
    "Remove",
    "Show all",
    "Lasso",
    "Lasso",
    "Make a new group",
    "Move to",
    "No group",
    "Group 1",
    "Group 2",
    "Merge with",
    "Split in two",
    "Colour",
    "Colour 3",
    "Name all from",
    "Start again",
    "Hot spots",
    "None",
    "Auto",
    "Dots",
    "by group",
    "by kind",
    "by height",
    "Unlock points",
    "Least cluster weight",
];

fn act(window: &mut Window, random: &mut Rng) {
    if window.scene().points.column_titles().len() > 2 && random.bool() {
        let part = TABLE_LABELS[random.usize(..TABLE_LABELS.len())];
        let matching = window.harness.query_all_by_label_contains(part);
        let is_safe =
            |it: &Node<'_>| !it.accesskit_node().label().unwrap_or_default().contains('…');
        random.choice(Vec::from_iter(matching.filter(is_safe))).inspect(|widget| widget.click());
        return window.harness.step();
    }
    let canvas = window.app().canvas.screen().rect;
    let mut spot = || match random.choice(&window.scene().points.xy).filter(|_| random.bool()) {
        Some(&point) => canvas.shrink(2.0).clamp(window.at(point)),
        None => pos2(
            canvas.left() + random.f32() * canvas.width(),
            canvas.top() + random.f32() * canvas.height(),
        ),
    };
    let (mut from, mut to) = (spot(), spot());
    let trees: Vec<_> = window
        .harness
        .query_all_by_label_contains("Drawing of the")
        .chain(window.harness.query_all_by_label_contains("Histogram of"))
        .map(|tree| tree.rect())
        .collect();
    if let Some(tree) = random.choice(trees).filter(|_| random.bool()) {
        [from, to] = [(); 2].map(|()| tree.lerp_inside(vec2(random.f32(), random.f32())));
    }
    match random.u8(..14) {
        0..=4 => {
            let how = [PLAIN, PLAIN, RIGHT, Click(PointerButton::Primary, Modifiers::SHIFT)]
                [random.usize(..4)];
            window.button(from, how, true);
            if random.u8(..5) == 0 {
                window.harness.hover_at(to);
                window.harness.key_press_modifiers(Modifiers::COMMAND, Key::Z);
            }
            window.button(if random.bool() { from } else { to }, how, false);
        }
        5 => {
            window.harness.hover_at(from);
            window.harness.event(Event::Zoom([1e-30, 0.3, 4.0, 1e30][random.usize(..4)]));
        }
        6 => window
            .harness
            .key_press_modifiers(Modifiers::COMMAND, [Key::Z, Key::Y, Key::A][random.usize(..3)]),
        7 => {
            window.harness.key_press([Key::F, Key::F, Key::Delete, Key::Escape][random.usize(..4)])
        }
        9 | 10 => {
            let keys = [
                Key::ArrowUp,
                Key::ArrowDown,
                Key::ArrowDown,
                Key::ArrowLeft,
                Key::ArrowRight,
                Key::Enter,
                Key::Space,
            ];
            window.harness.key_press(random.choice(keys).unwrap())
        }
        8 => drop(
            window
                .harness
                .set_size(vec2(860.0 + 300.0 * random.f32(), 540.0 + 200.0 * random.f32())),
        ),
        _ => window
            .harness
            .query_all_by_label(LABELS[random.usize(..LABELS.len())])
            .take(1)
            .for_each(|widget| widget.click()),
    }
    window.harness.step();
}

fn run(points: &str, seed: u64, actions: usize) {
    let (mut window, mut random) = (Window::with(points), Rng::with_seed(seed));
    for count in 1..=actions {
        act(&mut window, &mut random);
        if count % 25 == 0 {
            window.settle();
            let app = window.app();
            let is_refused = app
                .own
                .pane
                .diagram_task
                .problem()
                .is_some_and(|problem| problem.0.contains("exceeds the total"));
            assert!(
                is_refused || app.shows_scene() == Some(true),
                "seed {seed}, action {count}: {:?}",
                app.own.pane.problem()
            );
            assert!(!window.shows("fault of its own"), "seed {seed}, action {count}");
        }
    }
}

#[test]
fn random_actions_leave_no_stale_picture() {
    run(FIVE, 1, 300);
}

fn table(count: usize) -> String {
    let row = |(index, [x, y]): (usize, [f64; 2])| {
        format!("{x},{y},{},{},{}\n", ["oak", "ash", ""][index % 3], index % 12 + 1, x * y)
    };
    let rows = crate::points::Pattern::Blobs.points(count, 1).into_iter().enumerate().map(row);
    format!("x,y,kind,month,height\n{}", rows.collect::<String>())
}

#[test]
#[ignore = "takes minutes"]
fn thousands_of_random_actions_on_a_table_leave_no_stale_picture() {
    (1..7).for_each(|seed| run(&table(if seed > 4 { 2500 } else { 150 }), seed, 600));
}

#[test]
#[ignore = "takes minutes"]
fn thousands_of_random_actions_leave_no_stale_picture() {
    (2..12).for_each(|seed| run(FIVE, seed, 500));
    // Only a larger scene keeps tiles, and redraws parts of the view during a drag.
    let blobs = crate::points::Pattern::Blobs.points(3000, 1);
    let rows: String = blobs.iter().map(|[x, y]| format!("{x},{y}\n")).collect();
    (12..16).for_each(|seed| run(&rows, seed, 500));
}
