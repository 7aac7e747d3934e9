//! A host with every layer, and its safe children.

use tcl_core::{Budget, Interp, InterpId, Result, Value};

pub fn engine() -> Result<Interp> {
    let mut host = Interp::new();
    tcl_chan::install(&mut host)?;
    tcl_interp::install(&mut host, tcl_chan::install)?;
    tcl_safe::install(&mut host)?;
    Ok(host)
}

pub struct Child {
    pub id: InterpId,
    pub budget: Budget,
}

impl Child {
    /// A safe child whose command `echo` is an alias to the host's `list`.
    pub fn new(host: &mut Interp) -> Result<Self> {
        let id = tcl_interp::create_safe_child(host, "child")?;
        tcl_interp::create_alias(host, id, "echo", host.id(), &["list".into()])?;
        Ok(Self { id, budget: host.budget_of(id).expect("it was just made").clone() })
    }

    pub fn eval(&self, host: &mut Interp, script: &str) -> Result<Value> {
        tcl_interp::eval_in(host, self.id, script)
    }

    /// Deletes the child, and returns the bytes that are still charged to it.
    pub fn delete(self, host: &mut Interp) -> Result<usize> {
        tcl_interp::delete_child(host, self.id);
        // They may share the values of the child's last error.
        host.eval("set errorInfo {}; set errorCode {}; catch {error {}}")?;
        Ok(self.budget.memory_used())
    }
}

/// The lines of a file of cases, each cut into its first word and the rest.
pub fn named_lines(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| line.split_once(' ')).map(|(name, rest)| (name, rest.trim_start()))
}
