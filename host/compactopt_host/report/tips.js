// Shows the trial nearest to the pointer or the finger, and rings it in every chart.
const tip = document.getElementById("tip");
const { names, rows } = JSON.parse(document.getElementById("tips").textContent);

function nearestMark(event, among = "[data-t]") {
  let nearest = null, least = 16;
  for (const mark of event.target.closest?.("svg")?.querySelectorAll(among) ?? []) {
    const box = mark.getBoundingClientRect();
    const gap = Math.hypot(box.x + box.width / 2 - event.clientX, box.y + box.height / 2 - event.clientY);
    if (gap <= least) [nearest, least] = [mark, gap];
  }
  return nearest;
}

function point(event) {
  const mark = nearestMark(event, ".member, .start, .best:is(.of-a-front *)") ?? nearestMark(event);
  for (const old of document.querySelectorAll(".pointed")) old.classList.remove("pointed");
  tip.hidden = !mark;
  if (!mark) return;
  for (const same of document.querySelectorAll(`[data-t="${mark.dataset.t}"]`)) same.classList.add("pointed");
  const lines = rows[mark.dataset.t].map((value, at) => (at && value ? `${names[at]} = ${value}` : value));
  tip.textContent = lines.filter(Boolean).join("\n");
  tip.style.left = "0";
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4))}px`;
}
addEventListener("pointermove", point);
addEventListener("pointerdown", point);
addEventListener("scroll", () => (tip.hidden = true));
