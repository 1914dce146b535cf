//! `pdp36 mod36`.

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use num_bigint::BigUint;
use pdp36_core::mod36::{Sign, TABLE, Working};

use crate::error::Result;

/// Show how the mod36 unit reduces a count, with no division
#[derive(clap::Args)]
pub struct Mod36 {
    /// The count, of any length: decimal, or with 0o, 0x or 0b before it
    #[arg(value_name = "K", value_parser = count, allow_negative_numbers = true)]
    count: BigUint,

    /// Print only the result, in decimal
    #[arg(long, short)]
    quiet: bool,
}

fn count(text: &str) -> Result<BigUint, String> {
    if text.starts_with('-') {
        return Err("the unit takes a count's magnitude; leave out the minus sign".into());
    }
    let (radix, name, digits) = match text.split_at_checked(2) {
        Some(("0o" | "0O", digits)) => (8, "an octal", digits),
        Some(("0x" | "0X", digits)) => (16, "a hexadecimal", digits),
        Some(("0b" | "0B", digits)) => (2, "a binary", digits),
        _ => (10, "a decimal", text),
    };
    match digits.chars().find(|&c| !c.is_digit(radix) && c != '_') {
        Some(c) => Err(format!("'{c}' is not {name} digit")),
        None => {
            BigUint::parse_bytes(digits.as_bytes(), radix).ok_or(format!("expected {name} digit"))
        }
    }
}

impl Mod36 {
    pub fn execute(self) -> Result<ExitCode> {
        let working = Working::of_octal_digits(&self.count.to_radix_be(8));
        let working = working.expect("digits in radix 8 are octal");
        let mut out = BufWriter::new(io::stdout());
        if self.quiet {
            writeln!(out, "{}", working.mod36())?;
        } else {
            show(&mut out, &self.count, &working)?;
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }
}

fn show(out: &mut impl Write, k: &BigUint, working: &Working) -> io::Result<()> {
    let (row, column) = (working.mod4(), working.mod9());
    writeln!(out, "k = {k}, which is {k:o} in octal\n")?;
    writeln!(out, "mod 4: the low two bits are {row:02b}, so k mod 4 = {row}\n")?;

    writeln!(out, "mod 9: add and subtract the octal digits in turn, from the right")?;
    writeln!(out, "  digit    sum  correction  total")?;
    for step in working.steps() {
        let sign = if step.sign == Sign::Plus { '+' } else { '-' };
        let correction =
            if step.correction == 0 { String::new() } else { format!("{:+}", step.correction) };
        writeln!(
            out,
            "    {sign} {} {:>6} {correction:>11} {:>6}",
            step.digit, step.sum, step.total
        )?;
    }
    writeln!(out, "  so k mod 9 = {column}\n")?;

    writeln!(out, "mod 36: the cell in row {row} and column {column}")?;
    writeln!(out, "     {}", (0..9).map(|column| format!("{column:>4}")).collect::<String>())?;
    for (number, cells) in TABLE.iter().enumerate() {
        let draw = |&cell| match cell == working.mod36() {
            true => format!("[{cell:>2}]"),
            false => format!(" {cell:>2} "),
        };
        writeln!(out, "  {number} | {}", cells.iter().map(draw).collect::<String>().trim_end())?;
    }
    writeln!(out, "\nk mod 36 = {}", working.mod36())
}
