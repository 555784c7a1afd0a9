//! The `overrelax` command.

fn main() -> std::process::ExitCode {
    overrelax::cli::main()
}
