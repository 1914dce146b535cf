//! EDIT: the string instruction that formats a number by running a pattern of 9-bit commands.
//!
//! AC holds the flags and the pattern's place: a byte number in bits 4-5 and an address. AC+3
//! holds the address of the mark, a saved destination pointer. The words after the string opcode
//! are the fill byte, the float byte (such as `$`), and then more message bytes.

use super::strings::{MINUS, NONZERO, Recoded, SIGNIFICANT, Strings, has};
use crate::{Address, Half, Observer, Stop, Word, word};

const FLAGS: Word = word!(0o700000_000000);
const MUST_BE_ZERO: Word = word!(0o047777_000000);

impl<O: Observer> Strings<'_, '_, O> {
    /// Skips when the pattern says stop, and not when a translation aborts.
    pub(super) fn edit(&mut self) -> Result<bool, Stop> {
        let control = self.cpu.ac(self.ac);
        if has(control, MUST_BE_ZERO) {
            return Err(self.illegal);
        }
        let fill = self.argument(1);
        let mut flags = control & FLAGS;
        // The pattern's place, counted in bytes: four to a word.
        let mut place = control.right().bits() << 2 | control.left().bits() >> 12 & 3;
        loop {
            self.spend(1)?;
            let word = self.cpu.read(Address::new(place >> 2));
            let command = (word.bits() >> (27 - 9 * (place & 3))) as u32 & 0o777;
            let (n, mut ending) = (command & 0o77, None);
            match command {
                0o000 => ending = Some(true),
                0o001 => ending = (!self.select(&mut flags, fill)?).then_some(false),
                0o002 if !has(flags, SIGNIFICANT) => {
                    self.start_significance()?;
                    flags = flags | SIGNIFICANT;
                }
                0o003 => flags = Word::ZERO,
                0o004 => self.exchange_mark(),
                0o100..=0o177 if has(flags, SIGNIFICANT) => {
                    self.put(self.argument(n as i32 + 1))?
                }
                0o100..=0o177 => self.put_unless_zero(fill)?,
                0o500..=0o577 if has(flags, MINUS) => place += n + 1,
                0o600..=0o677 if has(flags, NONZERO) => place += n + 1,
                0o700..=0o777 => place += n + 1,
                _ => {}
            }
            place = (place + 1) & 0o3777777;
            let pointer = Word::from_halves(Half::new((place & 3) << 12), Half::new(place >> 2));
            self.cpu.set_ac(self.ac, flags | pointer);
            if let Some(skips) = ending {
                return Ok(skips);
            }
        }
    }

    /// Translates one source byte into the destination. False if the table says to abort.
    fn select(&mut self, flags: &mut Word, fill: Word) -> Result<bool, Stop> {
        let was_significant = has(*flags, SIGNIFICANT);
        let byte = self.get()?;
        match self.translate(byte, flags) {
            Recoded::Abort => return Ok(false),
            Recoded::Insignificant => self.put_unless_zero(fill)?,
            Recoded::Byte(byte) => {
                if !was_significant {
                    self.start_significance()?;
                }
                self.put(byte)?;
            }
        }
        Ok(true)
    }

    fn start_significance(&mut self) -> Result<(), Stop> {
        self.cpu.write(self.mark(), self.cpu.ac(self.ac.offset(4)));
        self.put_unless_zero(self.argument(2))
    }

    fn exchange_mark(&mut self) {
        let (mark, destination) = (self.mark(), self.ac.offset(4));
        let marked = self.cpu.read(mark);
        self.cpu.write(mark, self.cpu.ac(destination));
        self.cpu.set_ac(destination, marked);
    }

    fn mark(&self) -> Address {
        self.cpu.ac(self.ac.offset(3)).right()
    }

    fn put_unless_zero(&mut self, byte: Word) -> Result<(), Stop> {
        if byte == Word::ZERO { Ok(()) } else { self.put(byte) }
    }
}
