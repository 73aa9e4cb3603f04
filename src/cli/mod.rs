//! The command line. `docs/commands.md` is its manual.

mod answers;
mod arguments;
mod clusters;
mod console;
mod exports;
mod figure_flags;
mod figures;
mod groups;
mod input;
mod options;
mod outputs;
mod query;
mod reference;
mod values;

use crate::Error;
use crate::io::atomic::WriteError;
use crate::io::read::is_standard_input;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use options::Options;
use std::path::Path;
use std::process::ExitCode;

/// Why a command stopped.
#[derive(Debug)]
enum Failure {
    /// Exit 1.
    BadInput(String),
    /// Exit 2.
    BadCall(String),
    /// Nobody is reading any more, which is no fault.
    ClosedPipe,
}

type CommandResult<T = ()> = Result<T, Failure>;

impl Failure {
    fn input(cause: impl ToString) -> Self {
        Self::BadInput(cause.to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid(message) => Self::BadCall(message),
            Error::TooManyCells { .. } => Self::BadInput(format!(
                "{error}. Use a larger --epsilon, fewer points or a higher --max-cells; with \
                 --engine paper, a larger --beta or the certified engine. `query` and `render` \
                 never visit every cell, and `cells` visits only those in its --view"
            )),
            other => Self::input(other),
        }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::of_write(&error)
            .unwrap_or_else(|| Self::input(format!("cannot write the output: {error}")))
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::of_write(&error.cause).unwrap_or_else(|| Self::input(error))
    }
}

impl Failure {
    /// The failures that only pass through a writer.
    fn of_write(error: &std::io::Error) -> Option<Self> {
        if error.kind() == std::io::ErrorKind::BrokenPipe {
            return Some(Self::ClosedPipe);
        }
        Some(error.get_ref()?.downcast_ref::<Error>()?.clone().into())
    }
}

/// Runs the `civd` program on the process's arguments. It is public only for the binary's sake.
#[doc(hidden)]
pub fn run() -> ExitCode {
    let _cleanup = crate::io::temporary::Cleanup::install();
    let (message, code) = match arguments().and_then(execute) {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::BadInput(message)) => (message, 1),
        Err(Failure::BadCall(message)) => (message, 2),
    };
    console::say("error", &message);
    ExitCode::from(code)
}

/// Clap takes a mistyped command for the window's INPUT, and would blame what follows it.
fn arguments() -> CommandResult<Arguments> {
    Arguments::try_parse().or_else(|error| {
        let first = std::env::args_os().nth(1).unwrap_or_default();
        let is_flag = first.as_encoded_bytes().starts_with(b"-");
        if !is_flag && Arguments::command().find_subcommand(&first).is_none() && first != "help" {
            check_exists(Path::new(&first))?;
        }
        error.exit()
    })
}

fn check_exists(path: &Path) -> CommandResult {
    if is_standard_input(path) || path.exists() {
        Ok(())
    } else if path.extension().is_none() && path.components().count() == 1 {
        let word = path.display();
        Err(Failure::BadCall(format!(
            "`{word}` is neither a command nor a file; see `civd --help`"
        )))
    } else {
        Err(Failure::input(format!("{}: there is no such file", path.display())))
    }
}

/// Refuses a flag for drawing, if the command would do nothing with it.
fn check_flags_apply(command: Option<&Command>, options: &Options) -> CommandResult {
    let draws = matches!(
        command,
        None | Some(Command::Render(_) | Command::Animate(_) | Command::Points(_))
    );
    let clips = draws || matches!(command, Some(Command::Clusters(_)));
    let unused = [
        ("--backdrop", options.backdrop.is_some() && !draws, ""),
        ("--places", options.places.is_some() && !draws, ""),
        ("--colour-by", options.colour_by.is_some() && !draws, ""),
        ("--clip", options.clip.is_some() && !clips, "clusters, "),
    ];
    unused.into_iter().find(|it| it.1).map_or(Ok(()), |(flag, _, also)| {
        Err(Failure::BadCall(format!(
            "{flag} goes with the window, render, animate, {also}and points when it saves a scene"
        )))
    })
}

fn execute(Arguments { command, input, mut options }: Arguments) -> CommandResult {
    options.check()?;
    options.view_to_keep_whole = match &command {
        Some(Command::Render(call)) => call.view.view,
        Some(Command::Animate(call)) => call.render.view.view,
        Some(Command::Cells(call)) => call.view.view,
        Some(Command::Clusters(call)) => call.view.view,
        _ => None,
    };
    outputs::MARKS_CSV_FILES.store(options.bom, std::sync::atomic::Ordering::Relaxed);
    if let Some(threads) = options.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        pool.build_global()
            .map_err(|error| Failure::input(format!("cannot start {threads} threads: {error}")))?;
    }
    if let Some(Command::Animate(call)) = &command {
        options.frame_column = call.by.clone();
    }
    check_flags_apply(command.as_ref(), &options)?;
    match (command, input) {
        (None, input) => window(input, options),
        (Some(_), Some(stray)) => {
            Err(Failure::BadCall(format!("the command comes first, before {}", stray.display())))
        }
        (Some(Command::Points(call)), _) => exports::points(&call, &options),
        (Some(Command::Query(call)), _) => query::query(&call, &options),
        (Some(Command::Stats(call)), _) => answers::stats(&call, &options),
        (Some(Command::Verify(call)), _) => answers::verify(&call, &options),
        (Some(Command::Render(call)), _) => figures::render(&call, &options),
        (Some(Command::Animate(call)), _) => figures::animate(&call, &options),
        (Some(Command::Tree(call)), _) => figures::tree(&call, &options),
        (Some(Command::Cells(call)), _) => exports::cells(&call, &options),
        (Some(Command::Clusters(call)), _) => clusters::clusters(&call, &options),
        (Some(Command::Completions(call)), _) => reference::completions(&call),
        (Some(Command::Manual), _) => reference::manual(),
    }
}

fn window(input: Option<std::path::PathBuf>, options: Options) -> CommandResult {
    input.as_deref().map_or(Ok(()), check_exists)?;
    if options.z.is_some() {
        return Err(Failure::BadCall(
            "the window is two-dimensional; --z goes with points, query, stats and verify".into(),
        ));
    }
    #[cfg(feature = "gui")]
    {
        let read = options.read_options();
        let links = crate::scene::Link::ALL.map(|link| options.linked(link).map(Path::to_owned));
        let adjust = std::sync::Arc::new(move |scene: &mut _| options.apply_to(scene));
        let options = crate::app::OpenOptions { read, links, adjust };
        crate::app::run(crate::app::Launch { input, options, ..Default::default() })
            .map_err(Failure::BadInput)
    }
    #[cfg(not(feature = "gui"))]
    Err(Failure::BadCall(
        "this civd was built without its window (feature `gui`); `civd --help` lists the commands"
            .into(),
    ))
}
