//! The loader at the front of our paper tapes is a program too, and must load the rest.

use pdp36_core::{Address, Image, Machine, Stop, Word, word};
use pdp36_loader::{Encoding, Format, save};

/// The left halves of the reader's instructions.
const CONO: u32 = 0o710600;
const CONSO: u32 = 0o710740;
const DATAI: u32 = 0o710440;

#[test]
fn a_tape_loads_itself_on_a_machine_with_a_reader() {
    let mut image = Image::default();
    image.words.extend((0..100).map(|n| (Address::new(0o2000 + n), !Word::new(n.into()))));
    image.words.insert(Address::new(0o1000), word!(0o254200_000000));
    image.start = Some(Address::new(0o1000));
    let frames = save(&image, Format::Rim10b, None).unwrap();
    let mut tape = Encoding::PaperTape.decode(&frames).unwrap().into_iter();

    // The read-in switch loads one block, and executes its last word.
    let mut machine = Machine::new();
    let header = tape.next().unwrap();
    let count = -header.left().signed();
    machine.load(header.right().next(), tape.by_ref().take(count as usize));
    machine.set_pc(header.right().offset(count));

    let stop = (0..10_000).find_map(|_| {
        let (pc, instruction) = (machine.pc(), machine.read(machine.pc()));
        match instruction.left().bits() {
            CONO => machine.set_pc(pc.next()),
            // The reader is always ready.
            CONSO => machine.set_pc(pc.offset(2)),
            DATAI => {
                machine.write(instruction.right(), tape.next().unwrap());
                machine.set_pc(pc.next());
            }
            _ => return machine.step(),
        }
        None
    });
    assert_eq!((stop, Some(machine.pc()), tape.next()), (Some(Stop::Halt), image.start, None));
    for (&address, &word) in &image.words {
        assert_eq!(machine.read(address), word, "at {address}");
    }
}
