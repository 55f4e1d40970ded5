// Draws the charts of partials/chart.html with Plotly, which is fetched only if a page has one.
// chart-touch.js adds the gestures of a touch screen, and chart-files.js the downloads.

class ChartView {
  // A series with more points in sight draws only one in each cell of a grid as fine as a marker.
  static CROWD = 1500;
  static CELLS = 80;
  // Points that are this near, as a fraction of both axes, look like one.
  static SAME_PLACE = 0.004;
  // In a denser cloud the counts of coinciding points would hide it.
  static MOST_COUNTS = 40;
  static LIGHT = { text: "#222222", grid: "#e6e8ec", line: "#808a96", ground: "#fff" };
  static DARK = { text: "#dde3ea", grid: "#2f363e", line: "#808a96", ground: "#1c2128" };
  // Plotly's own buttons are off, and so is the one that would send a chart to Plotly's cloud.
  static CONFIG = {
    displayModeBar: false,
    showSendToCloud: false,
    plotlyServerURL: "",
    doubleClick: false,
    showAxisRangeEntryBoxes: false,
    showTips: false,
    typesetMath: false,
  };

  constructor(figure) {
    this.figure = figure;
    this.plot = figure.querySelector(".plot");
    this.source = JSON.parse(figure.querySelector("script").textContent);
    this.axes = { x: this.source.figure.layout.xaxis, y: this.source.figure.layout.yaxis };
    this.wholeRanges = { x: this.axes.x.range, y: this.axes.y.range };
    // A chart whose axes or legend have changed, say by a new test, starts afresh.
    this.key = JSON.stringify([this.source.title, this.wholeRanges, this.source.legend]);
    const remembered = history.state?.charts?.[this.key];
    this.zoomedRanges = remembered?.zoomedRanges ?? null;
    this.hidden = new Set(remembered?.hidden);
  }

  // Ranges are as Plotly has them: logarithms on a logarithmic axis, and indexes of categories.
  get ranges() {
    return this.zoomedRanges ?? this.wholeRanges;
  }

  async start() {
    await this.draw();
    this.plot.on("plotly_click", (click) => this.clicked(click));
    this.plot.on("plotly_doubleclick", () => this.zoomTo(null));
    this.plot.on("plotly_relayout", (changes) => {
      if (Object.keys(changes).some((name) => name.includes("axis.range"))) {
        this.zoomTo({ x: [...this.plot.layout.xaxis.range], y: [...this.plot.layout.yaxis.range] });
      }
    });
    new ResizeObserver(() => {
      if (this.plot.clientWidth > 0 && this.plot.clientWidth !== this.drawnWidth) this.draw();
    }).observe(this.plot);
    this.figure.dataset.drawn = "";
  }

  async draw() {
    const dark = document.documentElement.dataset.bsTheme === "dark";
    const colours = dark ? ChartView.DARK : ChartView.LIGHT;
    this.shown = this.shownTraces(this.ranges, colours).map((each) => this.uncrowded(each));
    const data = [...this.shown.map(({ trace }) => trace), this.counts(this.ranges)];

    this.drawnWidth = this.plot.clientWidth;
    const font = { family: getComputedStyle(this.plot).fontFamily, size: 12 };
    const layout = this.layout(this.ranges, colours, font, this.drawnWidth);
    Object.assign(layout, { showlegend: false, height: this.plot.clientHeight });
    await Plotly.react(this.plot, data, layout, ChartView.CONFIG);

    this.figure.querySelector("[data-unzoom]").hidden = this.zoomedRanges === null;
    this.figure.querySelector("[data-crowded]").hidden = !this.shown.some(({ rows }) => rows);
    this.figure.querySelectorAll(".chart-legend button").forEach((entry, key) => {
      entry.ariaPressed = String(!this.hidden.has(key));
    });
  }

