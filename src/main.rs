//! The `scp` command.

/// Parsing HTML and JSON is mostly small allocations, at which the system's allocator is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    scp_corpus::run_command_line()
}
