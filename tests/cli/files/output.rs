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
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::Folder;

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
    #[cfg(target_os = "linux")]
    fn devices_are_written_to() {
        let folder = Folder::new();
        assert!(folder.flatten("part.dxf -o /dev/stdout --format csv").expect(0, "").out.starts_with("polyline,"));
    }
}
