//! What must hold of every view, and of every answer to `help`.

use pdp36_core::{Image, Machine, Symbols, isa};
use pdp36_debug::{Debugger, NoHost, complete};

use crate::ask;

fn debugger() -> Debugger {
    Debugger::new(Machine::new(), NoHost, Image::default())
}

fn assert_fits(text: &str) {
    assert!(!text.is_empty() && !text.starts_with("error"), "{text}");
    assert!(text.is_ascii() && text.lines().all(|line| line.len() <= 80), "{text}");
}

#[test]
fn every_shift_is_drawn_within_80_columns_and_as_it_then_runs() {
    let mut debugger = debugger();
    for rule in ["mod36", "dec"] {
        for name in ["ASH", "ROT", "LSH", "ASHC", "ROTC", "LSHC"] {
            for count in ["0", "1", "-43", "44", "107", "-110", "377", "-400", "377777", "400000"] {
                for line in ["d 17 525252525252", "d 0 123456701234", "d pc 100"] {
                    debugger.execute(line);
                }
                debugger.execute(&format!("rule {rule}"));
                debugger.execute(&format!("d 100 {name} 17,{count}"));
                assert_fits(&ask(&mut debugger, "walk"));
                let view = ask(&mut debugger, "shift");
                assert_fits(&view);

                debugger.execute("step");
                let rows = view.lines().filter(|line| line.starts_with("  after"));
                let drawn: Vec<_> = rows.map(|row| row.rsplit(' ').next().unwrap()).collect();
                let actual = [0o17, 0].map(|ac| debugger.machine().memory()[ac].to_string());
                assert_eq!(drawn, actual[..name.len() - 2], "{view}");
            }
        }
    }
}

#[test]
fn every_instruction_has_help() {
    let mut debugger = debugger();
    for (name, _) in isa::names() {
        let text = ask(&mut debugger, &format!("help {name}"));
        assert_fits(&text);
        assert!(text.starts_with(&format!("{name}: ")) && text.lines().count() > 1, "{text}");
    }
}

#[test]
fn every_command_has_help_and_is_in_the_manual() {
    let manual = std::fs::read_to_string(crate::support::root().join("docs/debugger.md")).unwrap();
    let (mut debugger, (_, commands)) = (debugger(), complete("", &Symbols::default()));
    assert!(commands.len() > 20);
    assert_fits(&ask(&mut debugger, "help"));
    for command in commands {
        let text = ask(&mut debugger, &format!("help {command}"));
        assert_fits(&text);
        let usage = text.lines().next().unwrap().replace('|', "\\|");
        assert!(usage.starts_with(&command), "{text}");
        assert!(manual.contains(&format!("| `{usage}`")), "the manual lacks {usage}");
    }
}

#[test]
fn no_line_makes_the_debugger_panic() {
    const PIECES: [&str; 32] = [
        " ",
        " ",
        " ",
        " ",
        "1",
        "17",
        "777777",
        "1000000",
        "99999999999999999999",
        "-",
        "+",
        ":",
        ",",
        ",,",
        ".",
        "@",
        "(",
        ")",
        "[",
        "]",
        "/",
        "=",
        "if",
        "and",
        "shift",
        "pc",
        "ac",
        "LSH",
        "i",
        "\u{e9}",
        "\u{2212}",
        "\"",
    ];
    let (mut debugger, mut random) = (debugger(), fastrand::Rng::with_seed(36));
    let (_, commands) = complete("", &Symbols::default());
    debugger.set_step_limit(100);
    for _ in 0..3000 {
        let operands: String = (0..random.u8(..6)).flat_map(|_| random.choice(PIECES)).collect();
        let line = format!("{} {operands}", random.choice(&commands).unwrap());
        debugger.execute(&line);
        let (start, _) = complete(&line, &Symbols::default());
        assert!(line.is_char_boundary(start), "{line}");
    }
}
