//! Disjoint sets.

/// A partition of the numbers below some count. Each set is named by its least member.
pub struct Sets(Vec<u32>);

impl Sets {
    /// Each number in a set by itself.
    pub fn new(count: usize) -> Sets {
        Sets((0..count as u32).collect())
    }

    /// The name of the set that holds `member`.
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let above = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = above;
            member = above;
        }
        member
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// The members of each set, in rising order.
    pub fn into_lists(mut self) -> Vec<Vec<u32>> {
        let (mut lists, mut list_of) = (Vec::<Vec<u32>>::new(), vec![0; self.0.len()]);
        for member in 0..self.0.len() as u32 {
            let name = self.find(member);
            if name == member {
                list_of[name as usize] = lists.len();
                lists.push(Vec::new());
            }
            lists[list_of[name as usize]].push(member);
        }
        lists
    }
}
