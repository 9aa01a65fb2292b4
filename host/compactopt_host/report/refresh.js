// Reloads, unless the reader is busy. The browser keeps the page's place, and this keeps the tables'.
const tables = [...document.querySelectorAll(".long")];
tables.forEach((table, at) => table.scrollTo(...(history.state?.[at] ?? [0, 0])));
let busyAt = 0;
for (const kind of ["scroll", "pointermove", "pointerdown"]) addEventListener(kind, () => (busyAt = Date.now()), true);
setInterval(() => {
  if (Date.now() - busyAt < (tip.hidden ? 1000 : 10000) || String(getSelection())) return;
  history.replaceState(tables.map((table) => [table.scrollLeft, table.scrollTop]), "");
  location.reload();
}, 2000);
