//! Values that several commands take on the command line.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pdp36_core::{Address, ShiftRule};

pub fn shift_rule() -> impl TypedValueParser<Value = ShiftRule> {
    PossibleValuesParser::new([
        PossibleValue::new("mod36").help("Any count, reduced mod 36 (mod 72 for two words)"),
        PossibleValue::new("dec").help("As DEC's hardware: counts from -256 to 255"),
    ])
    .try_map(|name| name.parse::<ShiftRule>())
}

pub fn address(text: &str) -> Result<Address, String> {
    let bits = u64::from_str_radix(text.strip_prefix("0o").unwrap_or(text), 8).ok();
    bits.and_then(Address::checked)
        .ok_or_else(|| format!("'{text}' is not an octal address, 0 to 777777"))
}

/// `LOW-HIGH`, or one address.
pub fn address_range(text: &str) -> Result<RangeInclusive<Address>, String> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    let (low, high) = (address(low)?, address(high)?);
    if low > high {
        return Err(format!("the range runs backwards; write {high:o}-{low:o}"));
    }
    Ok(low..=high)
}
