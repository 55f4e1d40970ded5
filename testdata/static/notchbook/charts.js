// Draws the figures that partials/chart.html embeds. plotly.js is fetched only if there is one.
(() => {
  const source = document.currentScript.dataset.plotly;
  let library;
  const loadPlotly = () =>
    (library ??= new Promise((onload) =>
      document.head.append(Object.assign(document.createElement("script"), { src: source, onload })),
    ));

  const LIGHT = { text: "#30363d", grid: "#e6e9ed", line: "#aab2bc" };
  const DARK = { text: "#c9d0d8", grid: "#2f363e", line: "#5a636e" };

  function themed(figure, { text, grid, line }, paper = "rgba(0,0,0,0)") {
    const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
    for (const { error_y } of data) if (error_y) error_y.color = text;
    const axis = { gridcolor: grid, minor: { gridcolor: grid }, ticklabelstandoff: 4, zerolinecolor: line, linecolor: line, automargin: true, title: { standoff: 8 } };
    const defaults = {
      font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: text },
      paper_bgcolor: paper,
      plot_bgcolor: paper,
      margin: { l: 10, r: 14, t: 10, b: 10 },
      legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal" },
      hovermode: "closest",
      xaxis: axis,
      yaxis: axis,
    };
    return { data, layout: { ...layout, template: { layout: defaults } } };
  }

  async function draw(figure) {
    await loadPlotly();
    const plot = figure.querySelector(".plot");
    const colours = document.documentElement.dataset.bsTheme === "dark" ? DARK : LIGHT;
    const config = { displayModeBar: false, responsive: true, showTips: false };
    await Plotly.newPlot(plot, { ...themed(figure, colours), config });
    plot.on("plotly_click", ({ points: [{ customdata }] }) => {
      if (typeof customdata === "string" && customdata.startsWith("/")) location.assign(customdata);
    });
    figure.dataset.drawn = "";
  }

  const drawAll = (selector) => document.querySelectorAll(selector).forEach(draw);
  drawAll("figure.chart");
  document.addEventListener("htmx:afterSettle", () => drawAll("figure.chart:not([data-drawn])"));
  document.addEventListener("themeChanged", () => drawAll("figure.chart"));
  document.addEventListener("click", ({ target }) => {
    const figure = target.closest("[data-download-svg]")?.closest("figure");
    if (!figure) return;
    const filename = figure.querySelector("h2").textContent;
    Plotly.downloadImage(themed(figure, LIGHT, "#fff"), { format: "svg", width: 800, height: 500, filename });
  });
})();
