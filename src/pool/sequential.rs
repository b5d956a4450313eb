//! The part of rayon's interface that the library uses, on the calling thread alone.

pub use std::iter::repeat_n;

pub fn current_num_threads() -> usize {
    1
}

pub fn current_thread_index() -> Option<usize> {
    None
}

pub fn join<A, B>(a: impl FnOnce() -> A, b: impl FnOnce() -> B) -> (A, B) {
    (a(), b())
}

pub mod prelude {
    use std::cmp::Ordering;
    use std::iter::{self, FlatMap, Flatten, Once};
    use std::slice::{Chunks, ChunksMut, Iter, IterMut, Windows};

    use crate::sort::Sort;

    pub trait IntoParallelIterator: IntoIterator + Sized {
        fn into_par_iter(self) -> Self::IntoIter {
            self.into_iter()
        }
    }

    impl<I: IntoIterator> IntoParallelIterator for I {}

    pub trait ParallelExtend<T>: Extend<T> {
        fn par_extend(&mut self, items: impl Iterator<Item = T>) {
            self.extend(items);
        }
    }

    impl<T, C: Extend<T>> ParallelExtend<T> for C {}

    pub trait ParallelSlice<T>: AsRef<[T]> + AsMut<[T]> {
        fn par_iter(&self) -> Iter<'_, T> {
            self.as_ref().iter()
        }

        fn par_iter_mut(&mut self) -> IterMut<'_, T> {
            self.as_mut().iter_mut()
        }

        fn par_chunks(&self, size: usize) -> Chunks<'_, T> {
            self.as_ref().chunks(size)
        }

        fn par_chunks_mut(&mut self, size: usize) -> ChunksMut<'_, T> {
            self.as_mut().chunks_mut(size)
        }

        fn par_windows(&self, size: usize) -> Windows<'_, T> {
            self.as_ref().windows(size)
        }

        fn par_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
            self.as_mut().stable_sort_by_key(key);
        }

        fn par_sort_unstable(&mut self)
        where
            T: Ord,
        {
            self.as_mut().stable_sort();
        }

        fn par_sort_unstable_by(&mut self, order: impl Fn(&T, &T) -> Ordering) {
            self.as_mut().unstable_sort_by(order);
        }
    }

    impl<T> ParallelSlice<T> for [T] {}

    pub trait ParallelIterator: Iterator + Sized {
        fn with_min_len(self, _: usize) -> Self {
            self
        }

        fn with_max_len(self, _: usize) -> Self {
            self
        }

        fn map_init<S, R>(
            self,
            init: impl Fn() -> S,
            map: impl Fn(&mut S, Self::Item) -> R,
        ) -> impl Iterator<Item = R> {
            let mut state = init();
            self.map(move |item| map(&mut state, item))
        }

        fn flat_map_iter<U: IntoIterator, F: Fn(Self::Item) -> U>(self, map: F) -> FlatMap<Self, U, F> {
            self.flat_map(map)
        }

        fn flatten_iter(self) -> Flatten<Self>
        where
            Self::Item: IntoIterator,
        {
            self.flatten()
        }

        fn fold_with<T>(self, init: T, fold: impl Fn(T, Self::Item) -> T) -> Once<T> {
            iter::once(self.fold(init, fold))
        }

        fn reduce_with(self, join: impl Fn(Self::Item, Self::Item) -> Self::Item) -> Option<Self::Item> {
            self.reduce(join)
        }

        fn find_map_first<R>(mut self, map: impl Fn(Self::Item) -> Option<R>) -> Option<R> {
            self.find_map(map)
        }

        fn collect_into_vec(self, out: &mut Vec<Self::Item>) {
            out.clear();
            out.extend(self);
        }

        fn unzip_into_vecs<A, B>(self, first: &mut Vec<A>, second: &mut Vec<B>)
        where
            Self: Iterator<Item = (A, B)>,
        {
            (*first, *second) = self.unzip();
        }
    }

    impl<I: Iterator> ParallelIterator for I {}
}
