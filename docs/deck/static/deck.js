// What the sliders need on a slide. sliders.js moves them, as on the site's pages.

const SLIDER_KEYS = /^(Arrow|Home|End|Tab|Shift)/;
const controls = [...document.querySelectorAll(".live :is(input, select)")];

for (const control of controls) {
  control.dataset.preventSwipe = "";

  // reveal.js ignores the keyboard while a control has the focus. Give it every key
  // but the slider's own, or a presenter's clicker could never leave the slide.
  control.addEventListener("keydown", (event) => {
    if (!SLIDER_KEYS.test(event.key)) control.blur();
  });
}

// The speaker's view holds two copies of the deck, and the audience's window opened it.
// Each copy keeps its sliders in step with that window.
const partners = new Set();

function tell(partner) {
  partner.postMessage({ sliders: controls.map((control) => control.value) }, "*");
}

function follow(sliders) {
  controls.forEach((control, place) => {
    if (control.value !== sliders[place]) {
      control.value = sliders[place];
      control.dispatchEvent(new Event("input", { bubbles: true }));
    }
  });
}

// Only a move by hand is sent from here, or the windows would echo each other.
document.addEventListener("input", ({ isTrusted }) => {
  if (isTrusted) partners.forEach(tell);
});

addEventListener("message", ({ source, data }) => {
  if (data?.joins && source.parent.opener === window) {
    partners.add(source);
    tell(source);
  } else if (data?.sliders && partners.has(source)) {
    follow(data.sliders);
    [...partners].filter((partner) => partner !== source).forEach(tell);
  }
});

if (parent !== window && parent.opener) {
  partners.add(parent.opener);
  parent.opener.postMessage({ joins: true }, "*");
}
