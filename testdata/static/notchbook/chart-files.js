// A chart as a file: a figure in SVG or PNG, its data as CSV, or Plotly's JSON.
// Each holds only the series that are switched on.
(() => {
  const PIXELS_PER_INCH = 96;
  const DOTS_PER_INCH = 300;
  const FONT = "Arial, Helvetica, sans-serif";
  const USUAL = { widthMm: 160, fontPt: 9, withTitle: true, withNotes: true };

  function save(view, suffix, content, type) {
    const name = view.source.title.replace(/[^\p{L}\p{N}]+/gu, " ").trim().slice(0, 80);
    const href = URL.createObjectURL(new Blob(content, { type }));
    Object.assign(document.createElement("a"), { href, download: `${name}.${suffix}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // Figures

  // Draws the figure into `element`: the title, the plot, the legend and the notes, downwards.
  async function drawFigure(element, view, { widthMm, fontPt, withTitle, withNotes, ranges }) {
    const width = Math.round((widthMm / 25.4) * PIXELS_PER_INCH);
    const size = (fontPt / 72) * PIXELS_PER_INCH;
    const font = { family: FONT, size };
    const titleFont = { family: FONT, size: 1.15 * size, weight: "bold" };
    const lineHeight = 1.3; // Plotly's own, in font sizes.

    const data = view.shownTraces(ranges).map(({ trace }) => {
      if (!trace.showlegend) return trace;
      const lines = ChartView.wrapped(ChartView.plain(trace.name), font, width - 7 * size - 50);
      return { ...trace, name: lines.join("<br>") };
    });
    data.push(view.counts(ranges, size));
    const title = withTitle ? ChartView.wrapped(view.source.title, titleFont, width - 2 * size) : [];
    const notes = withNotes && view.source.note ? ChartView.wrapped(view.source.note, font, width - 2 * size) : [];

    const showlegend = view.figure.querySelector(".chart-legend button") !== null;
    const legend = { orientation: "h", traceorder: "normal", maxheight: 2000, x: 0, y: 1, yanchor: "top" };
    const usual = () => ({ ...view.layout(ranges, ChartView.LIGHT, font, width), showlegend, legend, height: 2000 });
    const draw = (layout) => Plotly.newPlot(element, data, layout, { ...ChartView.CONFIG, staticPlot: true });
    const sizeOf = (selector) => element.querySelector(selector)?.getBoundingClientRect() ?? { width: 0, height: 0 };

    // Two trial drawings show how much room the labels of the axes take, and then the legend.
    await draw(usual());
    const left = Math.ceil(sizeOf(".yaxislayer-above").width + 2.6 * size);
    const labelsHeight = sizeOf(".xaxislayer-above").height + sizeOf(".xtitle").height + 1.5 * size;
    const margin = { l: left, r: size, autoexpand: false };
    await draw({ ...usual(), margin });
    const legendHeight = sizeOf(".legend .bg").height;

    const plotWidth = width - left - size;
    let plotHeight = 0.65 * plotWidth;
    if (view.axes.y.scaleanchor) {
      const span = ([start, end]) => Math.abs(end - start);
      plotHeight = Math.min((plotWidth * span(ranges.y)) / span(ranges.x), 1.5 * plotWidth);
    }
    const top = size + lineHeight * titleFont.size * title.length;
    const bottom = labelsHeight + legendHeight + lineHeight * size * notes.length + size / 2;
    const layout = {
      ...usual(),
      height: Math.ceil(top + plotHeight + bottom),
      margin: { ...margin, t: top, b: bottom },
      legend: { ...legend, y: -labelsHeight / plotHeight },
    };
    const text = { xref: "paper", yref: "paper", x: 0, xshift: size / 2 - left, xanchor: "left", align: "left", showarrow: false };
    if (title.length) {
      layout.annotations.push({ ...text, text: title.join("<br>"), font: titleFont, y: 1, yanchor: "bottom", yshift: size / 3 });
    }
    if (notes.length) {
      const yshift = -labelsHeight - legendHeight;
      layout.annotations.push({ ...text, text: notes.join("<br>"), y: 0, yanchor: "top", yshift });
    }
    await draw(layout);
  }

  // The chunk that tells other programs a PNG's 300 dots an inch, and so its size on paper.
  const DENSITY_CHUNK = [0, 0, 0, 9, 112, 72, 89, 115, 0, 0, 46, 35, 0, 0, 46, 35, 1, 120, 165, 63, 118];
  const PNG_HEADER_BYTES = 33;

  async function saveFigure(element, view, format, widthMm) {
    const { width, height } = element.layout;
    if (format === "svg") {
      const svg = await Plotly.toImage(element, { format, width, height, imageDataOnly: true });
      const root = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
      root.setAttribute("width", `${widthMm}mm`);
      root.setAttribute("height", `${((widthMm * height) / width).toFixed(2)}mm`);
      save(view, format, [new XMLSerializer().serializeToString(root)], "image/svg+xml");
    } else {
      const dots = Math.round((widthMm / 25.4) * DOTS_PER_INCH);
      const scale = (dots + 0.01) / width; // A canvas rounds its size down.
      const encoded = await Plotly.toImage(element, { format, width, height, scale, imageDataOnly: true });
      const png = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
      const parts = [png.slice(0, PNG_HEADER_BYTES), Uint8Array.from(DENSITY_CHUNK), png.slice(PNG_HEADER_BYTES)];
      save(view, format, parts, "image/png");
    }
  }

  async function saveUsualFigure(view, format) {
    const element = document.body.appendChild(document.createElement("div"));
    element.style.cssText = "position: fixed; left: -10000px";
    await drawFigure(element, view, { ...USUAL, ranges: view.ranges });
    await saveFigure(element, view, format, USUAL.widthMm);
    Plotly.purge(element);
    element.remove();
  }

  // The dialog "Figure for a paper"

  const endFields = (form, name) => [form.elements[`${name}_from`], form.elements[`${name}_to`]];

  function fillRanges(form, view) {
    for (const [name, axis] of Object.entries(view.axes)) {
      endFields(form, name).forEach((field, end) => {
        const place = view.ranges[name][end];
        const value = axis.type === "log" ? 10 ** place : place;
        field.defaultValue = Number(value.toPrecision(5));
        field.disabled = field.parentElement.hidden = axis.type === "category";
      });
    }
  }

  // What the form asks for, or null if it cannot be drawn.
  function choicesOf(form, view) {
    const ranges = {};
    for (const [name, axis] of Object.entries(view.axes)) {
      ranges[name] = endFields(form, name).map((field, end) => {
        if (field.value === field.defaultValue) return view.ranges[name][end];
        return axis.type === "log" ? Math.log10(field.valueAsNumber) : field.valueAsNumber;
      });
    }
    const usable = Object.values(ranges).every(([start, end]) => Number.isFinite(end - start) && start !== end);
    form.querySelector("[data-bad-range]").hidden = usable;
    if (!usable || !form.checkValidity()) return null;
    const { width, font, with_title: title, with_notes: notes } = form.elements;
    return { widthMm: width.valueAsNumber, fontPt: font.valueAsNumber, withTitle: title.checked, withNotes: notes.checked, ranges };
  }

  async function openDialog(view, button) {
    const response = await fetch(button.dataset.figureDialog).catch(() => null);
    const failure = document.getElementById("request-failed");
    failure.hidden = Boolean(response?.ok && !response.redirected);
    if (!failure.hidden) {
      failure.scrollIntoView({ block: "center" });
      return;
    }
    const dialog = document.body.appendChild(document.createElement("dialog"));
    dialog.innerHTML = await response.text();
    dialog.setAttribute("aria-labelledby", "figure-heading");
    const form = dialog.querySelector("form");
    const preview = form.querySelector(".figure-preview > div");

    let drawing = Promise.resolve(); // One drawing at a time, in the order of the changes.
    function redraw(format) {
      const choices = choicesOf(form, view);
      if (!choices) return;
      drawing = drawing.then(async () => {
        await drawFigure(preview, view, choices);
        if (format) await saveFigure(preview, view, format, choices.widthMm);
      });
    }
    form.addEventListener("change", () => redraw());
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      redraw(event.submitter.value);
    });
    dialog.addEventListener("close", () => drawing.then(() => dialog.remove()));
    fillRanges(form, view);
    dialog.showModal();
    redraw();
  }

  // Data

  // The headers, and a row for each point. A column that no point fills is left out.
  function tableOf(view) {
    if (view.source.table.length) return view.source.table;
    const rows = [];
    const shown = view.shownTraces(view.ranges).filter(({ about }) => about.table);
    shown.forEach(({ trace, about: { table } }, index) => {
      const series = [view.source.title, index + 1, ChartView.plain(trace.name), table.drawnAs];
      for (let row = 0; row < table.count; row++) {
        const [x, y] = [trace.x[row], trace.y[row]];
        if (x === null || y === null) continue;
        const point = [trace.hovertext?.[row], x, y].map((cell) => (typeof cell === "string" ? ChartView.plain(cell) : cell));
        rows.push([...series, ...point, ...table.ends.map((ends) => ends?.[row])]);
      }
    });
    const used = view.source.headers.map((_header, column) => rows.some((row) => (row[column] ?? "") !== ""));
    return [view.source.headers, ...rows].map((row) => row.filter((_cell, column) => used[column]));
  }

  // In the form of the server's exports, which exchange/writing/delimited.py explains.
  function csvOf(table, decimalMark) {
    function written(cell) {
      if (typeof cell === "number") {
        const likeThousands = /^-?[1-9]\d{0,2}\.\d{3}$/.test(cell);
        return `${cell}${likeThousands ? "0" : ""}`.replace(".", decimalMark);
      }
      const text = (cell ?? "").replace(/^(?='*[-=+@\t\r])/, "'");
      return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
    }
    const delimiter = decimalMark === "." ? "," : ";";
    return ["\ufeff", ...table.map((row) => `${row.map(written).join(delimiter)}\r\n`)];
  }

  function saveData(view, url) {
    if (url) {
      // The chart draws a sample, and the server has all of the data.
      const address = new URL(url, location.href);
      for (const key of view.hidden) address.searchParams.append("without", view.source.legend[key]);
      Object.assign(document.createElement("a"), { href: address, download: "" }).click();
    } else {
      save(view, "csv", csvOf(tableOf(view), view.source.figure.layout.separators[0]), "text/csv");
    }
  }

  function saveJson(view) {
    const data = [...view.shownTraces(view.ranges).map(({ trace }) => trace), view.counts(view.ranges)];
    const layout = view.layout(view.ranges, ChartView.LIGHT, { family: FONT, size: 12 }, 700);
    layout.title = { text: ChartView.markup(view.source.title) };
    delete layout.margin; // Whatever shows the figure chooses these.
    delete layout.width;
    save(view, "json", [JSON.stringify({ data, layout })], "application/json");
  }

  ChartView.on("click", "[data-figure-dialog]", openDialog);
  ChartView.on("click", "[data-export]", (view, { dataset }) => {
    if (dataset.export === "csv") saveData(view, dataset.url);
    else if (dataset.export === "json") saveJson(view);
    else saveUsualFigure(view, dataset.export);
  });
})();
