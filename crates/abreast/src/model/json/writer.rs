//! JSON text, written by hand, since times must stay exact and a plan may have millions of rows.

use std::io::{self, Write};

use crate::model::{Data, Machines, Names, Ticks, Time};
use crate::text::is_active;

/// JSON text under construction.
pub(crate) struct Json<'a> {
    pub data: &'a Data,
    bytes: Vec<u8>,
}

impl<'a> Json<'a> {
    pub(crate) fn new(data: &'a Data) -> Self {
        Self { data, bytes: Vec::new() }
    }

    #[inline]
    pub(crate) fn raw(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    #[inline]
    pub(crate) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.raw(itoa::Buffer::new().format(number))
    }

    #[inline]
    pub(crate) fn time(&mut self, ticks: Ticks) -> &mut Self {
        self.decimal(self.data.time(ticks))
    }

    #[inline]
    pub(crate) fn decimal(&mut self, number: Time) -> &mut Self {
        number.write_to(&mut self.bytes);
        self
    }

    /// A string that is safe to print on a terminal and to embed in a page.
    pub(crate) fn string(&mut self, text: &str) -> &mut Self {
        let needs_escape = |c: char| matches!(c, '"' | '\\' | '<') || is_active(c);
        self.raw("\"");
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\' | b'<')) {
            return self.raw(text).raw("\"");
        }
        let mut rest = text;
        while let Some((at, c)) = rest.char_indices().find(|found| needs_escape(found.1)) {
            self.raw(&rest[..at]);
            self.raw(&if matches!(c, '"' | '\\') { format!("\\{c}") } else { format!("\\u{:04x}", u32::from(c)) });
            rest = &rest[at + c.len_utf8()..];
        }
        self.raw(rest).raw("\"")
    }

    #[inline]
    pub(crate) fn job(&mut self, job: u32) -> &mut Self {
        match &self.data.names {
            Names::Numbered(_) => self.raw("\"").number(job + 1).raw("\""),
            names => self.string(&names.get(job as usize)),
        }
    }

    pub(crate) fn lock(&mut self, lock: u32) -> &mut Self {
        self.string(&self.data.lock_names.get(lock as usize))
    }

    pub(crate) fn machines(&mut self, machines: Machines) -> &mut Self {
        match machines {
            Machines::Unlimited => self.raw("\"unlimited\""),
            Machines::Count(count) => self.number(count),
        }
    }

    /// An array, with `separator` between its items.
    pub(crate) fn list<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.raw("[");
        for (index, item) in items.into_iter().enumerate() {
            write(self.raw(if index > 0 { separator } else { "" }), item);
        }
        self.raw("]")
    }

    /// The bytes that have not been drained.
    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn finish(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.bytes)).into_owned()
    }

    pub(crate) fn drain(&mut self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.bytes)?;
        self.bytes.clear();
        Ok(())
    }
}
