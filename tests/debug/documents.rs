//! The sessions that the README and the manual show are real.
//!
//! A session is a `console` block that starts `$ pdp36 debug` or `$ pdp36 disasm`. Its `(pdp36)`
//! lines are the commands, and a line that is only `...` stands for any lines of output.

use std::fs;

use crate::support::{Outcome, pdp36, root};

/// The arguments and the output of each session.
fn sessions(document: &str) -> impl Iterator<Item = (Vec<&str>, &str)> {
    let blocks = document.split("```console\n").skip(1).flat_map(|rest| rest.split("```").next());
    blocks.flat_map(|block| block.split("$ pdp36 ").skip(1)).filter_map(|session| {
        let (command, output) = session.split_once('\n')?;
        let arguments: Vec<&str> = command.split_whitespace().collect();
        ["debug", "disasm"].contains(arguments.first()?).then_some((arguments, output))
    })
}

fn matches(shown: &[&str], actual: &[&str]) -> bool {
    match shown.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((line, rest)) => actual.first() == Some(line) && matches(rest, &actual[1..]),
    }
}

/// Returns how many sessions it checked.
fn check(name: &str, document: &str) -> usize {
    let check_session = |(arguments, shown): &(Vec<&str>, &str)| {
        let commands = shown.lines().filter_map(|line| line.strip_prefix("(pdp36)"));
        let script: String = commands.flat_map(|command| [command.trim(), "\n"]).collect();
        let actual = Outcome::of(pdp36(arguments).write_stdin(script)).stdout;
        let lines = |text| str::lines(text).map(str::trim_end).collect::<Vec<_>>();
        assert!(matches(&lines(shown), &lines(&actual)), "{name} should show:\n{actual}");
    };
    sessions(document).inspect(check_session).count()
}

#[test]
fn the_readme_and_the_manual_show_real_sessions() {
    let entries = [root(), root().join("docs")].map(|folder| fs::read_dir(folder).unwrap());
    for entry in entries.into_iter().flatten().map(Result::unwrap) {
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.ends_with(".md") {
            continue;
        }
        let document = fs::read_to_string(entry.path()).unwrap();
        let count = check(&name, &document);
        if ["README.md", "tutorial.md"].contains(&&*name) {
            let has_view = document.lines().take(40).any(|line| line.starts_with("  mod 36 "));
            assert!(count > 0 && has_view, "{name} should open with a session that draws a shift");
        }
    }
}
