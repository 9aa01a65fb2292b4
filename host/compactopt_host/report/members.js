// Shows the card of the member that was last pointed at. It stays, so that its settings can be copied.
const cards = [...document.querySelectorAll(".card")];

function choose(card) {
  for (const other of cards) other.hidden = other !== card;
  for (const mark of document.querySelectorAll("[data-t]")) mark.classList.toggle("chosen", mark.dataset.t === card.dataset.of);
  try {
    sessionStorage.setItem(location.pathname, card.querySelector("pre").textContent); // for a live page's reload
  } catch {}
}

function pointAtMember(event) {
  const mark = event.target.closest?.("tr[data-t]") ?? nearestMark(event, ".member, .best, .start");
  const card = cards.find((card) => card.dataset.of === mark?.dataset.t);
  if (card) choose(card);
}
for (const kind of ["pointermove", "pointerdown", "focusin"]) addEventListener(kind, pointAtMember);

let remembered = null;
try {
  remembered = sessionStorage.getItem(location.pathname);
} catch {}
for (const card of cards) {
  const settings = card.querySelector("pre");
  card.querySelector("button").addEventListener("click", () => {
    getSelection().selectAllChildren(settings);
    navigator.clipboard?.writeText(settings.textContent).catch(() => {});
  });
}
const first = cards.find((card) => card.querySelector("pre").textContent === remembered) ?? cards.find((card) => !card.hidden);
if (first) choose(first);
