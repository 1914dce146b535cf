//! How the time to assemble grows with the source: `cargo bench -p pdp36-asm`.

use std::time::Instant;

use pdp36_loader::Source;

const SIZES: [usize; 4] = [12_500, 25_000, 50_000, 100_000];
const ROUNDS: usize = 5;

/// Makes line `n` of a program that has `size` lines.
type Line = fn(usize, usize) -> String;

const KINDS: [(&str, Line); 4] = [
    ("labels", |n, size| {
        format!("L{n}:\tMOVE\t1,L{}(2)\t; a comment of some length", n * 7 % size)
    }),
    ("literals", |n, _| format!("\tMOVE\t1,[^D{n}]")),
    ("variables", |n, _| format!("\tMOVEM\t1,V{n}#")),
    ("macro calls", |n, _| format!("\tWHILE\t1,^D{n}")),
];

fn main() {
    println!("{:<12}{:>8}{:>10}{:>20}", "", "lines", "seconds", "per line, relative");
    for (kind, line) in KINDS {
        let times = SIZES.map(|size| best_time(&program(line, size)));
        for (size, time) in SIZES.into_iter().zip(times) {
            let relative = (time / size as f64) / (times[0] / SIZES[0] as f64);
            println!("{kind:<12}{size:>8}{time:>10.3}{relative:>20.2}");
        }
    }
}

fn program(line: Line, size: usize) -> Source {
    let lines: Vec<_> = (0..size).map(|n| line(n, size)).collect();
    let definition = "DEFINE WHILE (AC,N,%L) <\n%L:\tCAIE\tAC,N\n\tAOJA\tAC,%L\n>";
    Source::new("long.mac", format!("{definition}\n{}\n\tEND\n", lines.join("\n")))
}

fn best_time(source: &Source) -> f64 {
    let time = |_| {
        let start = Instant::now();
        pdp36_asm::assemble(source).expect("the program is sound");
        start.elapsed().as_secs_f64()
    };
    (0..ROUNDS).map(time).fold(f64::INFINITY, f64::min)
}
