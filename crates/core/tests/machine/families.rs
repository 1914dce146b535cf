//! Each family of instructions as a table of before and after. All numbers are octal.
//! The results agree with SIMH's, apart from the user flag in saved PCs.

use pdp36_core::{Address, Before, Case, Word};

/// Each line of `cases` is an instruction, a `|`, and the cells that it meets.
fn table(cases: &str) -> String {
    cases.trim().lines().map(|line| row(&run(line))).collect()
}

fn run(line: &str) -> Case {
    let (instruction, cells) = line.split_once('|').unwrap();
    let octal = |digits| u64::from_str_radix(digits, 8).unwrap();
    let cells = cells.split_whitespace().map(|cell| cell.split_once('=').unwrap());
    let before = Before::new(instruction.trim().parse().unwrap());
    let set = |before: Before, (address, word)| {
        before.cell(Address::new(octal(address) as u32), Word::new(octal(word)))
    };
    cells.fold(before, set).run()
}

fn row(Case { before, after, stop, .. }: &Case) -> String {
    let cell = |(address, word): (&Address, &Word)| format!("{address:o}={word}");
    let mut effects: Vec<_> = after.cells.iter().map(cell).collect();
    effects.extend(after.flags.without(before.flags).names().map(|name| format!("+{name}")));
    effects.extend(match (stop, after.pc.bits()) {
        (Some(stop), _) => Some(format!("({stop})")),
        (_, 0o1001) => effects.is_empty().then(|| "nothing".into()),
        (_, 0o1002) => Some("skips".into()),
        _ => Some(format!("goes to {:o}", after.pc)),
    });
    let cells = before.cells.iter().map(cell).collect::<Vec<_>>().join(" ");
    format!("{:<16} {cells:<48} -> {}\n", before.instruction.to_string(), effects.join(" "))
}

macro_rules! families {
    ($($name:ident $cases:literal)*) => {$(
        #[test]
        fn $name() {
            insta::assert_snapshot!(stringify!($name), table($cases), "at address 1000");
        }
    )*};
}

