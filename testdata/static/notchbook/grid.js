// Spreads cells that are pasted from a spreadsheet over the grid of sizes. A paste that could be
// read in two ways is refused whole, since a size on the wrong specimen changes its stress.
(() => {
  const form = document.querySelector(".size-grid")?.closest("form");
  if (!form) return;
  const messages = JSON.parse(document.getElementById("paste-messages").textContent);
  const rows = [...form.querySelector(".size-grid tbody").rows];
  const headings = [...form.querySelectorAll(".size-grid thead th")].map((cell) => cell.textContent);
  const labelOf = (row) => row.cells[0].textContent.trim();
  const byLabel = new Map(rows.map((row) => [labelOf(row), row]));

  const isBlank = (cell) => /^([-–—−?]*|n\/?a|н\/?д|нет)$/i.test(cell);
  const isNumber = (cell) => /^[-−+]?[.,]?\d[\d\s.,]*(e[-+]?\d+)?$/i.test(cell);
  const isWhole = (cell) => /^\d+$/.test(cell);
  const isText = (cell) => !isBlank(cell) && !isNumber(cell);
  const HEADING_WORDS = /\b(mm|um|ra|d)\b|µm|[ø⌀]|мм|мкм|diam|bore|width|thick|radius|rough|диам|ширин|толщ|радиус|шерох/i;

  class Refusal extends Error {}

  function say(name, values = {}) {
    return messages[name].replace(/\{(\w+)\}/g, (_match, key) => values[key]);
  }

  // A heading has no number and no label, and either names a size or has several different words.
  function isHeading(cells) {
    if (cells.some(isNumber) || byLabel.has(cells[0])) return false;
    const words = cells.filter(isText);
    return words.some((cell) => HEADING_WORDS.test(cell)) || new Set(words).size > 1;
  }

  // Labels can be numbers too. A column of sizes shows itself by decimals, gaps or a single value.
  function beginsWithLabels(lines) {
    if (lines.every((cells) => cells.length < 2)) return false;
    const first = lines.map((cells) => cells[0]);
    if (first.some(isText)) return true;
    if (lines.length === 1) return byLabel.has(first[0]);
    if (new Set(first).size === 1) return false;
    const known = first.filter((cell) => byLabel.has(cell));
    if (first.some((cell) => isNumber(cell) && !isWhole(cell))) {
      return known.some((cell) => !isWhole(cell));
    }
    return known.length > 0 || first.every(isWhole);
  }

  function rowsByLabel(lines) {
    const labels = lines.map((cells) => cells[0]);
    const unknown = labels.filter((label) => !byLabel.has(label));
    if (unknown.length) {
      throw new Refusal(say("unknown", { labels: unknown.map((label) => `“${label}”`).join(", ") }));
    }
    const repeated = labels.find((label, index) => labels.indexOf(label) !== index);
    if (repeated) throw new Refusal(say("twice", { label: repeated }));
    return labels.map((label) => byLabel.get(label));
  }

  // Fills the cells, or none of them, and returns the sentences that say what was done.
  function spread(text, focused) {
    let lines = text.split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    const told = [];
    if (lines.length > 1 && isHeading(lines[0])) {
      told.push(say("heading", { text: lines[0].filter(Boolean).join(", ") }));
      lines = lines.slice(1);
    }

    const labelled = beginsWithLabels(lines.filter((cells) => cells.some(Boolean)));
    let targets;
    if (labelled) {
      lines = lines.filter((cells) => cells.some(Boolean));
      targets = rowsByLabel(lines);
      lines = lines.map((cells) => cells.slice(1));
    } else {
      const top = rows.indexOf(focused.closest("tr"));
      targets = rows.slice(top, top + lines.length);
    }

    const stray = lines.flat().find(isText);
    if (stray) throw new Refusal(say("notANumber", { text: stray }));
    const left = focused.closest("td").cellIndex;
    const right = left + Math.max(...lines.map((cells) => cells.length));
    if (targets.length < lines.length || right > headings.length) throw new Refusal(say("tooMany"));

    lines.forEach((cells, row) => {
      cells.forEach((cell, column) => {
        targets[row].cells[left + column].querySelector("input").value = isBlank(cell) ? "" : cell;
      });
    });
    if (labelled) told.push(say("byLabel", { count: targets.length }));
    else told.push(say("inOrder", { first: labelOf(targets[0]), last: labelOf(targets.at(-1)) }));
    told.push(say("columns", { columns: headings.slice(left, right).join("; ") }));
    return told;
  }

  function show(id, text) {
    const notice = document.getElementById(id);
    notice.textContent = text;
    notice.hidden = !text;
  }

  form.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (!event.target.closest(".size-grid tbody") || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    try {
      show("paste-taken", spread(text, event.target).join(" "));
      show("paste-refused", "");
      form.dataset.unsaved = "";
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      show("paste-taken", "");
      show("paste-refused", error.message);
    }
  });

  // The browser asks before another tab or page of the grid discards what was typed.
  form.addEventListener("input", () => (form.dataset.unsaved = ""));
  form.addEventListener("submit", () => delete form.dataset.unsaved);
  window.addEventListener("beforeunload", (event) => {
    if ("unsaved" in form.dataset) event.preventDefault();
  });
})();
