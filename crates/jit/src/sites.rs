//! What has been learnt about instructions that do not simply stay as they are.
//!
//! Each lesson costs one more translation, and a site can learn only so many. That is what keeps
//! code that goes on changing from being translated over and over.

use std::collections::HashMap;

use pdp36_core::isa::{LUUO_HANDLER, Op};
use pdp36_core::{Address, Instruction, Machine, Store};

/// How many different instructions one word is expected to hold. Others are interpreted.
const MOST_FORMS: usize = 8;

/// An instruction that a word has been seen to hold.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub instruction: Instruction,
    /// Whether the right half changes too, so that only the left is known.
    pub address_varies: bool,
}

impl From<Instruction> for Form {
    fn from(instruction: Instruction) -> Self {
        Self { instruction, address_varies: false }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Site {
    /// What the word here has held, if it changes. Translated code then checks it each time.
    pub forms: Vec<Form>,
    /// What the XCT or LUUO here has executed.
    pub executed: Vec<Form>,
    /// Whether translated code stores here unwatched.
    is_variable: bool,
    /// Whether a computed address here has led to an accumulator.
    pub stores_into_acs: bool,
    /// Whether the byte pointer here has had more than one size or index register.
    pub pointer_varies: bool,
    /// How often translated code has left here since there was something new, if there is.
    exits_since_news: Option<u32>,
}

impl Site {
    /// Takes in the word at `address` now, and says whether it is new.
    fn observe_word(&mut self, machine: &Machine, address: Address) -> bool {
        // The accumulators change too often to watch, so code in them is always checked.
        let changes = !self.forms.is_empty() || self.is_variable || address.bits() < 16;
        changes && add_form(&mut self.forms, machine.read(address).into())
    }

    /// The same, for what an XCT or LUUO at `address` would execute.
    fn observe_executed(&mut self, machine: &Machine, address: Address) -> bool {
        let instruction = Instruction::from(machine.read(address));
        let target = match instruction.op() {
            Op::Execute => machine.effective_address(instruction.word()),
            Op::Luuo => Some(LUUO_HANDLER),
            _ => None,
        };
        target.is_some_and(|target| add_form(&mut self.executed, machine.read(target).into()))
    }
}

/// Makes `forms` cover `instruction` if there is room, and says whether that changed them.
fn add_form(forms: &mut Vec<Form>, instruction: Instruction) -> bool {
    let left = instruction.word().left();
    if let Some(form) = forms.iter_mut().find(|form| form.instruction.word().left() == left) {
        let is_new = !form.address_varies && form.instruction != instruction;
        form.address_varies |= is_new;
        return is_new;
    }
    let has_room = forms.len() < MOST_FORMS && crate::emit::can_translate(instruction);
    forms.extend(has_room.then(|| Form::from(instruction)));
    has_room
}

pub struct Sites {
    /// How often translated code leaves at a site before what it has learnt is put to use.
    patience: u32,
    sites: HashMap<Address, Site>,
}

impl Sites {
    pub fn new(patience: u32) -> Self {
        Self { patience, sites: HashMap::new() }
    }

    pub fn clear(&mut self) {
        self.sites.clear();
    }

    /// What is known of `address`, together with what is there now.
    pub fn current(&self, machine: &Machine, address: Address) -> Site {
        let mut site = self.sites.get(&address).cloned().unwrap_or_default();
        // Away from the PC, an indexed XCT's register need not hold what it will when it runs.
        let instruction = Instruction::from(machine.read(address));
        let is_guess =
            instruction.op() == Op::Execute && !instruction.is_direct() && machine.pc() != address;
        if !is_guess || site.executed.is_empty() {
            site.observe_executed(machine, address);
        }
        site.observe_word(machine, address);
        site
    }

    /// Translated code now stores at `address` with no check, so as code it must always be checked.
    pub fn note_variable(&mut self, address: Address) {
        self.sites.entry(address).or_default().is_variable = true;
    }

    /// The program has stored into a translated word.
    pub fn note_patch(&mut self, store: Store) {
        let forms = &mut self.sites.entry(store.address).or_default().forms;
        add_form(forms, store.old.into());
        add_form(forms, store.new.into());
    }

    /// Translated code has met a word that it did not expect. True if it is time to translate again.
    pub fn note_unknown_word(&mut self, machine: &Machine) -> bool {
        let pc = machine.pc();
        self.note_exit(pc, |site| {
            site.observe_word(machine, pc) | site.observe_executed(machine, pc)
        })
    }

    /// Translated code would have stored into a marked word. True if it is time to translate again.
    pub fn note_marked_store(&mut self, pc: Address) -> bool {
        self.note_exit(pc, |site| !std::mem::replace(&mut site.stores_into_acs, true))
    }

    /// Translated code has met another kind of byte pointer. True if it is time to translate again.
    pub fn note_other_pointer(&mut self, pc: Address) -> bool {
        self.note_exit(pc, |site| !std::mem::replace(&mut site.pointer_varies, true))
    }

    fn note_exit(&mut self, pc: Address, learn: impl FnOnce(&mut Site) -> bool) -> bool {
        let site = self.sites.entry(pc).or_default();
        if learn(site) {
            site.exits_since_news.get_or_insert(0);
        }
        let Some(exits) = &mut site.exits_since_news else { return false };
        *exits += 1;
        site.exits_since_news.take_if(|exits| *exits >= self.patience).is_some()
    }

    /// Something else has been loaded at `address`.
    pub fn forget(&mut self, address: Address) {
        if self.sites.remove(&address).is_some_and(|site| site.is_variable) {
            self.note_variable(address);
        }
    }
}