families! {
    moves "
        MOVE 1,100     | 100=123456654321
        MOVEI 1,100(2) | 2=777777000005
        MOVE 1,@100    | 100=200 200=7
        MOVEM 1,100    | 1=5
        MOVS 1,100     | 100=123456654321
        MOVN 1,100     | 100=1
        MOVN 1,100     | 100=400000000000
        MOVMS 1,100    | 100=777777777773
        EXCH 1,100     | 1=1 100=2
        DMOVE 1,100    | 100=1 101=2
        DMOVN 1,100    | 101=1
        BLT 1,201      | 1=000100000200 100=1 101=2"

    half_words "
        HLL 1,100   | 1=111111222222 100=333333444444
        HRL 1,100   | 1=111111222222 100=333333444444
        HRR 1,100   | 1=111111222222 100=333333444444
        HLR 1,100   | 1=111111222222 100=333333444444
        HRRZ 1,100  | 1=111111222222 100=333333444444
        HRRO 1,100  | 1=111111222222 100=333333444444
        HRRE 1,100  | 1=111111222222 100=333333444444
        HLRE 1,100  | 1=111111222222 100=333333444444
        HRLI 1,100  | 1=111111222222
        HRLM 1,100  | 1=111111222222 100=333333444444
        HRLS 1,100  | 100=333333444444"

    booleans "
        SETZ 1,100  | 1=3 100=5
        AND 1,100   | 1=3 100=5
        ANDCA 1,100 | 1=3 100=5
        SETM 1,100  | 1=3 100=5
        ANDCM 1,100 | 1=3 100=5
        SETA 1,100  | 1=3 100=5
        XOR 1,100   | 1=3 100=5
        IOR 1,100   | 1=3 100=5
        ANDCB 1,100 | 1=3 100=5
        EQV 1,100   | 1=3 100=5
        SETCA 1,100 | 1=3 100=5
        ORCA 1,100  | 1=3 100=5
        SETCM 1,100 | 1=3 100=5
        ORCM 1,100  | 1=3 100=5
        ORCB 1,100  | 1=3 100=5
        SETO 1,100  | 1=3 100=5
        XORI 1,5    | 1=3
        XORM 1,100  | 1=3 100=5
        XORB 1,100  | 1=3 100=5"

    tests "
        TRNE 1,4   | 1=3
        TRNN 1,4   | 1=3
        TLNN 1,1   | 1=000001000000
        TRZE 1,1   | 1=3
        TRCA 1,6   | 1=3
        TLOE 1,4   | 1=3
        TDZN 1,100 | 1=000007000007 100=000001000002
        TSO 1,100  | 100=000001000002"

    compares_jumps_and_skips "
        CAIL 1,5     | 1=4
        CAIL 1,5     | 1=5
        CAMG 1,100   | 1=1 100=777777777777
        JUMPL 1,2000 | 1=400000000000
        SKIPN 1,100  | 100=7
        AOJE 1,2000  | 1=777777777777
        AOS 1,100    | 100=377777777777
        SOJG 1,2000  | 1=1
        SOSGE 100    |
        AOBJN 1,2000 | 1=777776000100
        AOBJN 1,2000 | 1=777777000101
        JFFO 1,2000  | 1=000000000100
        XCT 100      | 100=304000000000"

    fixed_point "
        ADD 1,100   | 1=2 100=3
        ADD 1,100   | 1=377777777777 100=1
        ADD 1,100   | 1=777777777777 100=1
        SUBI 1,3    | 1=2
        IMULI 1,10  | 1=777777777775
        IMUL 1,1    | 1=000001000000
        MUL 1,1     | 1=000001000000
        IDIVI 1,2   | 1=777777777771
        IDIVI 1,0   | 1=7
        DIVI 1,4    | 1=1 2=3
        DADD 1,100  | 2=377777777777 101=1
        DSUB 1,100  | 1=1 101=1
        DMUL 1,100  | 1=2 100=3
        DDIV 1,100  | 4=7 101=2"

    floating_point "
        FADR 1,100     | 1=201400000000 100=202400000000
        FSBRI 1,202400 | 1=201400000000
        FMPR 1,100     | 1=202600000000 100=202600000000
        FDVR 1,100     | 1=201400000000 100=202600000000
        FDV 1,100      | 1=201400000000 100=202600000000
        FDVR 1,100     | 1=201400000000
        FMPR 1,1       | 1=377400000000
        FMPR 1,1       | 1=001400000000
        FSC 1,3        | 1=201400000000
        FLTR 1,100     | 100=12
        FIX 1,100      | 100=202500000000
        FIXR 1,100     | 100=202500000000
        DFAD 1,100     | 1=201400000000 100=146400000000
        DFDV 1,100     | 1=201400000000 100=202600000000"

    bytes "
        LDB 1,100   | 100=300600000200 200=001200000000
        DPB 1,100   | 1=77 100=300600000200
        ILDB 1,100  | 100=440700000200 200=404000000000
        ILDB 1,100  | 100=010700000200 201=410000000000
        IDPB 1,100  | 1=101 100=440700000200
        IBP 100     | 100=440700000200
        ADJBP 1,100 | 1=7 100=440700000200
        ADJBP 1,100 | 1=777777777777 100=350700000200"

    stack_and_subroutines "
        PUSH 17,100   | 17=777770000200 100=5
        POP 17,100    | 17=777771000201 201=5
        PUSHJ 17,2000 | 17=777770000200
        POPJ 17,      | 17=777771000201 201=010000002000
        ADJSP 17,3    | 17=777770000200
        PUSH 17,100   | 17=777777000200 100=5
        JSR 2000      |
        JSP 16,2000   |
        JSA 16,2000   | 16=5
        JRA 16,1(16)  | 16=002000003000 2000=5
        JRSTF @100    | 100=410000002000
        HALT          |"

    strings "
        EXTEND 1,100 | 1=1 2=440700000200 4=2 5=440700000300 100=016000000000 101=40 200=404000000000
        EXTEND 1,100 | 1=1 2=440700000200 4=2 5=440700000300 100=017000000000 101=40 200=404000000000
        EXTEND 1,100 | 1=1 2=440700000200 4=1 5=440700000300 100=001000000000 200=404000000000 300=410000000000
        EXTEND 1,100 | 1=2 2=440600000200 100=010000777760 200=242200000000
        EXTEND 1,100 | 2=52 4=2 5=440600000300 100=012000000020"
}
