//! The commands that set, list and delete breakpoints and watchpoints.

use crate::arguments::{Result, Scope, count, nothing, split_word};
use crate::condition::Condition;
use crate::points::{Pattern, Point, Trigger};
use crate::view::Page;
use crate::{Debugger, Response};

pub fn set_breakpoint(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let (target, condition) = Condition::split_from(operands, debugger.scope())?;
    let trigger = trigger(target, debugger.scope())?;
    Ok(add(debugger, trigger, condition))
}

fn trigger(target: &str, scope: Scope) -> Result<Trigger> {
    let (first, rest) = split_word(target);
    // A label called SHIFT is reached by writing it in capitals.
    let is_label = first != "shift" && scope.is_symbol(target);
    match (&*first.to_ascii_lowercase(), &*rest.to_ascii_lowercase()) {
        _ if is_label => scope.address(target).map(Trigger::Address),
        ("shift" | "shifts", "") => Ok(Trigger::Shift),
        ("shift" | "shifts", word) if "differs".starts_with(word) => {
            Ok(Trigger::RuleDependentShift)
        }
        ("shift" | "shifts", _) => Err(format!("expected 'differs' or 'if', not '{rest}'")),
        ("opcode" | "op", _) => opcode(rest).map(Trigger::Instruction),
        _ => match Pattern::named(target) {
            Some(pattern) => Ok(Trigger::Instruction(pattern)),
            // gdb marks an address with a star.
            None => scope.address(target.trim_start_matches('*')).map(Trigger::Address),
        },
    }
}

fn opcode(text: &str) -> Result<Pattern> {
    let number = u16::from_str_radix(text, 8).ok().filter(|&opcode| opcode <= 0o777);
    let pattern = number.map(Pattern::opcode).or_else(|| Pattern::named(text));
    pattern.ok_or_else(|| format!("'{text}' is not an instruction's name, or an opcode up to 777"))
}

pub fn set_watchpoint(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let (target, condition) = Condition::split_from(operands, debugger.scope())?;
    let cells = debugger.scope().range(target)?;
    Ok(add(debugger, Trigger::Store(cells), condition))
}

fn add(debugger: &mut Debugger, trigger: Trigger, condition: Condition) -> Response {
    debugger.points_made += 1;
    let point = Point { number: debugger.points_made, trigger, condition };
    let page = Page::saying(&format!("{}.", point.describe(&debugger.image.symbols)));
    debugger.points.push(point);
    page.into()
}

pub fn list(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    nothing(operands)?;
    let mut page = Page::default();
    for point in &debugger.points {
        page.line(point.describe(&debugger.image.symbols));
    }
    if debugger.points.is_empty() {
        page.line("There are no breakpoints or watchpoints.");
    }
    Ok(page.into())
}

pub fn delete(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let existing = |text| {
        let is_set = |&number: &u64| debugger.points.iter().any(|point| point.number == number);
        let number = count(text, 0).ok().filter(is_set);
        number.ok_or_else(|| format!("nothing is numbered {text}; 'breakpoints' shows the numbers"))
    };
    let numbers: Vec<u64> = operands.split_whitespace().map(existing).collect::<Result<_>>()?;
    if debugger.points.is_empty() {
        return list(debugger, "");
    }
    let mut page = Page::default();
    let is_chosen = |point: &mut Point| numbers.is_empty() || numbers.contains(&point.number);
    for point in debugger.points.extract_if(.., is_chosen) {
        page.line(format!("Deleted: {}.", point.describe(&debugger.image.symbols)));
    }
    Ok(page.into())
}
