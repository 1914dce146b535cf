//! A stack of texts being read: the file at the bottom, and expansions above it.

use std::mem;
use std::rc::Rc;

use super::{Content, File, Piece, Place, Text};
use crate::limits;
use crate::name::Name;
use crate::problem::Problem;

/// What [`Input::peek`] gives when nothing is left. The file itself has no NULs.
pub const END_OF_FILE: char = '\0';

pub struct Input {
    frame: Frame,
    suspended: Vec<Frame>,
    calls: Vec<Call>,
    /// How many more `<` than `>` have been read.
    angle_depth: i32,
    /// For each true conditional being read, the depth at which a `>` closes it.
    conditionals: Vec<i32>,
    expanded_characters: usize,
    refusal: Option<Problem>,
}

#[derive(Default)]
struct Frame {
    text: Text,
    next: usize,
    call: Option<u32>,
    /// What the parameters in the text stand for.
    arguments: Rc<[Text]>,
    again: Again,
}

/// What happens when a frame's text runs out.
#[derive(Default)]
enum Again {
    #[default]
    Never,
    Times(usize),
    /// It is read once for each item, from the last, with the parameter standing for that item.
    ForEach {
        parameter: u8,
        items: Vec<Text>,
    },
}

struct Call {
    name: Name,
    place: Place,
    depth: usize,
    /// The call in the file's own text that led to this one.
    outermost: Place,
}

impl Input {
    pub fn new(file: &File<'_>) -> Self {
        Self {
            frame: Frame { text: file.text(), ..Frame::default() },
            suspended: Vec::new(),
            calls: Vec::new(),
            angle_depth: 0,
            conditionals: Vec::new(),
            expanded_characters: 0,
            refusal: None,
        }
    }

    /// The next character.
    #[inline]
    pub fn peek(&mut self) -> char {
        match self.frame.text.get(self.frame.next).and_then(|piece| piece.character()) {
            Some(c) if c != '>' => c,
            _ => self.find_character(),
        }
    }

    fn find_character(&mut self) -> char {
        loop {
            match self.frame.text.get(self.frame.next).map(|piece| piece.content) {
                Some(Content::Character('>')) if self.is_at_conditionals_depth() => {
                    self.conditionals.pop();
                    self.frame.next += 1;
                }
                Some(Content::Character(c)) => return c,
                Some(Content::Parameter(index)) => self.enter_argument(index),
                None if self.suspended.is_empty() => return END_OF_FILE,
                None => self.repeat_or_leave(),
            }
        }
    }

    /// The character after the next, if it is in the same text or starts an argument there.
    pub fn peek_second(&mut self) -> Option<char> {
        self.peek();
        match self.frame.text.get(self.frame.next + 1)?.content {
            Content::Character(c) => Some(c),
            Content::Parameter(index) => {
                self.frame.arguments[usize::from(index)].first()?.character()
            }
        }
    }

    /// Where the next character is, or the last if none is left.
    pub fn place(&mut self) -> Place {
        self.peek();
        self.frame.place()
    }

    /// Reads the next character, with its place in the file.
    #[inline]
    pub fn take(&mut self) -> Option<Piece> {
        self.peek();
        let piece = *self.frame.text.get(self.frame.next)?;
        self.frame.next += 1;
        self.angle_depth += piece.nesting();
        Some(piece)
    }

    /// Passes the `<` that is next, and will pass its `>` unseen when that comes.
    pub fn enter_conditional(&mut self) {
        self.peek();
        self.conditionals.push(self.angle_depth);
        self.frame.next += 1;
    }

    fn is_at_conditionals_depth(&self) -> bool {
        self.conditionals.last() == Some(&self.angle_depth)
    }

    /// Reads a macro's body next.
    pub fn call(&mut self, name: Name, place: Place, body: Text, arguments: Rc<[Text]>) {
        let depth = place.call.map_or(0, |call| self.calls[call as usize].depth) + 1;
        let excess = if depth > limits::CALL_DEPTH {
            format!("macro calls are nested deeper than the limit of {}", limits::CALL_DEPTH)
        } else if self.calls.len() == limits::CALLS {
            format!("there are more macro calls than the limit of {}", limits::CALLS)
        } else {
            let call = Some(self.calls.len() as u32);
            self.calls.push(Call { name, place, depth, outermost: self.outermost(place) });
            return self.enter(place, Frame { text: body, call, arguments, ..Frame::default() });
        };
        let advice = "a macro that calls itself needs a conditional that stops it";
        self.refuse(place.problem(excess).help(advice));
    }

    /// Reads `body` next, `times` times over.
    pub fn repeat(&mut self, place: Place, body: Text, times: usize) {
        let again = Again::Times(times - 1);
        self.enter(place, Frame { text: body, call: place.call, again, ..Frame::default() });
    }

