fn main() -> std::process::ExitCode {
    virdant_ls::run()
}
