//! What a name means. One name may be both a symbol and an operation: the operation wins at the
//! head of a statement, and the symbol in an expression.

use std::collections::HashMap;
use std::rc::Rc;

use super::directive::{self, Directive};
use super::instruction::{FirstOperand, Opcode};
use super::macros::Macro;
use super::{Assembler, Pass};
use crate::name::{Name, continues_name};
use crate::predefined::{self, Mnemonic};
use crate::problem::{Problem, Result};
use crate::symbol_table::Kind;
use crate::text::Place;
use crate::value::Value;

/// The universal files that may be searched. They add nothing to the names built in.
const UNIVERSALS: [&str; 3] = ["UUOSYM", "JOBDAT", "MACTEN"];

/// What names do at the head of a statement. The program's own definitions hide those built in.
#[derive(Clone)]
pub struct Operations {
    own: HashMap<Name, Operation>,
    built_in: Rc<HashMap<Name, Operation>>,
}

impl Default for Operations {
    fn default() -> Self {
        Self { own: HashMap::new(), built_in: Rc::new(built_in_operations()) }
    }
}

impl Operations {
    pub fn get(&self, name: Name) -> Option<&Operation> {
        self.own.get(&name).or_else(|| self.built_in.get(&name))
    }

    pub fn define(&mut self, name: Name, operation: Operation) {
        self.own.insert(name, operation);
    }
}

#[derive(Clone)]
pub enum Operation {
    Instruction(Opcode),
    /// A monitor call's name that has not been used yet, and so would give way to a symbol.
    UnusedCall(Opcode),
    Directive(Directive),
    Macro(Rc<Macro>),
}

impl Operation {
    /// Whether what follows it is taken as it is written.
    pub fn takes_text(&self) -> bool {
        match self {
            Self::Directive(directive) => directive.takes_text(),
            Self::Macro(definition) => definition.has_parameters(),
            _ => false,
        }
    }
}

fn built_in_operations() -> HashMap<Name, Operation> {
    let instructions = predefined::mnemonics().map(|(name, mnemonic)| {
        let opcode = |word, first| Opcode { value: Value::absolute(word), first };
        let operation = match mnemonic {
            Mnemonic::Ordinary(word) => {
                Operation::Instruction(opcode(word, FirstOperand::Accumulator))
            }
            Mnemonic::InputOutput(word) => {
                Operation::Instruction(opcode(word, FirstOperand::Device))
            }
            Mnemonic::Call(word) => Operation::UnusedCall(opcode(word, FirstOperand::Accumulator)),
        };
        (name, operation)
    });
    let directives = directive::all().map(|(name, found)| (name, Operation::Directive(found)));
    let no_opcode = (Name::new("Z"), Operation::Instruction(Opcode::new(Value::ZERO)));
    instructions.chain(directives).chain([no_opcode]).collect()
}