    /// Reads `body`, a part of the current macro, with `parameter` standing for each item in turn.
    pub fn for_each(&mut self, place: Place, body: Text, parameter: u8, mut items: Vec<Text>) {
        items.reverse();
        let (next, again) = (body.len(), Again::ForEach { parameter, items });
        let Frame { call, ref arguments, .. } = self.frame;
        self.enter(place, Frame { text: body, next, call, arguments: arguments.clone(), again });
    }

    /// Makes this round of the innermost [`for_each`](Self::for_each) its last, if there is one.
    pub fn stop_for_each(&mut self) -> bool {
        let mut frames = [&mut self.frame].into_iter().chain(self.suspended.iter_mut().rev());
        let items = frames.find_map(|frame| match &mut frame.again {
            Again::ForEach { items, .. } => Some(items),
            _ => None,
        });
        items.map(Vec::clear).is_some()
    }

    /// Reads `PARAMETER,<BODY>` from the current macro as it was defined, with no argument put in.
    /// Gives the parameter, its argument and the body.
    pub fn take_loop(&mut self) -> Option<(u8, Text, Vec<Piece>)> {
        let skip = |pieces: &[Piece], others: &str| {
            let is_skipped = |c: char| c.is_whitespace() || others.contains(c);
            pieces.iter().position(|piece| !piece.character().is_some_and(is_skipped))
        };
        let text = &self.frame.text;
        let at = self.frame.next + skip(&text[self.frame.next..], "(<")?;
        let Content::Parameter(parameter) = text[at].content else { return None };
        let open = at + 1 + skip(&text[at + 1..], ",)>")?;
        let mut depth = 0;
        let length = text[open..].iter().position(|piece| {
            depth += piece.nesting();
            depth <= 0
        });
        let close = open + length.filter(|&length| length > 0)?;
        self.frame.next = close + 1;
        let argument = self.frame.arguments[usize::from(parameter)].clone();
        Some((parameter, argument, text[open + 1..close].to_vec()))
    }

    fn enter_argument(&mut self, index: u8) {
        let place = self.frame.place();
        self.frame.next += 1;
        let text = self.frame.arguments[usize::from(index)].clone();
        let Frame { call, ref arguments, .. } = self.frame;
        self.enter(
            place,
            Frame { text, next: 0, call, arguments: arguments.clone(), again: Again::Never },
        );
    }

    /// The whole expansion is counted before any of it is read, so that a refusal is quick.
    fn enter(&mut self, place: Place, frame: Frame) {
        let rounds = match &frame.again {
            Again::Never => 1,
            Again::Times(more) => more + 1,
            Again::ForEach { items, .. } => items.len(),
        };
        self.count_expansion(place, frame.text.len().saturating_mul(rounds));
        if self.refusal.is_none() {
            self.suspended.push(mem::replace(&mut self.frame, frame));
        }
    }

    /// Counts characters that are read again on account of what is at `place`.
    pub fn count_expansion(&mut self, place: Place, characters: usize) {
        self.expanded_characters = self.expanded_characters.saturating_add(characters);
        if self.expanded_characters > limits::EXPANDED_CHARACTERS {
            let limit = limits::EXPANDED_CHARACTERS;
            let cause = format!("macros and REPEATs expand past the limit of {limit} characters");
            self.refuse(place.problem(cause));
        }
    }

    fn repeat_or_leave(&mut self) {
        let frame = &mut self.frame;
        frame.next = 0;
        match &mut frame.again {
            Again::Times(more @ 1..) => *more -= 1,
            Again::ForEach { parameter, items } if !items.is_empty() => {
                let item = items.pop().unwrap_or_default();
                Rc::make_mut(&mut frame.arguments)[usize::from(*parameter)] = item;
            }
            _ => *frame = self.suspended.pop().unwrap_or_default(),
        }
    }

    /// Gives up: from now on the input is at its end.
    pub fn refuse(&mut self, problem: Problem) {
        self.refusal.get_or_insert(problem);
        self.suspended.clear();
        self.frame = Frame::default();
    }

    pub fn refusal(&self) -> Option<&Problem> {
        self.refusal.as_ref()
    }

    /// `place`, or the macro call in the file's own text that led to it.
    pub fn outermost(&self, place: Place) -> Place {
        place.call.map_or(place, |call| self.calls[call as usize].outermost)
    }

    /// The macro calls that led to `place`, from the innermost.
    pub fn calls_to(&self, place: Place) -> impl Iterator<Item = (Name, Place)> {
        let caller = |place: Place| place.call.map(|call| &self.calls[call as usize]);
        let calls = std::iter::successors(caller(place), move |call| caller(call.place));
        calls.map(|call| (call.name, call.place))
    }
}

impl Frame {
    fn place(&self) -> Place {
        let piece = self.text.get(self.next).or(self.text.last());
        Place { offset: piece.map_or(0, |piece| piece.offset), call: self.call }
    }
}

impl Place {
    pub fn is_in_macro(self) -> bool {
        self.call.is_some()
    }

    /// The place in the file alone, which means the same in every pass.
    pub fn as_written(self) -> Self {
        Self { call: None, ..self }
    }
}
