//! The `membrane-lab` program.

/// A step allocates and frees hundreds of dense fronts; system allocators return them to the kernel each time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    membrane_lab::command_line()
}
