//! A pseudo-terminal with `fidelog` running in it.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcsetwinsize};

use crate::process::{PATIENCE, Scratch, wait};

pub struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    /// All the output, escape sequences included.
    pub raw: String,
    /// How much of the plain text has been expected already.
    seen: usize,
}

/// A command with the environment of a colour terminal, whose history is kept in `scratch`.
pub fn command(scratch: &Scratch, arguments: &[&str]) -> Command {
    let mut command = scratch.command(arguments);
    command
        .env("TERM", "xterm")
        .env("XDG_STATE_HOME", scratch.path())
        .env_remove("NO_COLOR");
    command
}

impl Terminal {
    pub fn start(mut command: Command) -> Terminal {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&master)
            .and_then(|()| pty::unlockpt(&master))
            .unwrap();
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(name, flags, Mode::empty()).unwrap();
        let size = Winsize {
            ws_row: 50,
            ws_col: 200,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        tcsetwinsize(&slave, size).unwrap();
        command
            .stdin(slave.try_clone().unwrap())
            .stdout(slave.try_clone().unwrap());
        command.stderr(slave.try_clone().unwrap());
        let take_control = move || {
            rustix::process::setsid()?;
            Ok(rustix::process::ioctl_tiocsctty(&slave)?)
        };
        // SAFETY: between fork and exec the closure makes two system calls, and allocates nothing.
        let child = unsafe { command.pre_exec(take_control) }.spawn().unwrap();
        let keyboard = File::from(master);
        let (mut output, (sender, screen)) = (keyboard.try_clone().unwrap(), mpsc::channel());
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                drop(sender.send(bytes[..count].to_vec()));
            }
        });
        Terminal {
            child,
            keyboard,
            screen,
            raw: String::new(),
            seen: 0,
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// The output without carriage returns and escape sequences.
    fn plain(&self) -> String {
        let mut pieces = self.raw.split("\x1b[");
        let first = pieces.next().unwrap_or_default();
        let after_sequence = |piece: &str| {
            piece
                .split_once(char::is_alphabetic)
                .map(|(_, rest)| rest.to_string())
        };
        (first.to_string() + &pieces.filter_map(after_sequence).collect::<String>())
            .replace('\r', "")
    }

    /// Waits for `text` to appear after what was expected last.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Terminal {
        loop {
            let plain = self.plain();
            if let Some(at) = plain[self.seen..].find(text) {
                self.seen += at + text.len();
                return self;
            }
            match self.screen.recv_timeout(PATIENCE) {
                Ok(bytes) => self.raw += &String::from_utf8_lossy(&bytes),
                Err(_) => panic!("expected {text:?} in {:?}", &plain[self.seen..]),
            }
        }
    }

    /// Waits for a fresh prompt, then presses the keys.
    #[track_caller]
    pub fn at_prompt(&mut self, keys: &str) -> &mut Terminal {
        self.expect("?- ").press(keys)
    }

    pub fn status(&mut self) -> Option<i32> {
        wait(&mut self.child).code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        drop(self.child.kill().and_then(|()| self.child.wait()));
    }
}
