//! Opens the window, or says plainly why it cannot.

use super::files::UserData;
use super::state::{App, Launch};
use crate::library::scene_of;
use crate::{Diagram, Error};
use eframe::egui::ViewportBuilder;
use std::env::consts::OS;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const WITHOUT_A_WINDOW: &str =
    "`civd render INPUT -o figure.png` and the other commands need no window";

/// Opens the program's window on a diagram's points and settings, and returns when it is closed.
/// A [`CustomModel`](crate::CustomModel) appears beside the built-in ones.
///
/// Call it from the main thread. It needs the feature `gui`.
///
/// ```no_run
/// let points = civd::PointSet::new([[0.0, 0.0], [1.0, 0.0], [0.5, 2.0]])?;
/// civd::open_window(&civd::Diagram::new(points, Default::default())?)?;
/// # Ok::<(), civd::Error>(())
/// ```
///
/// # Errors
/// There is no display, or a system library that the window needs is missing.
pub fn open_window(diagram: &Diagram) -> Result<(), Error> {
    run(Launch { scene: Some(scene_of(diagram)), ..Launch::default() }).map_err(Error::Window)
}

pub(super) fn run(launch: Launch) -> Result<(), String> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let needs_server = cfg!(all(unix, not(target_os = "macos")));
    if needs_server && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err(format!(
            "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. Run civd from a \
             desktop, or over `ssh -X`. {WITHOUT_A_WINDOW}"
        ));
    }
    // The windowing libraries panic when one of theirs is missing. That is reported below.
    let (is_open, report) = (Arc::new(AtomicBool::new(false)), std::panic::take_hook());
    let was_opened = is_open.clone();
    std::panic::set_hook(Box::new(move |panic| {
        if was_opened.load(Relaxed) {
            report(panic)
        }
    }));
    let user_data = UserData::of_user();
    let layout = user_data.preferences.layout;
    let viewport = ViewportBuilder::default()
        // Wayland finds the icon by this name, in `civd.desktop`.
        .with_app_id("civd")
        .with_icon(super::about::icon())
        .with_inner_size(layout.size)
        .with_maximized(layout.is_maximised)
        .with_min_inner_size(super::preferences::MIN_WINDOW_SIZE);
    // `widgets::install` adds our own fallback.
    let options =
        eframe::NativeOptions { viewport, system_font_fallback: false, ..Default::default() };
    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        is_open.store(true, Relaxed);
        Ok(Box::new(App::new(&creation.egui_ctx, launch, user_data)))
    });
    let outcome = catch_unwind(AssertUnwindSafe(|| eframe::run_native("civd", options, create)));
    // The caller's own panics are to be reported again, whatever happened.
    let has_opened = is_open.swap(true, Relaxed);
    match outcome {
        Ok(Ok(())) => Ok(()),
        Ok(Err(error)) => Err(advice(OS, &error.to_string())),
        Err(_) if has_opened => {
            Err("the window stopped on a fault. Unsaved work is offered when civd next opens"
                .into())
        }
        Err(panic) => Err(advice(OS, super::task::panic_message(&*panic))),
    }
}

/// `system` is a value of [`OS`].
fn advice(system: &str, cause: &str) -> String {
    let lowered = cause.to_lowercase();
    let mentions = |words: &[&str]| words.iter().any(|word| lowered.contains(word));
    let lacks_opengl = mentions(&["glutin", "opengl", "egl", "glx", "wgl", "cgl"]);
    // The windowing library puts its own source file first.
    let last_cause = cause.rsplit(": ").next().unwrap_or(cause);
    let advice = match system {
        "windows" if lacks_opengl => format!(
            "OpenGL is not available ({cause}). Install the driver from the maker of the graphics \
             card. A virtual machine or a remote desktop may need 3D acceleration turned on"
        ),
        "macos" if lacks_opengl => {
            format!("OpenGL is not available ({cause}). A virtual machine may not have it")
        }
        "windows" | "macos" => {
            format!("the desktop does not answer ({last_cause}). Run civd where you are logged in")
        }
        _ if mentions(&["xkb"]) => "the keyboard library is missing. Install libxkbcommon-x11 (on \
            Debian and Ubuntu, libxkbcommon-x11-0)"
            .into(),
        _ if lacks_opengl => format!(
            "OpenGL is not available ({cause}). Install a graphics driver (on Debian and Ubuntu, \
             libgl1, libegl1 and libgl1-mesa-dri)"
        ),
        _ if mentions(&[".so", "librar"]) => format!(
            "a system library is missing ({cause}). docs/systems.md lists those that the window \
             needs"
        ),
        _ => {
            format!("the display does not answer ({last_cause}). Check DISPLAY or WAYLAND_DISPLAY")
        }
    };
    format!("cannot open the window: {advice}. {WITHOUT_A_WINDOW}")
}

#[test]
fn a_missing_library_is_named_with_its_package() {
    let advice = |cause| advice("linux", cause);
    assert!(
        advice("Library libxkbcommon-x11.so could not be loaded.").contains("libxkbcommon-x11-0")
    );
    assert!(advice("glutin error: not found").contains("libgl1"));
    assert!(
        advice("os error at x.rs:1: Failed to open connection to X server")
            .contains("(Failed to open")
    );
}

#[test]
fn windows_and_macos_get_no_advice_for_linux() {
    for system in ["windows", "macos"] {
        for cause in ["egui_glow requires opengl 2.0+", "could not load library", "no event loop"] {
            let advice = advice(system, cause);
            assert!(advice.contains(cause), "{advice}");
            assert!(!["Debian", "DISPLAY", "systems.md"].iter().any(|word| advice.contains(word)));
        }
    }
    assert!(advice("windows", "egui_glow requires opengl 2.0+").contains("driver"));
}
