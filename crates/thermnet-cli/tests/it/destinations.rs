//! Output through descriptors, pipes and links. Only private links and descriptors are used.

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;
use std::process::Command;

use crate::support::{run_in, workbench};

const SOLVE: &str = "solve examples/transistor.json";

/// Every flag that writes a file: a command line that ends in it, an ending, and text that the file must hold.
const WRITERS: [(&str, &str, &str); 12] = [
    (
        "solve examples/transistor.json --output",
        "json",
        "temperature_c",
    ),
    (
        "solve examples/transistor.json --output",
        "xlsx",
        "xl/workbook.xml",
    ),
    ("solve examples/transistor.json --plot", "svg", "</svg>"),
    ("solve examples/transistor.json --report", "html", "</html>"),
    (
        "solve examples/power-module.json --set cells=4 --vtk",
        "vtk",
        "# vtk",
    ),
    (
        "simulate examples/igbt-overload.json --until 1ms --output",
        "csv",
        "time_s",
    ),
    (
        "sweep examples/transistor.json --vary fin_count=4,5 --output",
        "csv",
        "design",
    ),
    (
        "report examples/transistor.json --output",
        "html",
        "</html>",
    ),
    (
        "export examples/transistor.json --to dot --output",
        "dot",
        "graph",
    ),
    ("import examples/mosfets.lib --output", "csv", "part"),
    ("schema --output", "json", "$schema"),
    (
        "fit examples/heated-rod.json --data examples/heated-rod.csv --vary h --match base=tc1 --write-model",
        "json",
        "components",
    ),
];

/// Runs a shell script in which `thermnet` is the binary, and returns its exit status.
fn shell(folder: &Path, script: &str) -> i32 {
    let script = format!("thermnet() {{ \"$0\" \"$@\"; }}; {script}");
    let mut command = Command::new("sh");
    command
        .current_dir(folder)
        .args(["-c", &script, env!("CARGO_BIN_EXE_thermnet")]);
    command.output().unwrap().status.code().unwrap()
}

fn text(path: impl AsRef<Path>) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

#[test]
fn every_flag_writes_through_a_link_to_a_descriptor() {
    let folder = workbench();
    for (index, (line, ending, content)) in WRITERS
        .into_iter()
        .chain([("new heatsink --output", "json", "components")])
        .enumerate()
    {
        let (link, log) = (format!("{index}.{ending}"), folder.path().join("log"));
        symlink("/dev/fd/3", folder.path().join(&link)).unwrap();
        fs::write(&log, "before\n").unwrap();
        assert!(
            shell(folder.path(), &format!("thermnet {line} {link} 3>>log")) <= 1,
            "{line}"
        );
        let log = text(log);
        assert!(
            log.starts_with("before\n") && log.contains(content),
            "{line}"
        );
        assert!(folder.path().join(link).is_symlink(), "{line}");
    }
}

#[test]
fn a_descriptor_keeps_its_position() {
    let folder = workbench();
    let table = run_in(folder.path(), SOLVE.split(' ')).stdout;
    symlink("/dev/fd/1", folder.path().join("own-output")).unwrap();
    for script in [
        format!("{{ echo a >&3; thermnet {SOLVE} --output /dev/fd/3; echo b >&3; }} 3>log"),
        format!("{{ echo a; thermnet {SOLVE} --output own-output; echo b; }} >log"),
    ] {
        shell(folder.path(), &script);
        assert_eq!(
            text(folder.path().join("log")),
            format!("a\n{table}b\n"),
            "{script}"
        );
    }
    // The verdict, which goes to standard output when the page does not, stays out of the page.
    shell(
        folder.path(),
        "thermnet report examples/transistor.json --output own-output >log",
    );
    assert!(text(folder.path().join("log")).ends_with("</html>\n"));
}

#[test]
fn a_descriptor_that_cannot_be_written_is_refused() {
    let folder = workbench();
    fs::write(folder.path().join("log"), "kept").unwrap();
    for redirection in ["3<log", "3>&-"] {
        let script = format!("thermnet {SOLVE} --output /dev/fd/3 {redirection}");
        assert_eq!(shell(folder.path(), &script), 2, "{redirection}");
    }
    assert_eq!(text(folder.path().join("log")), "kept");
}

