//! Writes JSON straight to text, with members in the order that they are given.

use std::borrow::Cow;

/// The text of one value.
pub struct Json(pub String);

pub trait ToJson {
    fn write(&self, out: &mut String);

    fn to_json(&self) -> Json {
        let mut out = String::new();
        self.write(&mut out);
        Json(out)
    }
}

/// An object with these members.
macro_rules! object {
    ($($name:literal: $value:expr),* $(,)?) => {
        $crate::json::object_of(&[$(($name, &$value)),*])
    };
}
pub(crate) use object;

pub fn object_of(members: &[(&str, &dyn ToJson)]) -> Json {
    let mut out = String::from("{");
    for (index, (name, value)) in members.iter().enumerate() {
        out.push_str(if index == 0 { "" } else { "," });
        name.write(&mut out);
        out.push(':');
        value.write(&mut out);
    }
    Json(out + "}")
}

/// An object whose names are not known beforehand.
pub fn members<'n>(members: impl Iterator<Item = (&'n str, Json)>) -> Json {
    let members = Vec::from_iter(members);
    object_of(&Vec::from_iter(members.iter().map(|(name, value)| (*name, value as &dyn ToJson))))
}

pub fn list<T, J: ToJson>(items: impl IntoIterator<Item = T>, item: impl Fn(T) -> J) -> Json {
    let mut out = String::new();
    write_list(items.into_iter().map(item), &mut out);
    Json(out)
}

fn write_list(items: impl Iterator<Item = impl ToJson>, out: &mut String) {
    out.push('[');
    for (index, item) in items.enumerate() {
        out.push_str(if index == 0 { "" } else { "," });
        item.write(out);
    }
    out.push(']');
}

macro_rules! by_serde {
    ($($type:ty),*) => {$(
        impl ToJson for $type {
            fn write(&self, out: &mut String) {
                out.push_str(&serde_json::to_string(self).expect("every scalar has a form in JSON"));
            }
        }
    )*};
}
by_serde!(bool, i64, u64, usize, f64, str);

macro_rules! by_str {
    ($($type:ty),*) => {$(
        impl ToJson for $type {
            fn write(&self, out: &mut String) {
                str::write(self, out);
            }
        }
    )*};
}
by_str!(String, Cow<'_, str>);

impl ToJson for f32 {
    fn write(&self, out: &mut String) {
        f64::from(*self).write(out);
    }
}

impl ToJson for Json {
    fn write(&self, out: &mut String) {
        out.push_str(&self.0);
    }
}

impl<T: ToJson + ?Sized> ToJson for &T {
    fn write(&self, out: &mut String) {
        T::write(self, out);
    }
}

impl<T: ToJson> ToJson for Option<T> {
    fn write(&self, out: &mut String) {
        match self {
            Some(value) => value.write(out),
            None => out.push_str("null"),
        }
    }
}

impl<T: ToJson> ToJson for [T] {
    fn write(&self, out: &mut String) {
        write_list(self.iter(), out);
    }
}

impl<T: ToJson, const N: usize> ToJson for [T; N] {
    fn write(&self, out: &mut String) {
        self.as_slice().write(out);
    }
}

impl<T: ToJson> ToJson for Vec<T> {
    fn write(&self, out: &mut String) {
        self.as_slice().write(out);
    }
}