  layout(ranges, colours, font, width) {
    const layout = structuredClone(this.source.figure.layout);
    for (const name of ["x", "y"]) {
      const axis = layout[`${name}axis`];
      Object.assign(axis.title, { standoff: font.size / 2, font: { size: font.size } });
      Object.assign(axis, {
        range: [...ranges[name]],
        automargin: true,
        showline: true,
        mirror: true,
        linecolor: colours.line,
        gridcolor: colours.grid,
        zerolinecolor: colours.line,
        ticklabelstandoff: font.size / 4,
      });
      const span = Math.abs(ranges[name][1] - ranges[name][0]);
      const powersOfTen = Math.abs(Math.floor(ranges[name][1]) - Math.floor(ranges[name][0]));
      if (axis.type === "log" && powersOfTen >= 2 && span > 1.5 && span < 8) {
        // Plotly's own labels between the powers of ten would run into each other.
        Object.assign(axis, { dtick: 1, minor: { dtick: "D1", showgrid: true, gridcolor: colours.grid } });
      } else if (axis.exponentformat === "power" && span > 0.7 && span < 8) {
        axis.dtick = "D2"; // At 1, 2 and 5 only.
      }
      if (axis.type === "category") {
        Object.assign(axis, ChartView.categoryTicks(axis.categoryarray, font, (width - 6 * font.size) / span));
      }
    }
    return Object.assign(layout, {
      width,
      font: { ...font, color: colours.text },
      paper_bgcolor: colours.ground,
      plot_bgcolor: colours.ground,
      margin: { l: 10, r: 10, t: 10, b: 10 },
      hovermode: "closest",
    });
  }

  // Names wrap to the room of their category, in smaller type if need be, and else lie aslant.
  static categoryTicks(categories, font, room) {
    const names = categories.map(ChartView.plain);
    const words = names.flatMap((name) => name.split(" "));
    const widest = Math.max(...words.map((word) => ChartView.widthOf(word, font)));
    const shrink = Math.min((0.95 * room) / widest, 1);
    const fits = shrink >= 0.75;
    const tickfont = { ...font, size: font.size * Math.max(shrink, 0.75) };
    const lines = (name) => ChartView.wrapped(name, tickfont, fits ? 0.95 * room : 11 * font.size);
    const ticktext = names.map((name) => lines(name).slice(0, fits ? 5 : 2).join("<br>"));
    return { tickvals: categories, ticktext, tickfont, tickangle: fits ? 0 : -60 };
  }

  static widthOf(text, { family, size, weight = "normal" }) {
    ChartView.ruler ??= document.createElement("canvas").getContext("2d");
    ChartView.ruler.font = `${weight} ${size}px ${family}`;
    return ChartView.ruler.measureText(text).width;
  }

