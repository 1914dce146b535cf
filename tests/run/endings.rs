//! How runs end, and what is reported.

use serde_json::json;

use crate::support::{Outcome, Scratch, pdp36};
use crate::{assert_has, run};

/// MOVEI 1,1   LSH 1,45   MOVEM 1,100   HALT
const DOUBLES: &str = "1000/ 201040000001 242040000045 202040000100 254200000000\n";

#[test]
fn json_gives_the_whole_final_state() {
    let outcome = run(DOUBLES, &["--json", "--dump", "100", "--dump", "1000-1001"]);
    let mut acs = ["000000000000"; 16];
    acs[1] = "000000000002";
    let memory =
        json!({"000100": "000000000002", "001000": "201040000001", "001001": "242040000045"});
    assert_eq!(
        outcome.json(),
        json!({
            "stop": "halt", "pc": "001003", "flags": "010000", "steps": 4, "shifts": "mod36",
            "acs": acs, "memory": memory, "output": "", "message": null,
        })
    );
    assert_eq!(outcome.status, 0);
}

#[test]
fn the_option_overrides_the_files_shift_rule() {
    let result = |line: &str, options: &[&str]| {
        run(format!("{line}\n{DOUBLES}"), &[options, &["--json"]].concat()).json()["acs"][1].take()
    };
    assert_eq!(result("shifts dec", &[]), "000000000000");
    assert_eq!(result("shifts dec", &["--shifts", "mod36"]), "000000000002");
    assert_eq!(result("", &["--shifts", "dec"]), "000000000000");
}

#[test]
fn a_step_limit_leaves_the_pc_at_the_next_instruction() {
    let outcome = run(DOUBLES, &["--json", "--start", "1001", "--max-steps", "2"]);
    let state = outcome.json();
    assert_eq!([&state["stop"], &state["pc"]], ["step-limit", "001003"]);
    assert_eq!((outcome.status, &state["steps"]), (3, &json!(2)));
    assert_eq!(run(DOUBLES, &["--max-steps", "4"]).status, 0);
}

#[test]
fn a_fault_names_the_place_the_instruction_and_the_cause() {
    for (program, place, instruction, cause) in [
        ("1000/ 254000002000", "at 002000", "000000000000", "zeroed memory"),
        ("1000/ 700200000000", "at 001000", "CONO", "I/O instruction"),
        ("1000/ 254400000000", "at 001000", "JRST 10,", "privileged"),
        ("1000/ 205740777777 261740000000", "at 001001", "PUSH 17,", "stack overflow"),
    ] {
        let outcome = run(program, &[]);
        assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
        [place, instruction, cause].iter().for_each(|part| assert_has(&outcome.stderr, part));
        assert_has(run(program, &["--json"]).json()["message"].as_str().unwrap(), cause);
    }
}

#[test]
fn an_endless_chain_obeys_the_step_limit() {
    for program in ["1/ 201020000001", "1000/ 256000001000"] {
        let outcome = run(program, &["--max-steps", "1000000000000"]);
        assert_eq!(outcome.status, 3);
        assert_has(&outcome.stderr, "endless chain");
    }
}

#[test]
fn a_program_reads_until_its_input_ends() {
    let scratch = Scratch::new();
    // INCHWL 1   OUTCHR 1   JRST 1000
    scratch.write("copy.oct", "1000/ 051200000001 051040000001 254000001000").write("in", "two\n");
    let outcome = scratch.run(&["run", "copy.oct"], "one\n");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, "one\n"));
    let state = scratch.run(&["run", "copy.oct", "--json", "--input", "in"], "").json();
    assert_eq!([&state["stop"], &state["output"]], ["end-of-input", "two\n"]);
}

#[test]
fn a_trace_shows_each_instruction_and_what_it_changed() {
    let outcome = run(DOUBLES, &["--trace", "--stats"]);
    let squeezed = outcome.stderr.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>();
    assert_has(
        &squeezed.join(" "),
        "001000/ 201040000001 MOVEI 1,1 1=000000000001\n\
         001001/ 242040000045 LSH 1,45 1=000000000002\n\
         001002/ 202040000100 MOVEM 1,100 100=000000000002\n",
    );
    assert_has(&outcome.stderr, "4 instructions in ");
}

#[test]
fn wrong_usage_is_status_2() {
    for options in [["--dump", "9"], ["--dump", "7-1"], ["--start", "1000000"], ["--shifts", "x"]] {
        let outcome = run(DOUBLES, &options);
        assert_eq!(outcome.status, 2);
        assert_has(&outcome.stderr, options[1]);
    }
    let outcome = Outcome::of(&mut pdp36(&["run", "absent.oct"]));
    assert_eq!(outcome.status, 2);
    assert_has(&outcome.stderr, "absent.oct");
}

#[test]
fn logging_is_off_until_asked_for() {
    let mut command = pdp36(&["run", "programs/hello.oct"]);
    assert_eq!(Outcome::of(&mut command).stderr, "");
    assert_has(&Outcome::of(command.env("RUST_LOG", "trace")).stderr, "OUTSTR");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert_has(&Outcome::of(&mut pdp36(&["completions", shell])).stdout, "max-steps");
    }
}
