use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(fishsweep::cli::main(std::env::args_os()))
}
