//! Ctrl-C, and readers that go away.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use crate::assert_has;
use crate::support::Scratch;

/// OUTSTR 1002, which types a line, and then `next`.
fn program(next: &str) -> String {
    format!("1000/ 051140001002 {next} 404321200000")
}

/// Returns once the program has typed something, and so is running.
fn start(scratch: &Scratch, program: &str, option: &str) -> Child {
    let mut child = Command::new(env!("CARGO_BIN_EXE_pdp36"))
        .args(["run", option])
        .arg(scratch.write("p.oct", program).path("p.oct"))
        .env_remove("RUST_LOG")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn ctrl_c_says_where_the_program_was() {
    // JRST ., XCT . and INCHWL 1
    for next in ["254000001001", "256000001001", "051200000001"] {
        for engine in ["--engine=interp", "--engine=jit"] {
            let scratch = Scratch::new();
            let mut child = start(&scratch, &program(next), engine);
            let _still_open = child.stdin.take();
            let kill = format!("kill -INT {}", child.id());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.code(), Some(130));
            assert_has(&String::from_utf8_lossy(&output.stderr), "interrupted at 001001");
        }
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let scratch = Scratch::new();
    let mut child = start(&scratch, &program("254000001000"), "--engine=auto");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}

#[test]
fn a_trace_ends_when_its_reader_does() {
    let scratch = Scratch::new();
    // Waiting for input makes the line appear. JRST . then never ends by itself.
    let mut child =
        start(&scratch, "1000/ 051140001003 051200000001 254000001002 404321200000", "--trace");
    drop(child.stderr.take());
    child.stdin.as_mut().unwrap().write_all(b"go\n").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}