impl Assembler<'_> {
    pub(super) fn operation_at_head(&mut self, name: Name, place: Place) -> Option<Operation> {
        let operation = self.known.operations.get(name).filter(|_| self.input.peek() != '#');
        let Some(&Operation::UnusedCall(opcode)) = operation else { return operation.cloned() };
        let symbol = self.known.symbols.get(name);
        // UUOSYM's OPDEF of the call is copied in when the name is first used, and then stays.
        let is_call = match self.known.early_uses.contains_key(&name) {
            true => self.known.has_searched_uuosym,
            false => symbol.is_none(),
        };
        if is_call {
            self.known.operations.define(name, Operation::Instruction(opcode));
            return Some(Operation::Instruction(opcode));
        }
        // MACRO takes the label even where only the call makes sense.
        let next = self.input.peek();
        let has_operands = continues_name(next) || matches!(next, '[' | '"' | '@');
        match symbol.filter(|symbol| symbol.kind == Kind::Label) {
            Some(label) if has_operands || label.value == self.layout.dot() => {
                let cause =
                    format!("{name} is a label in this program, which hides the monitor call");
                let problem = place.problem(cause).related(label.place, "the label is here");
                self.report(problem.help("rename the label"));
                Some(Operation::Instruction(opcode))
            }
            None if symbol.is_none() && self.pass == Pass::Second => {
                Some(Operation::Instruction(opcode))
            }
            _ => None,
        }
    }

    pub(super) fn is_symbol(&self, name: Name) -> bool {
        self.known.symbols.contains(name) || predefined::job_data(name).is_some()
    }

    /// A symbol's value, or a guess of 0.
    pub(super) fn symbol_value(&mut self, name: Name, place: Place) -> Value {
        if let Some(symbol) = self.known.symbols.get(name) {
            self.guesses += usize::from(symbol.kind == Kind::LiteralLabel);
            return symbol.value;
        }
        if let Some(address) = predefined::job_data(name) {
            self.uses_job_data = true;
            return Value::absolute(address);
        }
        if let Some(code) = self.is_in_device_field.then(|| predefined::device(name)).flatten() {
            return Value::absolute(code);
        }
        self.guesses += 1;
        match self.pass {
            Pass::First => _ = self.known.early_uses.entry(name).or_insert(place.as_written()),
            Pass::Second => self.report(self.undefined(name, place)),
        }
        Value::ZERO
    }

    pub(super) fn undefined(&self, name: Name, place: Place) -> Problem {
        if let Some(&assignment) = self.known.late_assignments.get(&name) {
            return place
                .problem(format!("{name} is still undefined here"))
                .related(assignment, "its value depends on a literal or on what follows this")
                .help("move the assignment above this use, or below all that it depends on");
        }
        let problem = place.problem(format!("{name} is undefined"));
        match self.searched {
            Some(file) => problem.help(format!("if it comes from {file}, define it in this file")),
            None => problem,
        }
    }

    /// Declares `name` as coming from another module. Only JOBDAT is at hand.
    pub(super) fn external(&mut self, name: Name, place: Place) {
        if predefined::job_data(name).is_some() {
            self.uses_job_data = true;
        } else if !self.known.symbols.contains(name) || self.known.externals.contains(&name) {
            let problem = place.problem(format!("{name} is external, which needs a linker"));
            self.report(problem.help(
                "copy its definition into this file, and do not declare it EXTERN or with ##",
            ));
            self.known.externals.insert(name);
            self.known.symbols.define(name, Kind::Assigned, Value::ZERO, place);
        }
    }

    pub(super) fn search(&mut self, file: Name, place: Place) {
        if !UNIVERSALS.map(Name::new).contains(&file) {
            let problem = place.problem(format!("the universal file {file} is not available"));
            self.report(problem.help("copy the definitions that the program needs into this file"));
        }
        self.known.has_searched_uuosym |= file == Name::new("UUOSYM");
        self.searched = Some(file);
    }

    /// `OPDEF NAME [WORD]`.
    pub(super) fn opdef(&mut self) -> Result {
        let name = self.input.expect_name("the name of the new operation")?;
        self.input.expect('[', "before its value")?;
        let value = self.word()?;
        self.input.expect(']', "after its value")?;
        self.known.operations.define(name, Operation::Instruction(Opcode::new(value)));
        Ok(())
    }

    /// `SYN OLD,NEW`.
    pub(super) fn synonym(&mut self) -> Result {
        self.input.peek_past_blanks();
        let place = self.input.place();
        let old = self.input.expect_name("a name")?;
        self.input.expect(',', "between the old name and the new")?;
        let new = self.input.expect_name("the new name")?;
        if let Some(operation) = self.known.operations.get(old) {
            self.known.operations.define(new, operation.clone());
        } else if self.known.symbols.contains(old) || self.pass == Pass::Second {
            let value = self.symbol_value(old, place);
            self.known.symbols.define(new, Kind::Assigned, value, place);
        }
        Ok(())
    }

    /// Forgets the program's own meaning for a name.
    pub(super) fn purge(&mut self, name: Name) {
        if self.known.operations.own.remove(&name).is_none() {
            self.known.symbols.remove(name);
        }
    }
}
