//! The command line. Nothing outside this module prints or exits.

mod print;

use std::ffi::OsString;

use clap::Parser;

#[derive(Parser)]
#[command(name = "fishsweep", version, about, arg_required_else_help = true)]
struct Cli {}

/// Runs the command and returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    Cli::parse_from(arguments);
    0
}
