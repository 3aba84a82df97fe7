//! The `fidelog` command.

fn main() -> std::process::ExitCode {
    fidelog::run_command_line()
}
