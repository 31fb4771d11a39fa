use super::{BRACKET, Folder};

#[test]
fn the_input_is_never_overwritten_and_folders_are_not_made() {
    let folder = Folder::new();
    folder.flatten("part.dxf -o ./part.dxf").expect(2, "would overwrite the input");
    folder.flatten("part.dxf -o missing/a.csv").expect(1, "the folder missing does not exist");
    folder.flatten("part.dxf -o . --format csv").expect(1, "is a folder");
    assert_eq!((folder.names().len(), folder.read("part.dxf").as_str()), (1, BRACKET));
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    use std::os::unix::process::CommandExt;

    use super::super::Run;
    use super::{BRACKET, Folder};

    const NOBODY: u32 = 65_534;

    #[test]
    fn a_replaced_file_keeps_its_permissions_and_its_links() {
        let folder = Folder::new();
        let path = |name| folder.0.path().join(name);
        let mode = |name| fs::metadata(path(name)).unwrap().permissions().mode() & 0o777;
        folder.write("real.csv", "old");
        fs::set_permissions(path("real.csv"), Permissions::from_mode(0o640)).unwrap();
        for (target, link) in [("real.csv", "link.csv"), ("new.csv", "dangling.csv"), ("part.dxf", "alias.dxf")] {
            symlink(target, path(link)).unwrap();
        }
        folder.flatten("part.dxf -o link.csv").expect(0, "");
        folder.flatten("part.dxf -o dangling.csv").expect(0, "");
        assert!(path("link.csv").is_symlink() && folder.read("real.csv") == folder.read("new.csv"));
        assert_eq!((mode("real.csv"), mode("new.csv")), (0o640, mode("part.dxf")));

        folder.flatten("part.dxf -o alias.dxf").expect(2, "would overwrite the input");
        fs::set_permissions(path("real.csv"), Permissions::from_mode(0o444)).unwrap();
        folder.flatten("part.dxf -o real.csv").expect(1, "read-only");
    }

    #[test]
    fn a_replaced_file_keeps_its_hard_links() {
        let folder = Folder::new();
        folder.flatten("part.dxf -o new.csv").expect(0, "");
        for (name, old) in [("short", "old".to_owned()), ("long", "old".repeat(100_000))] {
            folder.write(&format!("{name}.csv"), &old);
            fs::hard_link(folder.0.path().join(format!("{name}.csv")), folder.0.path().join(name)).unwrap();
            folder.flatten(&format!("part.dxf -o {name}.csv")).expect(0, "");
            assert!(folder.read(name) == folder.read("new.csv"), "{name}");
        }
        assert_eq!(folder.names().len(), 6);
    }

    #[test]
    fn the_input_is_known_through_redirections_and_hard_links() {
        let folder = Folder::new();
        let part = folder.0.path().join("part.dxf");
        fs::hard_link(&part, folder.0.path().join("twin.dxf")).unwrap();
        let open = || File::options().read(true).append(true).open(&part).unwrap();
        for run in [
            folder.command("- -o part.dxf").stdin(open()).output(),
            folder.command("part.dxf -o - --format dxf").stdout(open()).output(),
            folder.command("part.dxf -o twin.dxf").output(),
        ] {
            Run::from(run.unwrap()).expect(2, "would overwrite the input");
        }
        assert_eq!(folder.read("part.dxf"), BRACKET);
    }

    /// Only the superuser can make files of other owners. Anyone else checks what one user can.
    #[test]
    fn the_file_s_own_permission_decides_and_its_owner_stays() {
        let folder = Folder::new();
        let path = |name| folder.0.path().join(name);
        let set_mode = |name, mode| fs::set_permissions(path(name), Permissions::from_mode(mode)).unwrap();
        let owner = |name| fs::metadata(path(name)).map(|file| (file.uid(), file.gid())).unwrap();
        let is_superuser = owner("part.dxf").0 == 0;
        // Another user may not be able to reach the program where it was built.
        fs::copy(env!("CARGO_BIN_EXE_loftline"), path("loftline")).unwrap();
        let as_user = |output: &str| {
            let mut command = std::process::Command::new(path("loftline"));
            command.current_dir(folder.0.path()).args(["flatten", "part.dxf", "-o", output]);
            if is_superuser {
                command.uid(NOBODY).gid(NOBODY);
            }
            Run::from(command.output().unwrap())
        };
        for (name, mode) in [("shared.csv", 0o666), ("barred.csv", 0o464), ("theirs.csv", 0o644)] {
            folder.write(name, "old");
            set_mode(name, mode);
        }
        set_mode("part.dxf", 0o644);
        for folder_mode in [0o555, 0o777] {
            folder.write("shared.csv", "old");
            set_mode(".", folder_mode);
            as_user("barred.csv").expect(1, "no permission");
            as_user("shared.csv").expect(0, "");
            assert!(folder.read("barred.csv") == "old" && folder.read("shared.csv").starts_with("polyline,"));
            assert_eq!(owner("shared.csv"), owner("part.dxf"));
        }
        if is_superuser {
            chown(path("theirs.csv"), Some(NOBODY), Some(NOBODY)).unwrap();
            folder.flatten("part.dxf -o theirs.csv").expect(0, "");
            assert_eq!(owner("theirs.csv"), (NOBODY, NOBODY));
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn devices_are_written_to() {
        let folder = Folder::new();
        assert!(folder.flatten("part.dxf -o /dev/stdout --format csv").expect(0, "").out.starts_with("polyline,"));
    }
}
