//! The table of directives, which DEC calls pseudo-ops.

use super::Assembler;
use super::conditional::Test;
use super::data::Code;
use super::macros::Items;
use super::statement::Rest;
use crate::name::Name;
use crate::problem::Result;
use crate::text::Place;
use crate::value::Value;

#[derive(Clone, Copy)]
pub enum Directive {
    /// Makes one word, and may stand in an expression.
    Word(for<'a> fn(&mut Assembler<'a>) -> Result<Value>),
    /// Makes words. In an expression it stands for the first.
    Words(for<'a> fn(&mut Assembler<'a>) -> Result),
    /// As `Words`, from delimited text, to which it adds an ending.
    Text(Code, &'static [u64]),
    /// Makes no words.
    Action(for<'a> fn(&mut Assembler<'a>) -> Result),
    /// An action that moves the location counter, and so has no place in a literal.
    Layout(for<'a> fn(&mut Assembler<'a>) -> Result),
    /// An action on each name in a list.
    Names(for<'a> fn(&mut Assembler<'a>, Name, Place)),
    If(Test),
    Repeat,
    Irp(Items),
    Comment,
    /// Concerns only the listing, or has no meaning for a whole program in one file.
    Ignored,
    /// As `Ignored`, along with the rest of its line.
    IgnoredLine,
    NeedsLinker,
    Unsupported,
}

/// The options of `.DIRECTIVE` that do not change the words assembled.
const HARMLESS_OPTIONS: [&str; 11] = [
    "NO", "FLBLST", "LITLST", "SFCOND", ".NOBIN", ".ITABM", ".XTABM", "KA10", "KI10", "KL10",
    "KS10",
];

pub fn all() -> impl Iterator<Item = (Name, Directive)> {
    use Directive::*;
    use std::cmp::Ordering::{Equal, Greater, Less};
    let table = [
        ("EXP", Words(|this| this.expressions(this.radix))),
        ("DEC", Words(|this| this.expressions(10))),
        ("OCT", Words(|this| this.expressions(8))),
        ("BYTE", Words(|this| this.bytes())),
        ("XWD", Word(|this| this.xwd())),
        ("IOWD", Word(|this| this.iowd())),
        ("POINT", Word(|this| this.point())),
        ("RADIX50 SQUOZE", Word(|this| this.radix50())),
        ("ASCII", Text(Code::Ascii, &[])),
        ("ASCIZ", Text(Code::Ascii, &[0])),
        ("SIXBIT", Text(Code::Sixbit, &[])),
        ("LOC", Layout(|this| this.loc())),
        ("RELOC", Layout(|this| this.reloc())),
        ("PHASE", Layout(|this| this.phase())),
        ("DEPHASE", Layout(|this| this.dephase())),
        ("BLOCK", Layout(|this| this.block())),
        ("LIT", Layout(|this| this.lit())),
        ("VAR", Layout(|this| this.var())),
        ("END", Action(|this| this.end())),
        ("INTEGER", Names(|this, name, place| this.declare_variable(name, place, 1))),
        ("ARRAY", Action(|this| this.array())),
        ("RADIX", Action(|this| this.set_radix())),
        ("OPDEF", Action(|this| this.opdef())),
        ("SYN", Action(|this| this.synonym())),
        ("PURGE", Names(|this, name, _| this.purge(name))),
        ("EXTERN", Names(|this, name, place| this.external(name, place))),
        ("SEARCH", Names(|this, name, place| this.search(name, place))),
        (".DIRECTIVE", Action(|this| this.options())),
        ("DEFINE", Action(|this| this.define())),
        ("REPEAT", Repeat),
        ("IRP", Irp(Items::Arguments)),
        ("IRPC", Irp(Items::Characters)),
        ("STOPI", Action(|this| this.stop_irp())),
        ("IFE", If(Test::Sign(Equal, true))),
        ("IFN", If(Test::Sign(Equal, false))),
        ("IFL", If(Test::Sign(Less, true))),
        ("IFGE", If(Test::Sign(Less, false))),
        ("IFG", If(Test::Sign(Greater, true))),
        ("IFLE", If(Test::Sign(Greater, false))),
        ("IFDEF", If(Test::Defined(true))),
        ("IFNDEF", If(Test::Defined(false))),
        ("IFB", If(Test::Blank(true))),
        ("IFNB", If(Test::Blank(false))),
        ("IFIDN", If(Test::Identical(true))),
        ("IFDIF", If(Test::Identical(false))),
        ("IF1", If(Test::FirstPass(true))),
        ("IF2", If(Test::FirstPass(false))),
        ("COMMENT", Comment),
        ("TITLE SUBTTL REMARK PRINTX", IgnoredLine),
        ("INTERN ENTRY", Names(|this, name, _| _ = this.known.internals.insert(name))),
        ("SUPPRESS .NODDT .CREF .XCREF", Names(|_, _, _| {})),
        ("LIST XLIST LALL SALL XALL PAGE NOSYM ASUPPRESS XPUNGE", Ignored),
        (".HWFRMT .MFRMT MLON RIM RIM10 RIM10B", Ignored),
        ("TWOSEG HISEG PSECT .PSECT .ENDPS PRGEND UNIVERSAL .COMMON", NeedsLinker),
        (".REQUEST .REQUIRE .TEXT .LINK .LNKEND .ASSIGN", NeedsLinker),
        (".IF .IFN .ORG MLOFF PASS2 TAPE", Unsupported),
    ];
    table.into_iter().flat_map(|(names, directive)| {
        names.split(' ').map(move |name| (Name::new(name), directive))
    })
}

