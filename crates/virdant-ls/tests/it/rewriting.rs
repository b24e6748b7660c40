//! A command that rewrites a source changes its content, and nothing else about the file.

use std::{
    fs,
    os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink},
    process::Command,
};

use crate::{
    folder::{BINARY, CommandOutput, Folder},
    samples::{LIB, misindented},
};

/// A user and a group that the tests do not run as.
const STRANGER: u32 = 4321;

#[test]
fn fmt_keeps_owner_group_and_mode() {
    let folder = Folder::new(&misindented(LIB));
    let path = folder.path("top.vir");
    // Only the superuser can give a file away. Anyone else tests with a file of their own.
    if path.metadata().unwrap().uid() == 0 {
        chown(&path, Some(STRANGER), Some(STRANGER)).unwrap();
    }
    fs::set_permissions(&path, PermissionsExt::from_mode(0o2750)).unwrap();
    let before = path.metadata().unwrap();

    folder.run_ok(&["fmt"]);
    let after = path.metadata().unwrap();
    assert_eq!(folder.read("top.vir"), LIB);
    assert_eq!((after.uid(), after.gid()), (before.uid(), before.gid()));
    assert_eq!(after.mode(), before.mode());
}

#[test]
fn all_names_of_a_file_stay_one_file() {
    let longer = LIB.replace("    ", "        ");
    let shorter = LIB.replace("    ", "");
    for source in [longer, shorter] {
        let folder = Folder::new(&source);
        fs::hard_link(folder.path("top.vir"), folder.path("hard.vir")).unwrap();
        symlink("top.vir", folder.path("soft.vir")).unwrap();
        let inode = folder.path("top.vir").metadata().unwrap().ino();

        assert_eq!(folder.run_ok(&["fmt"]).stderr, "");
        assert_eq!(folder.list(""), ["hard.vir", "soft.vir", "top.vir"], "no backup is left");
        assert!(folder.path("soft.vir").is_symlink());
        for name in folder.list("") {
            assert_eq!(folder.read(&name), LIB);
            assert_eq!(folder.path(&name).metadata().unwrap().ino(), inode);
        }
    }
}

#[test]
fn a_failed_write_in_place_leaves_the_old_content() {
    // With the signal ignored, a write past the limit of 512 or 1,024 bytes fails.
    const WITH_SIZE_LIMIT: &str = r#"trap '' XFSZ && ulimit -f 1 && exec "$@""#;
    // It is below the limit, but not once its lines are indented.
    let source = format!("mod Top {{\n{}}}\n", "//\n".repeat(160));
    let folder = Folder::new(&source);
    fs::hard_link(folder.path("top.vir"), folder.path("other_name")).unwrap();

    let mut shell = Command::new("sh");
    shell.args(["-c", WITH_SIZE_LIMIT, "sh", BINARY, "fmt"]).current_dir(&folder.root);
    let output = CommandOutput::of(&mut shell);
    assert_eq!(output.stderr, "error: cannot write top.vir: file too large\n");
    assert_eq!(output.status, 2);
    assert_eq!(folder.read("top.vir"), source);
    assert_eq!(folder.list(""), ["other_name", "top.vir"]);
}
