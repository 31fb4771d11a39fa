//! Every command that writes a file, when the writing fails or is interrupted.

use std::io;
use std::process::Command;

use super::{Folder, Run};

const PROGRAM: &str = env!("CARGO_BIN_EXE_loftline");

/// Each writes more than a kilobyte.
const WRITERS: [&str; 4] = [
    "flatten part.dxf --backend cpu --format csv",
    "convert part.dxf --format dxf",
    "mesh saddle.bpt --backend cpu --format obj",
    "render part.dxf --size 256x256",
];

const KEPT: &str = "earlier result";

/// A folder with the inputs, and an earlier output named `out`.
fn prepared() -> Folder {
    let folder = Folder::new();
    folder.write("saddle.bpt", "1\n1 1\n0 0 0\n0 1 1\n1 0 1\n1 1 0\n");
    folder.write("out", KEPT);
    folder
}

fn command(folder: &Folder, arguments: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.current_dir(folder.0.path()).args(arguments.split(' '));
    command
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(folder.names(), ["out", "part.dxf", "saddle.bpt"]);
    assert_eq!(folder.read("out"), KEPT);
}

#[test]
fn a_missing_folder_is_named() {
    let folder = prepared();
    for writer in WRITERS {
        let output = command(&folder, &format!("{writer} -o missing/out")).output().unwrap();
        Run::from(output).expect(1, "cannot write missing/out: the folder missing does not exist");
    }
    assert_untouched(&folder);
}

#[test]
fn a_picture_is_not_written_under_another_format_s_name() {
    let folder = prepared();
    for name in ["part.svg", "part.JPG"] {
        let output = command(&folder, &format!("render part.dxf -o {name}")).output().unwrap();
        Run::from(output).expect(2, "end the name in .png");
    }
    assert_untouched(&folder);
}

#[test]
fn a_closed_pipe_is_a_plain_error() {
    let folder = prepared();
    let printers = ["info part.dxf", "eval part.dxf --curve 0 --at 0"].map(String::from);
    for arguments in WRITERS.map(|writer| format!("{writer} -o -")).into_iter().chain(printers) {
        // Another test's child holds a copy of the reading end between its fork and its exec.
        let mut closed = io::pipe().unwrap().1;
        while io::Write::write(&mut closed, b" ").is_ok() {}
        Run::from(command(&folder, &arguments).stdout(closed).output().unwrap()).expect(1, "the pipe was closed");
    }
}

#[test]
fn a_closed_standard_error_does_not_change_the_status() {
    let folder = prepared();
    for (arguments, expected) in [("flatten part.dxf -o a.csv --backend cpu", 0), ("flatten none.dxf -o a.csv", 1)] {
        let status = command(&folder, arguments).stderr(io::pipe().unwrap().1).status().unwrap();
        assert_eq!(status.code(), Some(expected), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_says_so() {
    let folder = prepared();
    for writer in WRITERS {
        let output = command(&folder, &format!("{writer} -o /dev/full")).output().unwrap();
        Run::from(output).expect(1, "cannot write /dev/full: no space is left on the disk");
    }
}

#[cfg(unix)]
mod unix {
    use std::io::Write;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Child, Stdio};

    use super::*;
    use crate::files::BRACKET;
    use crate::signals::{is_ignored, send};

    const SIGNALS: [(&str, i32); 3] = [("HUP", 1), ("INT", 2), ("TERM", 15)];

    /// Starts the program from a shell that has first run `setting`.
    fn start(folder: &Folder, setting: &str, arguments: &str) -> Child {
        let mut shell = Command::new("sh");
        shell.current_dir(folder.0.path()).args(["-c", &format!("{setting}; exec \"$0\" {arguments}"), PROGRAM]);
        shell.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Returns once the program is reading, since this is more than a pipe holds.
    fn feed_comments(child: &mut Child) {
        child.stdin.as_mut().unwrap().write_all("999\n-\n".repeat(200_000).as_bytes()).unwrap();
    }

    #[track_caller]
    fn assert_interrupted(mut child: Child, (signal, number): (&str, i32), words: &str) {
        let _open = child.stdin.take();
        send(signal, &child);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(number), "{output:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
    }

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file_and_no_other() {
        let folder = prepared();
        for writer in WRITERS {
            let child = start(&folder, "ulimit -f 1", &format!("{writer} -o out"));
            Run::from(child.wait_with_output().unwrap()).expect(1, "cannot write out: the file would be larger");
            assert_untouched(&folder);
        }
    }

    #[test]
    fn a_signal_while_writing_leaves_the_old_file_and_no_other() {
        for signal in SIGNALS.into_iter().filter(|(name, _)| !is_ignored(name)) {
            let folder = prepared();
            let mut child = start(&folder, ":", &format!("{} -o out --max-length 0.0001", WRITERS[0]));
            while folder.names().len() == 3 {
                assert!(child.try_wait().unwrap().is_none(), "it ended before its temporary file was seen");
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            assert_interrupted(child, signal, "error: interrupted; the output is as it was");
            assert_untouched(&folder);
        }
    }

    #[test]
    fn a_signal_while_reading_ends_every_command_with_a_message() {
        let folder = prepared();
        for writer in WRITERS {
            let arguments = writer.replace("part.dxf", "-").replace("saddle.bpt", "-") + " -o out";
            let mut child = start(&folder, ":", &arguments);
            feed_comments(&mut child);
            assert_interrupted(child, ("TERM", 15), "error: interrupted");
        }
        assert_untouched(&folder);
    }

    #[test]
    fn an_ignored_hangup_stays_ignored() {
        let folder = prepared();
        let mut child = start(&folder, "trap '' HUP", "flatten - -o out --backend cpu --format csv --max-length 0.002");
        child.stdin.as_mut().unwrap().write_all(BRACKET.as_bytes()).unwrap();
        feed_comments(&mut child);
        drop(child.stdin.take());
        while child.try_wait().unwrap().is_none() {
            send("HUP", &child);
        }
        Run::from(child.wait_with_output().unwrap()).expect(0, "11 curves");
        assert!(folder.read("out").starts_with("polyline,"));
    }
}
