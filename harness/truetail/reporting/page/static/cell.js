// The view behind a cell of the matrix: one subject on one function, in one region or in all.

const MOST_CASES = 8;
const SIDES = { agree: "agree", subject_right: "it is right", r_right: "R is right", both_right: "both pass", neither_right: "neither passes" };

function link(fields) {
  return `#${new URLSearchParams(Object.entries(fields).filter(([, value]) => value))}`;
}

function clear(node) {
  node.querySelectorAll(".js-plotly-plot").forEach((plot) => Plotly.purge(plot));
  node.replaceChildren();
  return node;
}

// Invalid requests have no error to speak of and would stretch every axis, so they are plotted only on their own.
function pointsOf(data, regions) {
  const points = regions.flatMap((region) => region.series.flatMap(({ block, tenths, kinds }) => {
    const { columns, valid, envelope } = data.blocks[block];
    return tenths.flatMap((tenth, row) => {
      const texts = columns.map((column) => column[row]), allowed = envelope[row] === null ? null : envelope[row] / 10;
      const point = { texts, values: texts.map(parse), digits: tenth / 10, kind: kinds[row], envelope: allowed, valid: valid[row] };
      return tenth === null ? [] : [{ ...point, region: region.name }];
    });
  }));
  return points.some((point) => point.valid) ? points.filter((point) => point.valid) : points;
}

function summary(figures, bar) {
  const { graded, failed, excused, outside, no_truth: unknown, worst, median } = figures, unsupported = figures.unsupported - outside;
  const verdict = `${failed ? thousands(failed) : "None"} of ${counted(graded, "graded case")} ${failed > 1 ? "fail" : "fails"}`;
  const ungraded = [unsupported && `${thousands(unsupported)} unsupported`, unknown && `${thousands(unknown)} no-truth`].filter(Boolean);
  return [
    graded > 0 && `${verdict} at ${bar}. The median has ${median} correct digits, and the worst found ${worst}.`,
    excused > 0 && `The allowance excuses ${counted(excused, "case")}.`,
    outside > 0 && `Outside the subject's stated domain, and so not asked: ${counted(outside, "request")}.`,
    ungraded.length > 0 && `Not graded, and so no pass: ${ungraded.join(", ")}.`,
  ].filter(Boolean).join(" ");
}

function chips(title, names, current, target) {
  const chip = (name) => el("a", { href: link(target(name)), "aria-current": name === current && "true" }, name || "all regions");
  return names.length > 1 && el("nav", { class: "chips", "aria-label": title }, el("b", {}, title), names.map(chip));
}

function caseLines(data, prefix, found, label) {
  const outcome = el("span", { class: `outcome ${found.passed ? "passed" : "failed"}` }, found.outcome);
  const said = el("p", {}, `${label} `, outcome, " ", el("span", { class: "comparison" }, found.comparison + (found.r ? `; R: ${found.r}` : "")));
  const missing = found.request === null && note("This request is too long for the page. It is in cases.csv.");
  return el("div", { class: "case" }, said, missing || command(prefix + data.requests[found.request]));
}

function errorSection(data, about, points, figures, cell) {
  const { command: prefix, function: name } = cell;
  const nodes = about.axes.map(() => el("div", { class: "plot" })), picked = el("div", { id: "picked" });
  const signs = key([
    ...KINDS.filter((_, kind) => points.some((point) => point.kind === kind)),
    { sign: "▆", color: "#b3c5e1", name: "conditioning envelope" },
    { sign: "╌", color: INK, name: cell.bar },
  ]);
  const known = points.filter((point) => point.envelope !== null).length;
  const remarks = [
    "The envelope is the largest allowance in each slice; a case is held to its own.",
    points.length < figures.graded && `${thousands(points.length)} of the ${thousands(figures.graded)} graded cases are drawn.`,
    known < points.length && `The envelope was worked out for ${thousands(known)} of the points.`,
    data.strict && "This run is strict, so the envelope excuses nothing.",
    !about.samples && "Choose a point for its command.",
  ];
  const pick = ({ points: [{ customdata: row }] }) => picked.replaceChildren(command(prefix + [name, ...points[row].texts].join(" ")));
  const plot = async (node, index) => {
    await errorPlot(node, points, about.axes, index, cell.digits);
    if (!about.samples) node.on("plotly_click", pick);
  };
  const panels = el("div", { class: `panels ${nodes.length % 3 ? "wide" : ""}` }, nodes);
  const node = section("errors", "Error against each argument", note(remarks.filter(Boolean).join(" ")), signs, panels, picked);
  return { node, plot: () => Promise.all(nodes.map(plot)) };
}

