//! Running the `fidelog` binary in a scratch folder, with a limit on its time.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_fidelog");

/// Only a guard against hanging; no test measures time.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A path under the project's root.
pub fn project_path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

#[derive(Debug)]
pub struct Finished {
    pub stdout: String,
    pub stderr: String,
    /// `None` after a signal, or if it had to be killed.
    pub status: Option<i32>,
}

/// A folder that the binary runs in.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Scratch {
        let scratch = Scratch(TempDir::new().unwrap());
        files
            .iter()
            .for_each(|(name, text)| scratch.write(name, text));
        scratch
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.path());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Finished {
        finish(self.command(arguments), "")
    }
}

/// Runs a command to its end, with `input` as its standard input.
pub fn finish(mut command: Command, input: &str) -> Finished {
    let streams = Scratch::with(&[("in", input)]);
    let path = |name| streams.path().join(name);
    command.stdin(File::open(path("in")).unwrap());
    command.stdout(File::create(path("out")).unwrap());
    command.stderr(File::create(path("err")).unwrap());
    let status = wait(&mut command.spawn().unwrap());
    let text = |name| String::from_utf8_lossy(&fs::read(path(name)).unwrap()).into();
    Finished {
        stdout: text("out"),
        stderr: text("err"),
        status: status.code(),
    }
}

/// Waits for a process, and kills it if it outlasts [`PATIENCE`].
pub fn wait(child: &mut Child) -> ExitStatus {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait().unwrap() {
            return status;
        }
        thread::sleep((start.elapsed() / 8).min(Duration::from_millis(20)));
    }
    child.kill().unwrap();
    child.wait().unwrap()
}
