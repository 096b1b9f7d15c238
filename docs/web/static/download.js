// On a page opened from the disk, a browser shows a notebook's raw text instead of
// saving it, and lets a script read no file but another script. So the build puts each
// notebook into a script, which calls saveNotebook. The student copy is kept only there,
// where it takes almost no room.

function saveNotebook({ lines, copies }) {
  const { copy, name } = document.currentScript.dataset;
  const text = copies[copy].map((number) => lines[number]).join("\n");
  const file = new Blob([text], { type: "application/x-ipynb+json" });
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(file);
  link.click();
}

function saveOnClick(control, notebook, copy, name) {
  control.addEventListener("click", (event) => {
    event.preventDefault();
    const script = document.createElement("script");
    script.src = `${notebook}.js`;
    script.dataset.copy = copy;
    script.dataset.name = name;
    document.head.append(script);
  });
}

for (const button of document.querySelectorAll("button.student-copy")) {
  saveOnClick(button, button.value, "student", button.value);
}

if (location.protocol === "file:") {
  for (const link of document.querySelectorAll("a[download][href$='.ipynb']")) {
    saveOnClick(link, link.href, "solved", link.download);
  }
}
