//! The commands that show something and change nothing.

use pdp36_core::{Ac, Address, Machine};

use super::stopping;
use crate::arguments::{Result, addresses, count, nothing, span, split_word};
use crate::calls::Stack;
use crate::points::Trigger;
use crate::shift::PendingShift;
use crate::view::formats::Format;
use crate::view::listing::{instruction_line, listing_line};
use crate::view::{self, Page, flags_by_name, place, plural};
use crate::{Debugger, Response};

/// How many words `list` shows before its address, and in all.
const LIST_LEAD: u32 = 4;
const LIST_LENGTH: u64 = 10;

const FRAMES_SHOWN: u64 = 20;

pub const TOPICS: [&str; 5] = ["breakpoints", "watchpoints", "registers", "stack", "history"];

pub fn examine(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let (target, length, format) = examine_operands(operands)?;
    let (machine, scope, mut page) = (debugger.machine(), debugger.scope(), Page::default());
    let is_register = |name: &str| {
        target == name || (target.eq_ignore_ascii_case(name) && !scope.is_symbol(target))
    };
    if is_register("pc") || is_register("flags") {
        pc_and_flags(&mut page, debugger);
        return Ok(page.into());
    }
    let cells = match length {
        Some(length) => span(scope.address(target)?, length),
        None => scope.range(target)?,
    };
    for address in addresses(&cells) {
        format.show(&mut page, machine, address, scope.symbols);
    }
    Ok(page.into())
}

/// `ADDR`, `ADDR FORMAT`, or gdb's `/4i ADDR`.
fn examine_operands(operands: &str) -> Result<(&str, Option<u64>, Format)> {
    if let Some(rest) = operands.strip_prefix('/') {
        let (specifier, target) = split_word(rest);
        let name = specifier.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &specifier[..specifier.len() - name.len()];
        let length = if digits.is_empty() { None } else { Some(count(digits, 1)?) };
        return Ok((target, length, name.parse()?));
    }
    match operands.rsplit_once(char::is_whitespace) {
        Some((target, name))
            if name.starts_with(char::is_alphabetic)
                && !target.trim_end().ends_with(['+', '-', ':']) =>
        {
            Ok((target.trim_end(), None, name.parse()?))
        }
        _ => Ok((operands, None, Format::Octal)),
    }
}

pub fn registers(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    nothing(operands)?;
    let (machine, mut page) = (debugger.machine(), Page::default());
    pc_and_flags(&mut page, debugger);
    page.row("steps", format!("{}, under the {} shift rule", machine.steps(), machine.shifts()));
    let cell = |ac: Ac| format!("{ac:>2o}/ {}", machine.ac(ac));
    let cells: Vec<String> = Ac::all().map(cell).collect();
    page.rows("ACs", cells.chunks(4).map(|row| row.join("  ")));
    Ok(page.into())
}

fn pc_and_flags(page: &mut Page, debugger: &Debugger) {
    page.row("PC", place(debugger.machine().pc(), &debugger.image.symbols));
    page.row("flags", flags_by_name(debugger.machine().flags()));
}

pub fn list(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let machine = debugger.machine();
    let mut cells = debugger.scope().range(if operands.is_empty() { "." } else { operands })?;
    if cells.start() == cells.end() {
        cells = span(Address::new(cells.start().bits().saturating_sub(LIST_LEAD)), LIST_LENGTH);
    }
    let mut page = Page::default();
    for address in addresses(&cells) {
        let mut triggers = debugger.points.iter().map(|point| &point.trigger);
        let is_marked = triggers.any(|t| matches!(t, Trigger::Address(at) if *at == address));
        let mark = if is_marked { '*' } else { ' ' };
        let line = listing_line(address, machine.read(address), &debugger.image);
        match address == machine.pc() {
            true => page.headline(&view::clip(&format!("{mark}=> {line}"), 0)),
            false => page.line(view::clip(&format!("{mark}   {line}"), 0)),
        }
    }
    Ok(page.into())
}

pub fn backtrace(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let most = count(operands, FRAMES_SHOWN)?;
    let (machine, symbols) = (debugger.machine(), &debugger.image.symbols);
    let line = |address| instruction_line(address, machine.read(address), symbols);
    let mut page = Page::default();
    page.row("#0", line(machine.pc()));
    let Some(stack) = Stack::find(machine) else {
        page.line("No PUSHJ is waiting on a stack.");
        return Ok(page.into());
    };
    for (number, frame) in (1..=most).zip(&stack.frames) {
        page.row(&format!("#{number}"), format!("{:<52}saved at {}", line(frame.site), frame.slot));
    }
    let calls = stack.frames.len() as u64;
    let all = if calls > most { format!("; 'backtrace {calls}' shows all") } else { String::new() };
    page.line(format!("The stack in AC {} holds {}{all}.", stack.ac, plural(calls, "call")));
    Ok(page.into())
}

pub fn shift(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    show_shift(debugger, operands, view::shift::draw)
}

pub fn walk(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    show_shift(debugger, operands, view::walk::draw)
}

fn show_shift(
    debugger: &mut Debugger,
    operands: &str,
    draw: fn(&mut Page, PendingShift),
) -> Result<Response> {
    nothing(operands)?;
    let previous = debugger.timeline.seek_with_previous(debugger.timeline.now());
    let show = |label, machine: &Machine| {
        let (shift, pc, mut page) = (PendingShift::of(machine)?, machine.pc(), Page::default());
        page.row(label, instruction_line(pc, machine.read(pc), &debugger.image.symbols));
        draw(&mut page, shift);
        Some(page.into())
    };
    show("next", debugger.machine()).or_else(|| show("ran", &previous?)).ok_or_else(|| {
        "neither the next instruction nor the last is a shift; 'break shift' finds one".into()
    })
}

pub fn history(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    nothing(operands)?;
    let (timeline, history) = (&debugger.timeline, debugger.timeline.history());
    let (now, oldest, latest) = (timeline.now(), history.oldest(), timeline.frontier());
    let megabytes = history.bytes().div_ceil(1_000_000);
    Ok(Page::saying(&format!(
        "This is step {now}. History runs from step {oldest} to step {latest}, in {megabytes} MB."
    ))
    .into())
}

pub fn info(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    if operands.is_empty() {
        return Ok(Response::Text(debugger.show_stop()));
    }
    let wanted = operands.to_ascii_lowercase();
    match TOPICS.into_iter().find(|topic| topic.starts_with(&wanted)) {
        Some("registers") => registers(debugger, ""),
        Some("stack") => backtrace(debugger, ""),
        Some("history") => history(debugger, ""),
        Some(_) => stopping::list(debugger, ""),
        None => Err(format!("'{operands}' is not a topic: they are {}", TOPICS.join(", "))),
    }
}