function heatSection(data, { axes }, points) {
  const node = el("div", { class: "plot tall" });
  const choices = tellingPair(points, axes).map((index) =>
    el("select", {}, axes.map((one, i) => el("option", { selected: i === index && "" }, one.name))));
  const plot = () => heatMap(node, points, axes, choices.map((choice) => choice.selectedIndex), data.shades);
  choices.forEach((choice) => (choice.onchange = plot));
  const controls = axes.length > 2 && el("p", {}, el("label", {}, "Across ", choices[0]), " ", el("label", {}, "Up ", choices[1]));
  const said = note("The fewest correct digits in each tile; * marks a tile that passes by the allowance. No drawn case lies in a blank one.");
  return { node: section("where", "Where it breaks", said, controls, node), plot };
}

function regionSection(data, cell, current, target) {
  const shade = (digits) => data.shades.findLastIndex(([from]) => Number(digits) >= from);
  const shaded = (digits, mark = "") => (digits === null ? "–" : el("td", { class: `s${shade(digits)}` }, digits + mark));
  const rows = cell.regions.map(({ name, figures, failing }) => [
    el("a", { href: link(target(name)), "aria-current": name === current && "true" }, name),
    shaded(figures.worst, figures.worst_excused ? "*" : ""),
    shaded(figures.median),
    ...[figures.cases, figures.failed, figures.excused, figures.unsupported, figures.no_truth].map(thousands),
    el("td", { class: "wrap" }, failing),
  ]);
  const headings = ["region", "worst", "median", "cases", "fail", "excused", "unsupported",
    el("th", { class: "word" }, "no-truth"), el("th", { class: "left" }, "failures")];
  return section("regions", "Digits by region", table(headings, rows));
}

function agreementSection(data, regions, prefix) {
  const compared = regions.filter((region) => region.agreement);
  if (!compared.length) {
    return section("agreement", "Agreement with R", note("Not compared: R's answers are stored only for shipped requests of the functions that R has."));
  }
  const count = (side) => sum(compared.map((region) => region.agreement.counts[side]));
  const total = sum(Object.keys(SIDES).map(count));
  const differences = Object.keys(SIDES).slice(1).filter(count).map((side) => `${SIDES[side]} on ${thousands(count(side))}`);
  const sentence = `It agrees with R to ${data.digits} digits on ${thousands(count("agree"))} of ${counted(total, "request")}.`;
  const examples = [["r_right", "R is right here:"], ["subject_right", "It is right here, and R is not:"]].map(([side, label]) => {
    const found = compared.map((region) => region.agreement.examples[side]).find(Boolean);
    return found && caseLines(data, prefix, found, label);
  });
  const rest = differences.length ? ` Where they differ, the truth decides: ${differences.join(", ")}.` : "";
  return section("agreement", "Agreement with R", el("p", {}, sentence + rest), examples);
}

// Each region's worst comes before any region's second worst, and a failure before a pass.
function worstSection(data, regions, prefix) {
  const cases = regions.flatMap((region) => region.cases.map((found, place) => ({ ...found, place, region: region.name })));
  cases.sort((a, b) => a.passed - b.passed || a.place - b.place || a.digits - b.digits);
  const shown = cases.slice(0, MOST_CASES).sort((a, b) => a.passed - b.passed || a.digits - b.digits);
  const lines = shown.map((found) => caseLines(data, prefix, found, `${found.region}:`));
  return shown.length > 0 && section("cases", "Worst cases", note("A worst case is the worst one found, not a bound."), lines);
}

function showCell(view, data, cell, wanted) {
  const here = { subject: cell.subject, function: cell.function }, about = data.functions[cell.function];
  const chosen = cell.regions.find((region) => region.name === wanted), region = chosen?.name ?? "";
  const regions = chosen ? [chosen] : cell.regions, figures = chosen?.figures ?? cell.all;
  const prefix = cell.command, points = pointsOf(data, regions);
  const rivals = data.order.filter((name) => data.cells.some((one) => one.subject === name && one.function === cell.function));
  const plots = [
    points.length > 0 && errorSection(data, about, points, figures, cell),
    points.length > 0 && about.axes.length > 1 && heatSection(data, about, points),
  ].filter(Boolean);
  const inRegion = (name) => ({ ...here, region: name });
  const names = cell.regions.map((one) => one.name);
  clear(view).append(el("div", {},
    el("p", {}, el("a", { href: link({ region: region || "all" }), id: "back" }, "← All subjects and functions")),
    el("h1", { tabindex: "-1" }, `${cell.subject} on ${cell.function}`),
    note(`${cell.function}(${about.arguments.join(", ")}): ${about.summary}`),
    el("p", { class: "lead" }, summary(figures, cell.bar)),
    chips("Region", names.length > 1 ? ["", ...names] : names, region, inRegion),
    chips("Subject", rivals, cell.subject, (subject) => ({ ...here, subject, region })),
    plots.map((one) => one.node),
    regionSection(data, cell, region, inRegion),
    agreementSection(data, regions, prefix),
    worstSection(data, regions, prefix)));
  return Promise.all(plots.map((one) => one.plot()));
}