#[test]
fn a_named_pipe_stays_one() {
    let folder = workbench();
    shell(
        folder.path(),
        &format!("mkfifo pipe; cat pipe >log & thermnet {SOLVE} --output pipe; wait"),
    );
    assert!(text(folder.path().join("log")).contains("junction"));
    assert!(
        fs::metadata(folder.path().join("pipe"))
            .unwrap()
            .file_type()
            .is_fifo()
    );
}

#[test]
fn every_flag_writes_through_a_dangling_link() {
    let folder = workbench();
    fs::create_dir(folder.path().join("inner")).unwrap();
    for (index, (line, ending, content)) in WRITERS.into_iter().enumerate() {
        let (link, next) = (format!("{index}.{ending}"), format!("inner/{index}"));
        symlink(&next, folder.path().join(&link)).unwrap();
        symlink(format!("{index}.target"), folder.path().join(&next)).unwrap();
        run_in(folder.path(), line.split(' ').chain([link.as_str()]));
        assert!(
            text(folder.path().join(format!("{next}.target"))).contains(content),
            "{line}"
        );
        assert!(folder.path().join(link).is_symlink(), "{line}");
    }
}

#[test]
fn hard_links_stay_one_file_which_a_failed_run_leaves_alone() {
    let folder = workbench();
    let table = run_in(folder.path(), SOLVE.split(' ')).stdout;
    let (first, second) = (folder.path().join("first"), folder.path().join("second"));
    fs::write(&first, "kept").unwrap();
    fs::hard_link(&first, &second).unwrap();
    let failing = "thermnet simulate examples/igbt-overload.json --until 1s --node none --format csv --output first";
    assert_eq!(
        (shell(folder.path(), failing), text(&second).as_str()),
        (2, "kept")
    );
    for old in ["short".to_owned(), "long".repeat(10_000)] {
        fs::write(&first, old).unwrap();
        shell(folder.path(), &format!("thermnet {SOLVE} --output first"));
        assert_eq!((&text(&first), &text(&second)), (&table, &table));
    }
    assert_eq!(
        fs::read_dir(folder.path()).unwrap().count(),
        3,
        "a draft was left behind"
    );
}

#[test]
fn a_replaced_file_keeps_its_owner_and_mode() {
    let folder = workbench();
    let path = folder.path().join("result.json");
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    // Only root may give a file away; for anyone else the owner is their own.
    chown(&path, Some(12_345), Some(23_456)).ok();
    let identity = || {
        fs::metadata(&path)
            .map(|file| (file.uid(), file.gid(), file.mode()))
            .unwrap()
    };
    let before = identity();
    shell(
        folder.path(),
        &format!("thermnet {SOLVE} --output result.json"),
    );
    assert!(text(&path).contains("temperature_c"));
    assert_eq!(identity(), before);
}

#[test]
fn no_link_lets_an_output_overwrite_an_input_or_another_output() {
    let folder = workbench();
    let model = folder.path().join("examples/transistor.json");
    let before = text(&model);
    fs::hard_link(&model, folder.path().join("hard.json")).unwrap();
    symlink(&model, folder.path().join("soft.json")).unwrap();
    symlink("page.html", folder.path().join("plot.svg")).unwrap();
    symlink("loop", folder.path().join("loop")).unwrap();
    symlink("missing/file", folder.path().join("astray")).unwrap();
    for flags in [
        "--output hard.json",
        "--output soft.json",
        "--output /dev/fd/3 3>>hard.json",
        "--plot plot.svg --report page.html",
        "--output loop",
        "--output astray",
    ] {
        assert_eq!(
            shell(folder.path(), &format!("thermnet {SOLVE} {flags}")),
            2,
            "{flags}"
        );
    }
    assert_eq!(text(&model), before);
    assert!(folder.path().join("loop").is_symlink() && folder.path().join("astray").is_symlink());
}
