//! The `brink` command.

fn main() -> std::process::ExitCode {
    brink_cli::run()
}
