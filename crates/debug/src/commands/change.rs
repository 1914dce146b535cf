//! The commands that change the machine.

use pdp36_core::{Flags, Half, Machine, ShiftRule, Store};

use crate::arguments::{Result, Scope, addresses, split_word};
use crate::view::listing::instruction_line;
use crate::view::{Page, flags_by_name, plural, stop};
use crate::{Debugger, Response};

pub fn deposit(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let (target, value) = split_word(operands);
    if value.is_empty() {
        return Err("deposit takes an address and a word ('delete' removes breakpoints)".into());
    }
    let page = match &*target.to_ascii_lowercase() {
        // A symbol with one of these names is reached by writing it in capitals.
        _ if target != "pc" && target != "flags" && debugger.scope().is_symbol(target) => {
            deposit_words(debugger, target, value)?
        }
        "pc" => {
            let pc = debugger.scope().address(value)?;
            let mut page = edit(debugger, |machine| machine.set_pc(pc));
            stop::next(&mut page, debugger.machine(), &debugger.image);
            page
        }
        "flags" => {
            let half = Half::checked(debugger.scope().word(value)?.bits());
            let flags = half.filter(|&half| Flags::from_half(half).half() == half);
            let flags = flags.ok_or("the flags are the bits 770140 of a half word")?;
            let mut page = edit(debugger, |machine| machine.set_flags(Flags::from_half(flags)));
            page.row("flags", flags_by_name(debugger.machine().flags()));
            page
        }
        _ => deposit_words(debugger, target, value)?,
    };
    Ok(page.into())
}

fn deposit_words(debugger: &mut Debugger, target: &str, value: &str) -> Result<Page> {
    let cells = debugger.scope().range(target.trim_end_matches('/'))?;
    let store = |address| {
        let new = Scope { here: address, ..debugger.scope() }.word(value)?;
        Ok(Store { address, old: debugger.machine().read(address), new })
    };
    let stores: Vec<Store> = addresses(&cells).map(store).collect::<Result<_>>()?;
    let mut page = edit(debugger, |machine| {
        stores.iter().for_each(|store| machine.write(store.address, store.new));
    });
    let symbols = &debugger.image.symbols;
    page.rows("stored", stop::stores(&stores, symbols));
    if let [Store { address, new, .. }] = stores[..]
        && pdp36_core::isa::lookup(split_word(value).0).is_some()
    {
        page.row("", instruction_line(address, new, symbols));
    }
    Ok(page)
}

pub fn rule(debugger: &mut Debugger, operands: &str) -> Result<Response> {
    let mut page = Page::default();
    if !operands.is_empty() {
        let rule = operands.parse::<ShiftRule>().map_err(|error| error.to_string())?;
        if rule != debugger.machine().shifts() {
            page = edit(debugger, |machine| machine.set_shifts(rule));
        }
    }
    page.line(format!("The shift rule is {}.", debugger.machine().shifts()));
    Ok(page.into())
}

/// Makes a change, and starts a page that tells of any future that it drops.
fn edit(debugger: &mut Debugger, change: impl FnOnce(&mut Machine)) -> Page {
    let ahead = debugger.timeline.frontier() - debugger.timeline.now();
    let mut page = Page::default();
    if ahead > 0 {
        page.line(format!("Dropped the recorded future: {}.", plural(ahead, "step")));
    }
    if debugger.timeline.is_host_ahead() {
        page.line("What its monitor calls read stays read, and what they wrote stays written.");
    }
    debugger.timeline.edit(change);
    debugger.shift_drawn = None;
    page
}
