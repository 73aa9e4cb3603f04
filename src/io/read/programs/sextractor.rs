//! SExtractor names each column in a comment, such as `# 3 X_IMAGE Position along x`.

pub(crate) fn column_names(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.lines().map_while(|line| {
        let mut words = line.strip_prefix('#')?.split_whitespace();
        let column = words.next()?.parse::<usize>().ok()?.checked_sub(1)?;
        Some((column, words.next().filter(|name| name.starts_with(char::is_uppercase))?))
    })
}
