//! All code is in the library, where the tests can reach it.

fn main() -> std::process::ExitCode {
    virdant_ls::run()
}