impl Directive {
    /// Whether what follows it is taken as it is written.
    pub fn takes_text(self) -> bool {
        matches!(
            self,
            Self::Text(..) | Self::Comment | Self::IgnoredLine | Self::If(_) | Self::Irp(_)
        )
    }

    /// Whether it only chooses what text is read next.
    pub fn chooses_text(self) -> bool {
        matches!(self, Self::If(_))
    }
}

impl Assembler<'_> {
    pub(super) fn directive(
        &mut self,
        directive: Directive,
        name: Name,
        place: Place,
    ) -> Result<Rest> {
        match directive {
            Directive::Layout(_) if !self.captures.is_empty() => {
                return Err(place.problem(format!("{name} cannot be used in a literal")));
            }
            Directive::Word(read) => {
                let word = read(self)?;
                self.emit(word);
            }
            Directive::Words(act) | Directive::Action(act) | Directive::Layout(act) => act(self)?,
            Directive::Text(code, ending) => self.text(code, ending)?,
            Directive::Names(act) => {
                self.names()?.into_iter().for_each(|(name, place)| act(self, name, place))
            }
            Directive::If(test) => return self.conditional(test).map(|()| Rest::Statement),
            Directive::Repeat => return self.repeat(place).map(|()| Rest::Statement),
            Directive::Irp(items) => return self.irp(items, place).map(|()| Rest::Statement),
            Directive::Comment => self.delimited(|this| _ = this.input.take())?,
            Directive::Ignored => {}
            Directive::IgnoredLine => self.input.skip_line(),
            Directive::NeedsLinker => {
                let problem = place.problem(format!("{name} needs a linker"));
                return Err(problem
                    .help("this assembler takes a whole program, in one file and one segment"));
            }
            Directive::Unsupported => return Err(place.problem(format!("{name} is not supported"))),
        }
        Ok(Rest::Nothing)
    }

    /// Whether a directive's name in an expression is followed by operands for it. If it is not,
    /// it can only be a label that the first pass has yet to meet.
    pub(super) fn has_data_operands(&mut self, directive: Directive) -> bool {
        let is_joined = matches!(self.input.peek(), '+' | '-');
        let is_alone =
            self.input.is_at_line_end() || matches!(self.input.peek(), ',' | ')' | '>' | ']');
        let makes_data =
            matches!(directive, Directive::Word(_) | Directive::Words(_) | Directive::Text(..));
        makes_data && !is_joined && !is_alone
    }

    /// A list of names, which may be empty.
    pub(super) fn names(&mut self) -> Result<Vec<(Name, Place)>> {
        let mut names = Vec::new();
        while !self.input.is_at_line_end() && (names.is_empty() || self.input.eat(',')) {
            self.input.peek_past_blanks();
            let place = self.input.place();
            names.push((self.input.expect_name("a name")?, place));
        }
        Ok(names)
    }

    fn set_radix(&mut self) -> Result {
        self.radix = self.in_radix(10, |this| this.count("the radix", 2..=10))? as u8;
        Ok(())
    }

    fn options(&mut self) -> Result {
        while !self.input.is_at_line_end() {
            let place = self.input.place();
            let option = self.input.expect_name("an option")?;
            if !HARMLESS_OPTIONS.map(Name::new).contains(&option) {
                return Err(place.problem(format!("the option {option} is not supported")));
            }
            self.input.eat_past_blanks(',');
        }
        Ok(())
    }
}
