//! Assembling and running a few lines of MACRO.

use serde_json::Value;

use crate::support::Scratch;

/// `OK` follows a call that must skip, and `NO` one that must not. Either halts if it is wrong.
const PRELUDE: &str = "
    OPDEF OK [HALT]
    DEFINE NO <
        CAIA
        HALT>
    DEFINE DISK (MODE, DEVICE<DSK>) <
        OPEN 1,[EXP MODE, SIXBIT /DEVICE/, <OBUF,,IBUF>]
        HALT>
    DEFINE FILE (NAME, EXT) <[EXP SIXBIT /NAME/, SIXBIT /EXT/, 0, 0]>
    EXTERN .JBFF
GO: MOVE 17,[IOWD 20,STACK]
    SETZB 0,7
    SETZ 11,
";

/// `GET` reads a byte from channel 1 into AC 1 and skips, unless the file has ended. `PUT` writes
/// AC 1 there, and `PUTS` the string at the address in AC 1. `TYPE` types the rest of the file.
const ROUTINES: &str = "
    EXIT
GET:    SOSL IBUF+2
    JRST .+4
    IN 1,
    JRST GET
    POPJ 17,
    ILDB 1,IBUF+1
    AOS (17)
    POPJ 17,
PUT:    SOSG OBUF+2
    OUTPUT 1,
    IDPB 1,OBUF+1
    POPJ 17,
PUTS:   MOVE 16,1
    HRLI 16,440700
    ILDB 1,16
    JUMPE 1,PUT+3
    PUSHJ 17,PUT
    JRST PUTS+2
TYPE:   PUSHJ 17,GET
    POPJ 17,
    OUTCHR 1
    JRST TYPE
IBUF:   BLOCK 3
OBUF:   BLOCK 3
STACK:  BLOCK 20
DATA:   BLOCK 400
    END GO
";

/// A run that has ended.
#[derive(Debug)]
pub struct Run {
    report: Value,
    pub stderr: String,
}

impl Run {
    pub fn stop(&self) -> &str {
        self.report["stop"].as_str().expect("a stop")
    }

    pub fn output(&self) -> &str {
        self.report["output"].as_str().expect("the output")
    }

    pub fn ac(&self, ac: usize) -> u64 {
        u64::from_str_radix(self.report["acs"][ac].as_str().expect("an AC"), 8).expect("octal")
    }

    /// The accumulators from 2 up, where the tests leave their results.
    pub fn results<const N: usize>(&self) -> [u64; N] {
        std::array::from_fn(|nth| self.ac(2 + nth))
    }

    #[track_caller]
    pub fn exited(self) -> Self {
        assert_eq!(self.stop(), "exit", "{self:?}");
        self
    }

    #[track_caller]
    pub fn assert_fault(&self, cause: &str) {
        let message = self.report["message"].as_str().unwrap_or_default();
        assert!(self.stop() == "fault" && message.contains(cause), "{self:?}");
    }
}

impl Scratch {
    /// Runs `body` in this folder. The source has a name that no program can see.
    pub fn attempt(&self, body: &str, options: &[&str], input: &str) -> Run {
        self.write("the-test.mac", [PRELUDE, body, ROUTINES].concat());
        let arguments = [&["run", "the-test.mac", "--json", "--max-steps", "50000000"], options];
        let outcome = self.run(&arguments.concat(), input);
        Run { report: outcome.json(), stderr: outcome.stderr }
    }

    /// Runs `body`, which must reach its end.
    #[track_caller]
    pub fn complete(&self, body: &str) -> Run {
        self.attempt(body, &[], "").exited()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).expect("text")
    }

    /// The names in this folder, apart from the test's source.
    pub fn names(&self) -> Vec<String> {
        let entries = self.path("").read_dir().expect("the folder").flatten();
        let mut names: Vec<_> = entries.flat_map(|entry| entry.file_name().into_string()).collect();
        names.retain(|name| name != "the-test.mac");
        names.sort();
        names
    }
}

pub fn attempt(body: &str, input: &str) -> Run {
    Scratch::new().attempt(body, &[], input)
}

#[track_caller]
pub fn complete(body: &str) -> Run {
    attempt(body, "").exited()
}

pub fn sixbit(name: &str) -> u64 {
    format!("{name:6}").bytes().fold(0, |bits, character| bits << 6 | u64::from(character - b' '))
}

pub const MINUS_ONE: u64 = 0o777777_777777;
/// The job's own directory, `[100,100]`.
pub const USER: u64 = 0o000100_000100;
