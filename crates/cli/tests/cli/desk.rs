//! A scratch folder in which to run `optimo`.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub struct Desk(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

/// A starter input that has been saved, and the arguments that read it.
pub struct Example {
    pub name: String,
    pub file: String,
    pub command: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a scratch folder"))
    }

    /// A desk on which the starter `name` is saved as `file`.
    pub fn with_example(name: &str, file: &str) -> Self {
        let desk = Self::new();
        desk.write(file, &desk.run(&format!("example {name}")).out);
        desk
    }

    /// A desk with the other files that the examples' commands name.
    pub fn for_examples() -> Self {
        let desk = Self::with_example("transit", "FEED");
        desk.write("PIECES", &desk.run("example transit-duties").out);
        desk
    }

    /// Saves every starter that `optimo example` lists.
    pub fn examples(&self) -> Vec<Example> {
        let save = |line: &str| {
            let (name, usage) = line.split_once(" optimo ").expect("a name and its usage");
            let (name, command) = (name.trim().to_owned(), usage.trim().replace("FILE", name.trim()));
            let file =
                usage.split_whitespace().find(|word| word.starts_with("FILE")).expect("it reads a file");
            let file = file.replace("FILE", &name);
            self.write(&file, &self.run(&format!("example {name}")).out);
            Example { name, file, command }
        };
        self.run("example").out.lines().skip(1).map(save).collect()
    }

    /// Copies the small GTFS feed of the fixtures into `folder`, and returns its files.
    pub fn write_feed(&self, folder: &str) -> Vec<String> {
        self.copy_fixture("village", folder)
    }

    /// Copies a folder of the fixtures, with the folders in it, and returns its files.
    pub fn copy_fixture(&self, fixture: &str, folder: &str) -> Vec<String> {
        fs::create_dir_all(self.path(folder)).expect("writable");
        let files = fs::read_dir(format!("{}/../../fixtures/{fixture}", env!("CARGO_MANIFEST_DIR")))
            .expect("a folder");
        let copy = |file: std::io::Result<fs::DirEntry>| {
            let file = file.expect("readable");
            let name = format!("{folder}/{}", file.file_name().display());
            if file.path().is_dir() {
                return self.copy_fixture(&format!("{fixture}/{}", file.file_name().display()), &name);
            }
            fs::copy(file.path(), self.path(&name)).expect("writable");
            vec![name]
        };
        files.flat_map(copy).collect()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: &str) {
        fs::write(self.path(name), content).expect("writable");
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect("the file was written")
    }

    /// `optimo` with these space-separated arguments.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_optimo"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().expect("optimo starts");
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).expect("UTF-8");
        Run { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The JSON of a run that must succeed. It must be valid under its schema.
    pub fn json(&self, arguments: &str) -> Value {
        self.json_with_code(arguments, 0)
    }

    pub fn json_with_code(&self, arguments: &str, code: i32) -> Value {
        let run = self.run(&format!("{arguments} --json"));
        assert_eq!(run.code, Some(code), "{run:?}");
        let json: Value = serde_json::from_str(&run.out).expect("one JSON object");
        assert_eq!(schema_faults(arguments, &json), [""; 0], "{arguments}");
        json
    }

    /// The message of a run that must be refused as bad input.
    pub fn refusal(&self, arguments: &str) -> String {
        let run = self.run(arguments);
        assert_eq!((run.code, run.out.as_str()), (Some(2), ""), "{run:?}");
        run.err
    }
}

/// Where `json` breaks the schema of the command that these `arguments` call.
pub fn schema_faults(arguments: &str, json: &Value) -> Vec<String> {
    let command = optimo::schema::commands().find(|command| arguments.starts_with(command)).expect("a job");
    let validator =
        jsonschema::validator_for(&optimo::schema::of(command).expect("listed")).expect("a schema");
    validator.iter_errors(json).map(|error| format!("{}: {error}", error.instance_path())).collect()
}
