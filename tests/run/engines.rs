//! The engines differ only in speed.

use crate::support::{Outcome, pdp36, root};

#[test]
fn each_kernel_is_in_the_same_state_at_a_step_limit() {
    let kernels: Vec<_> = root().join("programs/kernels").read_dir().unwrap().flatten().collect();
    assert!(!kernels.is_empty());
    for kernel in kernels {
        let [interp, auto, jit] = ["interp", "auto", "jit"].map(|engine| {
            let options = ["--json", "--stats", "--dump", "0-12000", "--max-steps", "6000001"];
            Outcome::of(pdp36(&["run", "--engine", engine]).args(options).arg(kernel.path()))
        });
        assert_eq!(interp.status, 3);
        for other in [auto, jit] {
            assert!(other.stdout == interp.stdout, "{kernel:?} differs");
            assert_eq!(other.stderr.contains("translated"), cfg!(feature = "jit"), "{kernel:?}");
        }
    }
}
