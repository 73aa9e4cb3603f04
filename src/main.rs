//! The `civd` program.

fn main() -> std::process::ExitCode {
    civd::run()
}
