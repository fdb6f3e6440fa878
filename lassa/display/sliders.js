// Brings to life each explorer that sliders.py has put on the page.
(() => {
  const OPERATIONS = {
    Add: (...terms) => terms.reduce((a, b) => a + b),
    Mul: (...factors) => factors.reduce((a, b) => a * b),
    Pow: Math.pow, Max: Math.max, Min: Math.min, Abs: Math.abs, exp: Math.exp, log: Math.log,
  };
  const FATES = {
    below: "Below 1: the infection dies out.",
    above: "Above 1: the infection does not die out.",
    level: "At 1: on the threshold.",
    none: "Undefined at these values.",
    despite: "Below 1, yet the infection can persist.",
  };

  function evaluate(tree, values) {
    if (!Array.isArray(tree)) return typeof tree === "string" ? values[tree] : tree;
    return OPERATIONS[tree[0]](...tree.slice(1).map((branch) => evaluate(branch, values)));
  }

  function fate(x) {
    if (!Number.isFinite(x)) return "none";
    return Math.abs(x - 1) < 1e-12 ? "level" : x < 1 ? "below" : "above";
  }

  // Four digits, or as many as it takes to show on which side of 1 a number lies.
  function written(x) {
    if (!Number.isFinite(x)) return "undefined";
    let digits = 4;
    while (fate(x) !== "level" && Number(x.toPrecision(digits)) === 1) digits++;
    const size = Math.abs(x);
    const notation = size >= 1e7 || (size > 0 && size < 1e-4) ? "scientific" : "standard";
    return x.toLocaleString("en-GB", { maximumSignificantDigits: digits, notation }).toLowerCase();
  }

  function agreement(printed, truth) {
    const decided = (side) => ["below", "above", "despite"].includes(side);
    if (!decided(printed) || !decided(truth)) return ["open", "These values do not decide between them."];
    if (printed === "below" && truth !== "below") {
      return ["no", "They disagree: the paper's formula promises an extinction that the model does not."];
    }
    if (printed === "above" && truth === "below") {
      return ["no", "They disagree: the paper's formula predicts an outbreak, but the infection dies out."];
    }
    if (printed === "above" && truth === "despite") {
      return ["no", "They disagree: a small outbreak dies out, though a large one need not."];
    }
    return ["yes", "They agree on whether the infection dies out."];
  }

  // The value at each position of a slider, from 0 to 100, rounded as a person would type it; and the way back.
  function scale(low, high) {
    const logarithmic = low > 0 && high / low >= 100;
    const [to, from] = logarithmic ? [Math.log, Math.exp] : [Number, Number];
    const step = (to(high) - to(low)) / 100;
    const decimals = Math.min(100, Math.max(0, Math.ceil(-Math.log10(step)) + 1));
    const round = (x) => Number(logarithmic ? x.toPrecision(3) : x.toFixed(decimals));
    return {
      value: (position) => Math.min(high, Math.max(low, round(from(to(low) + position * step)))),
      position: (x) => (to(x) - to(low)) / step,
    };
  }

  function start(root) {
    const all = (selector) => [...root.querySelectorAll(selector)];
    const { formulas, presets, persists } = JSON.parse(root.dataset.explorer);
    const values = { ...presets[0] };
    const sliders = all(".lassa-slider").map((row) => {
      const [range, box] = row.querySelectorAll("input");
      return { name: row.dataset.name, range, box, ...scale(Number(box.min), Number(box.max)) };
    });

    function draw(typing) {
      for (const { name, range, box, position } of sliders) {
        range.value = position(values[name]);
        range.setAttribute("aria-valuetext", written(values[name]));
        if (box !== typing) box.value = Number(values[name].toPrecision(10));
      }
      for (const span of all("[data-fixed]")) span.textContent = written(values[span.dataset.fixed]);
      all("button").forEach((button, i) => {
        button.setAttribute("aria-pressed", Object.keys(values).every((name) => values[name] === presets[i][name]));
      });
      const numbers = formulas.map((tree) => evaluate(tree, values));
      all(".lassa-gauge").forEach((gauge, i) => {
        const decades = Math.max(-3, Math.min(3, Math.log10(Math.max(numbers[i] || 0, 0))));
        gauge.querySelector("b").textContent = written(numbers[i]);
        gauge.lastChild.firstChild.style.width = 50 + (50 * decades) / 3 + "%";
      });
      const holds = ([tree, strict]) => (strict ? evaluate(tree, values) > 0 : evaluate(tree, values) >= 0);
      const fates = [fate(numbers[0]), fate(Math.max(...numbers.slice(1)))];
      const met = persists.map((inequalities) => fates[1] === "below" && inequalities.every(holds));
      if (met.includes(true)) fates[1] = "despite";
      all(".lassa-persists").forEach((sentence, i) => (sentence.hidden = !met[i]));
      all(".lassa-fate").forEach((line, i) => (line.textContent = FATES[fates[i]]));
      const [agree, sentence] = agreement(...fates);
      const line = root.querySelector(".lassa-agreement");
      root.dataset.agree = agree;
      if (line.textContent !== sentence) line.textContent = sentence; // or a screen reader repeats it
    }

    function set(changes, typing) {
      Object.assign(values, changes);
      draw(typing);
    }

    for (const { name, range, box, value } of sliders) {
      range.oninput = () => set({ [name]: value(range.valueAsNumber) });
      box.oninput = () => box.validity.valid && set({ [name]: box.valueAsNumber }, box);
      box.onblur = () => draw();
    }
    all("button").forEach((button, i) => (button.onclick = () => set(presets[i])));
    draw();
    root.hidden = false;
  }

  document.querySelectorAll(".lassa-explorer[hidden]").forEach(start);
})();
