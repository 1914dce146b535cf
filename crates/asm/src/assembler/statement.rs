//! Lines and statements: labels, assignments, and whatever follows them.

use std::mem;

use super::names::Operation;
use super::{Assembler, Pass};
use crate::name::{Name, continues_name};
use crate::problem::{Problem, Result};
use crate::symbol_table::{Kind, Symbol};
use crate::text::{END_OF_FILE, Place, is_blank};
use crate::value::{Operator, Value};

/// What is left of a statement once a part of it has been read.
pub enum Rest {
    Nothing,
    /// A label or a conditional is followed by another statement, and a macro expands to one.
    Statement,
}

impl Assembler<'_> {
    pub(super) fn program(&mut self) {
        while !self.has_ended && self.input.peek() != END_OF_FILE {
            self.line(None);
        }
        if !self.has_ended {
            // An unclosed bracket or string takes the END with it, and has been reported.
            if !self.errors.has_lost_the_end {
                let problem = self.input.place().problem("the file has no END statement");
                self.report(problem.help("finish it with 'END START', where START is a label"));
            }
            _ = self.place_variables_and_literals();
        }
    }

    /// Assembles the rest of a line, or up to `closer` if that comes first. Says whether it did.
    pub(super) fn line(&mut self, closer: Option<char>) -> bool {
        let result = self.statement().and_then(|()| self.expect_statement_end(closer));
        if let Err(problem) = result {
            self.indirect = None;
            self.report(problem);
            self.errors.has_lost_the_end |= self.input.peek() == END_OF_FILE;
            self.skip_statement(closer);
        }
        if closer.is_some_and(|closer| self.input.eat(closer)) {
            return true;
        }
        self.input.skip_line();
        self.input.take();
        self.guesses_before_line = self.guesses;
        false
    }

    fn expect_statement_end(&mut self, closer: Option<char>) -> Result {
        self.expect_no_indirection()?;
        if self.input.is_at_line_end() || Some(self.input.peek()) == closer {
            return Ok(());
        }
        Err(self.input.expected("the end of the statement").help("a comment starts with ';'"))
    }

    pub(super) fn expect_no_indirection(&mut self) -> Result {
        match self.indirect.take() {
            Some(place) => Err(place.problem("'@' belongs before an instruction's address")),
            None => Ok(()),
        }
    }

    fn skip_statement(&mut self, closer: Option<char>) {
        while !self.input.is_at_line_end() && Some(self.input.peek()) != closer {
            self.input.take();
        }
    }

    fn statement(&mut self) -> Result {
        while !self.input.is_at_line_end() && self.input.peek() != ']' {
            self.statement = self.input.place();
            let rest = match self.input.name() {
                Some(name) => self.named_statement(name, self.statement)?,
                None => self.data_word(None)?,
            };
            if let Rest::Nothing = rest {
                break;
            }
        }
        Ok(())
    }

    fn named_statement(&mut self, name: Name, place: Place) -> Result<Rest> {
        let is_in_expression = Operator::written(self.input.peek()).is_some();
        // Text may be delimited by ':' or '=', so a blank before those can matter.
        let takes_text = || self.known.operations.get(name).is_some_and(Operation::takes_text);
        if is_blank(self.input.peek()) && !takes_text() {
            self.input.peek_past_blanks();
        }
        if self.input.eat(':') {
            self.label(name, place);
            return Ok(Rest::Statement);
        }
        if self.input.eat('=') {
            return self.assignment(name, place).map(|_| Rest::Nothing);
        }
        match self.operation_at_head(name, place) {
            Some(Operation::Macro(definition)) => self.call(name, place, &definition),
            Some(Operation::Directive(directive)) => self.directive(directive, name, place),
            Some(Operation::Instruction(opcode)) if !is_in_expression => {
                let word = self.instruction(opcode)?;
                self.emit(word);
                Ok(Rest::Nothing)
            }
            Some(_) => self.data_word(Some(name)),
            None => self.statement_with_symbol(name, place),
        }
    }

    /// A statement that starts with a symbol, or with a name that means nothing.
    fn statement_with_symbol(&mut self, name: Name, place: Place) -> Result<Rest> {
        let has_operands = !self.input.is_at_line_end() && self.input.peek() != ']';
        if self.is_symbol(name) || self.input.peek() == '#' || !has_operands {
            return self.data_word(Some(name));
        }
        if self.pass == Pass::Second && continues_name(self.input.peek()) {
            let mut problem = self.undefined(name, place);
            let advice = "it is not an instruction or a macro; if it is a label, put ':' after it";
            problem.help.get_or_insert(advice.into());
            self.report(problem);
        }
        self.symbol_value(name, place);
        // If the name was meant as a macro, its arguments need not read as operands.
        let was_muted = mem::replace(&mut self.errors.is_muted, true);
        let result = self.data_word(Some(name));
        self.errors.is_muted = was_muted;
        if result.is_err() {
            self.emit(Value::ZERO);
        }
        self.skip_statement(Some(']').filter(|_| !self.captures.is_empty()));
        Ok(Rest::Nothing)
    }

    /// A statement that is just a word. Its first name may have been read already.
    fn data_word(&mut self, first_name: Option<Name>) -> Result<Rest> {
        let place = self.statement;
        let first = match first_name {
            Some(name) => self.named_term(name, place)?,
            None => self.term()?,
        };
        if first.is_none() && self.indirect.is_none() {
            if self.input.is_at_line_end() {
                return Ok(Rest::Nothing);
            }
            if first_name.is_none() && !place.is_in_macro() && !",(".contains(self.input.peek()) {
                return Err(self.input.expected("a statement").help("a comment starts with ';'"));
            }
        }
        let word = self.word_from(first, place)?;
        self.emit(word);
        Ok(Rest::Nothing)
    }

    fn label(&mut self, name: Name, place: Place) {
        // `::` exports the label and `:!` hides it from DDT.
        self.input.eat(':');
        self.input.eat('!');
        if !self.label_in_literal(name, place) {
            self.define_label(name, place, self.layout.dot());
        }
    }

    pub(super) fn define_label(&mut self, name: Name, place: Place, address: Value) {
        match self.known.symbols.get(name) {
            Some(earlier) if earlier.is_current && earlier.value != address => {
                return self.report(already_defined(name, place, earlier));
            }
            Some(earlier) if earlier.kind == Kind::Label && earlier.value != address => {
                self.note_phase_error(place, earlier.value, address);
                return self.known.symbols.define(name, Kind::Label, address, place);
            }
            _ => {}
        }
        self.known.symbols.define(name, Kind::Label, address, place);
    }

    /// Reads what follows `NAME=`, and gives the value.
    pub(super) fn assignment(&mut self, name: Name, place: Place) -> Result<Value> {
        // `==` and `=!` hide the symbol from DDT, and `=:` exports it.
        while self.input.next_if(|c| matches!(c, '=' | '!' | ':')).is_some() {}
        let guesses = self.guesses;
        let value = self.word().inspect_err(|_| {
            // Its uses are not to blame.
            if !self.known.symbols.contains(name) {
                self.known.symbols.define(name, Kind::Assigned, Value::ZERO, place);
            }
        })?;
        match self.known.symbols.get(name) {
            Some(label) if label.kind != Kind::Assigned => {
                if label.is_current && label.value != value {
                    self.report_value(already_defined(name, place, label));
                } else if !label.is_current {
                    self.known.symbols.define(name, Kind::Assigned, value, place);
                }
            }
            _ if self.pass == Pass::First && self.guesses != guesses => {
                self.known.symbols.remove(name);
                self.known.late_assignments.insert(name, place);
            }
            _ => self.known.symbols.define(name, Kind::Assigned, value, place),
        }
        Ok(value)
    }
}

pub fn already_defined(name: Name, place: Place, earlier: Symbol) -> Problem {
    place
        .problem(format!("{name} is already defined"))
        .related(earlier.place, "it was defined here")
        .help("only the first six characters of a name count, and their case does not")
}
