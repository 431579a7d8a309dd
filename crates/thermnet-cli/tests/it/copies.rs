//! The repository holds copies in place of symbolic links, which Windows checks out as one-line text files.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{TEMPLATE_EXAMPLES, repository};

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

#[test]
fn each_copy_equals_its_original() {
    let root = repository();
    let examples = TEMPLATE_EXAMPLES.map(|(example, template)| {
        (
            root.join("examples").join(example),
            root.join("crates/thermnet/templates").join(template),
        )
    });
    let licences = entries(&root.join("crates"))
        .filter(|folder| folder.join("Cargo.toml").is_file())
        .flat_map(|folder| {
            ["LICENSE-APACHE", "LICENSE-MIT"].map(|name| (folder.join(name), root.join(name)))
        });
    for (copy, original) in licences.chain(examples) {
        assert!(
            fs::read(&copy).ok() == Some(fs::read(&original).unwrap()),
            "{} must be a copy of {}",
            copy.display(),
            original.display()
        );
    }
}

#[test]
fn there_are_no_symbolic_links() {
    let mut folders = vec![repository()];
    while let Some(folder) = folders.pop() {
        for path in entries(&folder) {
            // Build output, caches and Python environments are not part of the repository.
            let is_generated = path.ends_with(".git")
                || path.ends_with("target")
                || path.join("CACHEDIR.TAG").exists()
                || path.join("pyvenv.cfg").exists();
            if is_generated {
                continue;
            }
            assert!(
                !path.is_symlink(),
                "{} is a symbolic link; make it a copy",
                path.display()
            );
            folders.extend(path.is_dir().then_some(path));
        }
    }
}
