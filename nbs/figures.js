// A figure is drawn before the page has its final width, so it follows its frame from then on.
addEventListener("load", () => {
  for (const plot of document.querySelectorAll(".plotly-graph-div")) {
    new ResizeObserver(() => {
      if (plot.clientWidth && plot.clientWidth !== plot._fullLayout?.width) Plotly.Plots.resize(plot);
    }).observe(plot);
  }
});

// On a narrow screen, a figure gives its whole width to the data. One with panels side by side scrolls instead.
addEventListener("load", () => {
  if (innerWidth >= 600) return;
  for (const plot of document.querySelectorAll(".plotly-graph-div")) {
    const axes = Object.keys(plot.layout).filter((name) => /^(xaxis|scene)/.test(name));
    const starts = axes.map((name) => plot.layout[name].domain).map((domain) => (domain?.x ?? domain ?? [0])[0]);
    if (starts.some((start) => start > 0.2)) {
      plot.style.minWidth = "620px";
    } else {
      const legend = { orientation: "h", x: 0, xanchor: "left", y: 0, yanchor: "bottom", yref: "container" };
      Plotly.relayout(plot, { legend, "font.size": 11, "title.font.size": 12, "margin.r": 8 });
    }
  }
});