  // Plotly does not wrap text. This gives the lines that fit a width, marked up for Plotly.
  static wrapped(text, font, width) {
    const lines = [];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`;
      if (lines.length && ChartView.widthOf(longer, font) <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines.map(ChartView.markup);
  }

  // The traces that are switched on, each with what the server says about it.
  shownTraces(ranges, colours = ChartView.LIGHT) {
    const isWhole = JSON.stringify(ranges) === JSON.stringify(this.wholeRanges);
    const shown = [];
    this.source.figure.data.forEach((original, index) => {
      const about = this.source.about[index];
      if (about.keys.some((key) => this.hidden.has(key))) return;
      if (about.standsIn && !isWhole) return; // It marks the edge of the first view only.
      const trace = { ...original };
      if (trace.fillcolor === ChartView.LIGHT.ground) trace.fillcolor = colours.ground;
      if (trace.type === "bar" && trace.error_y) trace.error_y = { ...trace.error_y, color: colours.text };
      shown.push({ trace, about });
    });
    return shown;
  }

  // A value's position along the axis "x" or "y", from 0 to 1. NaN if it cannot be plotted.
  share(name, value, ranges) {
    const axis = this.axes[name];
    let place = value ?? NaN;
    if (axis.type === "log") place = Math.log10(place);
    if (axis.type === "category") place = axis.categoryarray.indexOf(value);
    const [start, end] = ranges[name];
    return (place - start) / (end - start);
  }

  pointsInSight(trace, ranges) {
    const points = [];
    trace.x.forEach((x, row) => {
      const across = this.share("x", x, ranges);
      const up = this.share("y", trace.y[row], ranges);
      if (across >= 0 && across <= 1 && up >= 0 && up <= 1) points.push({ row, across, up });
    });
    return points;
  }

  // Plotly makes an element for each marker, which takes seconds for tens of thousands.
  uncrowded({ trace, about }) {
    if (trace.mode !== "markers" || trace.x.length <= ChartView.CROWD) return { trace, about };
    let points = this.pointsInSight(trace, this.ranges);
    if (points.length > ChartView.CROWD) {
      const cellOf = ({ across, up }) => `${Math.floor(across * ChartView.CELLS)} ${Math.floor(up * ChartView.CELLS)}`;
      points = [...new Map(points.map((point) => [cellOf(point), point])).values()];
    }
    const rows = points.map(({ row }) => row);
    const pick = (column) => column && rows.map((row) => column[row]);
    const fewer = { ...trace, x: pick(trace.x), y: pick(trace.y), hovertext: pick(trace.hovertext) };
    for (const name of ["error_x", "error_y"].filter((each) => trace[each])) {
      fewer[name] = { ...trace[name], array: pick(trace[name].array), arrayminus: pick(trace[name].arrayminus) };
    }
    return { trace: fewer, about, rows, whole: trace };
  }

  // The points in sight, gathered into groups that each look like one point.
  groups(ranges) {
    const size = ChartView.SAME_PLACE;
    const byCell = new Map();
    for (const { trace, about } of this.shownTraces(ranges)) {
      const isData = about.table || about.standsIn;
      if (trace.mode !== "markers" || !isData) continue;
      for (const { row, across, up } of this.pointsInSight(trace, ranges)) {
        const [column, line] = [Math.floor(across / size), Math.floor(up / size)];
        const around = [-1, 0, 1].flatMap((left) => [-1, 0, 1].map((down) => byCell.get((column + left) * 1000 + line + down)));
        let group = around.find((each) => each && Math.abs(each.across - across) <= size && Math.abs(each.up - up) <= size);
        if (!group) {
          group = { across, up, members: [] };
          byCell.set(column * 1000 + line, group);
        }
        group.members.push({ trace, about, row });
      }
    }
    return [...byCell.values()];
  }

  // A trace that writes "×4" beside a marker that stands for four points.
  counts(ranges, fontSize = 12) {
    let shared = this.groups(ranges).filter(({ members }) => members.length > 1);
    if (shared.length > ChartView.MOST_COUNTS) shared = [];
    return {
      type: "scatter",
      mode: "text",
      x: shared.map(({ members: [{ trace, row }] }) => trace.x[row]),
      y: shared.map(({ members: [{ trace, row }] }) => trace.y[row]),
      text: shared.map(({ members }) => ` ×${members.length}`),
      textposition: "top right",
      textfont: { size: 0.85 * fontSize },
      cliponaxis: false,
      hoverinfo: "skip",
      showlegend: false,
    };
  }

  // A mouse has shown the point's label already, so its click opens the point. A finger has not,
  // and of coinciding points the reader must choose one: these are listed under the chart first.
  clicked({ points: [point] }) {
    const { trace, about, rows, whole } = this.shown[point.curveNumber];
    const row = rows ? rows[point.pointNumber] : point.pointNumber;
    if (row === undefined) return; // A filled area has no points.
    const isClicked = (member) => member.about === about && member.row === row;
    const group = this.groups(this.ranges).find(({ members }) => members.some(isClicked));
    const members = group?.members ?? [{ trace: whole ?? trace, about, row }];

    const link = about.links?.[row];
    const wasRead = !this.touched || (this.lastRead && isClicked(this.lastRead));
    if (link && members.length === 1 && wasRead) {
      location.assign(link);
      return;
    }
    this.lastRead = { about, row };
    this.figure.querySelector(".chart-reading").replaceChildren(...members.map((each) => this.reading(each)));
  }

  reading({ trace, about, row }) {
    const name = ChartView.plain(trace.name);
    const label = ChartView.plain(trace.hovertext?.[row] ?? "").replaceAll("\n", " · ");
    const words = label.includes(name) ? [label] : [name, label];
    if (!about.standsIn) words.push([trace.x[row], trace.y[row]].map((value) => this.rounded(value)).join("; "));
    const item = document.createElement("li");
    item.append(Object.assign(document.createElement("span"), { textContent: words.filter(Boolean).join(" · ") }));
    if (about.links?.[row]) {
      const textContent = this.figure.querySelector(".chart-reading").dataset.open;
      item.append(Object.assign(document.createElement("a"), { href: about.links[row], textContent }));
    }
    return item;
  }

  // Text as Plotly shows it unchanged, just as the server writes it.
  static markup(text) {
    const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("%{", "%&#123;");
    return escaped.replace(/(?<!\p{L})([αK])σ(?!\p{L})/gu, "$1<sub>σ</sub>");
  }

  // The inverse of `markup`.
  static plain(markup) {
    const text = markup.replaceAll("<br>", "\n").replace(/<\/?sub>/g, "").replaceAll("&#123;", "{");
    return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
  }

  rounded(value) {
    if (typeof value === "string") return ChartView.plain(value);
    const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
    const [decimalMark, groupMark] = this.source.figure.layout.separators;
    return value.toLocaleString("en", digits).replaceAll(",", groupMark).replace(".", decimalMark);
  }

  // Null shows the whole chart again.
  zoomTo(ranges) {
    this.zoomedRanges = ranges;
    this.changed();
  }

  zoomBy(factor) {
    const scaled = ([start, end]) => {
      const [middle, half] = [(start + end) / 2, (factor * (end - start)) / 2];
      return [middle - half, middle + half];
    };
    this.zoomTo({ x: scaled(this.ranges.x), y: scaled(this.ranges.y) });
  }

  toggle(key) {
    if (!this.hidden.delete(key)) this.hidden.add(key);
    this.changed();
  }

  // The view is kept with the page's entry in the browser's history, so that Back returns to it.
  changed() {
    const view = { zoomedRanges: this.zoomedRanges, hidden: [...this.hidden] };
    history.replaceState({ ...history.state, charts: { ...history.state?.charts, [this.key]: view } }, "");
    this.figure.querySelector(".chart-reading").replaceChildren();
    this.lastRead = null;
    this.draw();
  }

  // Calls `handle` with the chart, the element and the event, for events on a drawn chart's parts.
  static on(type, selector, handle, options) {
    const listener = (event) => {
      const element = event.target.closest?.(selector);
      const figure = element?.closest("figure.chart[data-drawn]");
      if (figure) handle(figure.view, element, event);
    };
    document.addEventListener(type, listener, options);
  }
}

(() => {
  let loading;

  function loadPlotly(src) {
    loading ??= new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    });
    return loading;
  }

  async function drawNewCharts() {
    const figures = [...document.querySelectorAll("figure.chart")].filter((figure) => !figure.view);
    for (const figure of figures) figure.view = new ChartView(figure);
    for (const figure of figures) {
      await loadPlotly(figure.dataset.plotly);
      if (figure.isConnected) await figure.view.start();
      await new Promise((resolve) => setTimeout(resolve)); // The browser paints this one first.
    }
  }

  drawNewCharts();
  document.addEventListener("htmx:afterSettle", drawNewCharts);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (target.matches?.("figure.chart[data-drawn]")) Plotly.purge(target.view.plot);
  });
  document.addEventListener("themeChanged", () => {
    for (const figure of document.querySelectorAll("figure.chart[data-drawn]")) figure.view.draw();
  });

  ChartView.on("click", "[data-unzoom]", (view) => view.zoomTo(null));
  ChartView.on("click", "[data-zoom]", (view, button) => view.zoomBy(Number(button.dataset.zoom)));
  ChartView.on("click", ".chart-legend button", (view, entry) => {
    view.toggle([...entry.parentElement.children].indexOf(entry));
  });
  ChartView.on("pointerdown", ".plot", (view, _plot, event) => {
    view.touched = event.pointerType !== "mouse";
  });
})();
