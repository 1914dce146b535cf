//! TOPS-10's names for files, and the host's.

use std::fmt::{self, Write};

use pdp36_core::Word;

use crate::sixbit::Sixbit;
use crate::words::xwd;

/// A directory's owner: `[project,programmer]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ppn(pub Word);

impl Ppn {
    /// An ordinary user, with no privileges.
    pub const USER: Self = Self::new(0o100, 0o100);
    /// The master directory, which lists the others.
    pub const MASTER: Self = Self::new(1, 1);
    pub const SYS: Self = Self::new(1, 4);

    pub const fn new(project: u32, programmer: u32) -> Self {
        Self(xwd(project, programmer))
    }
}

/// A directory: an owner, and the subdirectories that lead down from there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Directory {
    pub ppn: Ppn,
    pub subdirectories: Vec<Sixbit>,
}

impl Directory {
    pub const DEEPEST: usize = 5;

    pub fn top(ppn: Ppn) -> Self {
        Self { ppn, subdirectories: Vec::new() }
    }

    /// As a path block holds it.
    pub fn words(&self) -> impl Iterator<Item = Word> {
        std::iter::once(self.ppn.0).chain(self.subdirectories.iter().map(|name| name.0))
    }
}

impl fmt::Display for Directory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:o},{:o}", self.ppn.0.left(), self.ppn.0.right())?;
        self.subdirectories.iter().try_for_each(|name| write!(f, ",{name}"))?;
        f.write_char(']')
    }
}

/// Six characters and three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileName {
    pub name: Sixbit,
    pub extension: Sixbit,
}

impl FileName {
    /// The extension of a user's directory, as a file in the master directory.
    pub const UFD: Sixbit = Sixbit::new("UFD");
    /// The extension of a subdirectory, as a file in its parent.
    pub const SFD: Sixbit = Sixbit::new("SFD");

    pub const ASSEMBLY: Sixbit = Sixbit::new("MAC");

    pub fn subdirectory(name: Sixbit) -> Self {
        Self { name, extension: Self::SFD }
    }

    /// The name by which a program reaches a host file, if there is one.
    pub fn from_host(host: &str) -> Option<Self> {
        let (name, extension) = host.split_once('.').unwrap_or((host, ""));
        let name = Self { name: unescape(name, 6)?, extension: unescape(extension, 3)? };
        (!name.name.is_blank()).then_some(name)
    }

    /// The name of a new host file. It is always one plain component of a path.
    pub fn to_host(self) -> String {
        let name = escape(self.name);
        if self.extension.is_blank() || self.extension == Self::SFD {
            return name;
        }
        format!("{name}.{}", escape(self.extension))
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.extension.is_blank() { "" } else { "." };
        write!(f, "{}{dot}{}", self.name, self.extension)
    }
}

/// Lower case, with `%2f` and the like for the characters that mean something in a path.
fn escape(name: Sixbit) -> String {
    let escape = |character: char| match character {
        '/' | '\\' | '.' | ':' | '%' => format!("%{:02x}", character as u8),
        _ => character.to_ascii_lowercase().into(),
    };
    name.to_string().chars().map(escape).collect()
}

fn unescape(mut text: &str, longest: usize) -> Option<Sixbit> {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once('%') {
        plain += before;
        plain.push(u8::from_str_radix(after.get(..2)?, 16).ok()?.into());
        text = &after[2..];
    }
    plain += text;
    let name = Sixbit::new(&plain);
    (plain.len() <= longest && name.to_string().eq_ignore_ascii_case(&plain)).then_some(name)
}

#[cfg(test)]
mod tests {
    use std::path::{Component, Path};

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn host_names_match_in_any_case_if_they_fit() {
        let shown = |host| FileName::from_host(host).map(|name| name.to_string());
        assert_eq!(shown("Hello.Mac").as_deref(), Some("HELLO.MAC"));
        assert_eq!(shown("readme.").as_deref(), Some("README"));
        for unreachable in ["toolong.mac", "a.html", ".git", "é.txt", "a{b}", "50%"] {
            assert_eq!(shown(unreachable), None, "{unreachable}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(36), ..Default::default() })]

        #[test]
        fn every_name_is_one_host_component_and_comes_back(
            name in "[./\\\\%A][./\\\\% A]{0,5}|[!-_][ -_]{0,5}",
            extension in "[ -_]{0,3}",
        ) {
            let name = FileName { name: Sixbit::new(&name), extension: Sixbit::new(&extension) };
            prop_assume!(name.extension != FileName::SFD);
            let host = name.to_host();
            let components: Vec<_> = Path::new(&host).components().collect();
            prop_assert!(matches!(components[..], [Component::Normal(_)]));
            prop_assert_eq!(FileName::from_host(&host), Some(name));
        }
    }
}
