//! Runs the command on the bytes of a file.

use std::fs;
use std::process::Command;

use crate::gltf::decode::Decoded;

const OLD_OUTPUT: &[u8] = b"an earlier output";

pub struct CappedRun {
    code: Option<i32>,
    pub messages: String,
    output: Vec<u8>,
    /// How many files are beside the input afterwards.
    other_files: usize,
}

/// The command. On Linux it has a gigabyte of address space and a minute of processor time, so that a limit which
/// does not hold fails its test.
fn capped_command() -> Command {
    let program = env!("CARGO_BIN_EXE_voidfill");
    if !cfg!(target_os = "linux") {
        return Command::new(program);
    }
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -v 1048576 && ulimit -t 60 && exec "$0" -j 2 "$@""#, program]);
    shell
}

/// Converts `input` on top of an earlier output.
pub fn run(input: impl AsRef<[u8]>, flags: &[&str]) -> CappedRun {
    let folder = tempfile::tempdir().unwrap();
    let [model, output] = ["my 模型.ifc", "out.glb"].map(|name| folder.path().join(name));
    fs::write(&model, input).unwrap();
    fs::write(&output, OLD_OUTPUT).unwrap();
    let ended = capped_command().args([&model, &output]).args(flags).output().unwrap();
    CappedRun {
        code: ended.status.code(),
        messages: String::from_utf8(ended.stderr).unwrap(),
        output: fs::read(output).unwrap(),
        other_files: fs::read_dir(folder.path()).unwrap().count() - 1,
    }
}

impl CappedRun {
    #[track_caller]
    fn assert_says(&self, words: &[&str]) {
        let CappedRun { messages, .. } = self;
        let is_said = messages.lines().any(|line| words.iter().all(|word| line.contains(word)));
        assert!(is_said, "no line has all of {words:?} in:\n{messages}");
        assert!(messages.chars().all(|character| character == '\n' || !character.is_control()), "{messages:?}");
    }

    /// Exit 1, one line with the file's name and the cause, and the earlier output untouched.
    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert_eq!((self.code, self.messages.lines().count()), (Some(1), 1), "{}", self.messages);
        self.assert_says(&["my 模型.ifc", cause]);
        assert_eq!((&self.output[..], self.other_files), (OLD_OUTPUT, 1));
    }

    /// Exit 0 and a line with all these words. Gives what was written.
    #[track_caller]
    pub fn assert_written(&self, words: &[&str]) -> Decoded {
        assert_eq!(self.code, Some(0), "{}", self.messages);
        self.assert_says(words);
        Decoded::of(&self.output)
    }
}
