//! The manual. It starts with the [`tutorial`], and [`notation`] is the reference.

/// Makes a module of each page. The pages link to each other by their file names, so a script
/// points those links at the modules.
macro_rules! pages {
    ($($name:ident)*) => {$(
        #[doc = include_str!(concat!("../manual/", stringify!($name), ".md"))]
        ///
        /// <script>
        /// for (const link of document.querySelectorAll(".docblock a")) {
        ///     const target = link.getAttribute("href");
        ///     link.href = target.replace(/^(\w+)\.md/, "../$1/index.html");
        /// }
        /// </script>
        pub mod $name {}
    )*};
}

pages! {
    tutorial
    notation
    languages
    layout
    values
    ambiguity
    recovery
    reuse
    trees
    files
    antlr
    runtime
    embedding
    command
    theory
    performance
    architecture
}
