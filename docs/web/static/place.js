// Bring the reader to the place that a search or the contents named.

// Sphinx marks the words of a search, but opens a page at its top unless a heading or
// an entry of the index matched.
function showFirstMark() {
  const marks = [...document.querySelectorAll("article .highlighted")];
  const mark = marks.find((each) => each.checkVisibility()) ?? marks[0];
  if (!mark || location.hash) return;
  for (const fold of document.querySelectorAll("article details")) {
    if (fold.contains(mark)) fold.open = true;
  }
  mark.scrollIntoView({ block: "center", behavior: "instant" });
}

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise; // Formulas move the text below them.
  setTimeout(showFirstMark, 10); // Sphinx waits so long before it marks.
});

// On a phone the contents are a drawer, which the theme would leave over the text.
document.addEventListener("click", ({ target }) => {
  target.closest("dialog a[href^='#']")?.closest("dialog").close();
});
