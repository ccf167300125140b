fn main() -> std::process::ExitCode {
    close2gl::run()
}
