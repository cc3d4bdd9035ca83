// Put definitions above Sphinx's results, and give those results excerpts with no request.
// mafilters/_book/lookup.py writes HANDBOOK: the glossary, the public names and the pages' text.
(() => {
  const MOST_DEFINITIONS = 5;
  const BEFORE = 80, EXCERPT = 240; // characters

  const query = new URLSearchParams(location.search).get("q") ?? "";
  // Case, accents and punctuation do not count: "dephasage" finds "déphasage".
  const plain = (text) => text.toLowerCase().normalize("NFD").replace(/\p{M}|['’]s\b/gu, "");
  const words = (text) => plain(text).match(/[\p{L}\p{N}]+/gu) ?? [];
  const singular = (text) => words(text).map((word) => word.replace(/(?<=...)s$/, ""));
  const asked = singular(query);

  // 0 for the whole name, 1 for its first words, 2 for any of its words, 3 for parts of them.
  function distance(name) {
    const own = singular(name);
    if (own.join("") === asked.join("")) return 0;
    if (asked.every((word, k) => word === own[k])) return 1;
    if (asked.every((word) => own.includes(word))) return 2;
    const begins = (word) => word.length > 2 && own.some((other) => other.startsWith(word));
    return asked.every(begins) ? 3 : Infinity;
  }

  function definitions() {
    // "Cut and rescaled (CN)" has two names. A French name comes after an equally good English one.
    const best = (names) => Math.min(...[names, ...names.split(/[,()]/)].map(distance));
    const terms = HANDBOOK.terms.map((term) => [Math.min(best(term.name), best(term.french) + 0.5), term]);
    // "Musgrave" means the filter before the function; "read_series" can only mean the function.
    const rank = query.includes("_") ? -1 : 1.75;
    const bare = words(query.split(".").pop()).join("_");
    const names = HANDBOOK.names.filter(({ name }) => name.toLowerCase() === bare);
    return [...terms, ...names.map((name) => [rank, name])]
      .filter(([far]) => far < Infinity)
      .sort(([a], [b]) => a - b)
      .slice(0, MOST_DEFINITIONS)
      .map(([, found]) => found);
  }

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function place(url) {
    const [page, id] = url.split("#");
    const sections = HANDBOOK.pages[page];
    const section = sections.slice(1).find((found) => found.id === id);
    return section ? `${sections[0].title} › ${section.title}` : sections[0].title;
  }

  function definition({ name, french, meaning, url, entry }) {
    const heading = element(entry ? "code" : "strong", {}, name);
    const note = entry ? element("a", { href: entry }, "API reference") : element("i", { lang: "fr" }, french);
    return element(
      "li", {},
      element("a", { href: url }, heading, ": ", place(url)),
      element("p", { className: "context" }, meaning.replace(/\.?$/, ". "), entry ? "" : "In French: ", note),
    );
  }

  // The best evidence is the whole query, above all in a heading; then the start of a word, as a stem.
  const typed = query.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const pattern = (source) => new RegExp(`(?<![\\p{L}\\p{N}])(?:${source})`, "giu");
  const phrase = pattern(typed.join("[^\\p{L}\\p{N}]+"));
  const stems = pattern(typed.filter((word) => word.length > 2).map((word) => word.slice(0, 5)).join("|") || "$");
  const count = (text, wanted) => text.match(wanted)?.length ?? 0;

  function addExcerpt(item) {
    const link = item.querySelector("a");
    const [page, id] = link.getAttribute("href").split("#");
    const sections = HANDBOOK.pages[page] ?? [];
    const evidence = ({ title, text }) => 1e4 * count(title, phrase) + 100 * count(text, phrase) + count(text, stems);
    const candidates = id ? sections.filter((section) => section.id === id) : sections;
    const [section] = candidates.filter(({ text }) => text).sort((a, b) => evidence(b) - evidence(a));
    if (!section) return;
    if (section !== sections[0]) link.hash = section.id;
    const { text } = section;
    const at = text.search(count(text, phrase) ? phrase : stems);
    const start = at > BEFORE ? text.indexOf(" ", at - BEFORE) + 1 : 0;
    const excerpt = text.slice(start).replace(new RegExp(`^(.{${EXCERPT}}\\S*) .*`), "$1 …");
    item.append(element("p", { className: "context" }, start ? "… " : "", excerpt));
  }

  // Sphinx gives every page that has the words one score. Put first those that use them most.
  function score([page, , anchor, , own]) {
    if (anchor) return own;
    const sections = HANDBOOK.pages[`${page}.html`] ?? [];
    const uses = sections.reduce((sum, { text }) => sum + count(text, phrase), 0);
    const inTitle = count(sections[0]?.title ?? "", phrase) > 0;
    return own + (inTitle ? Scorer.title : 0) + Math.log1p(uses);
  }

  // This runs before Sphinx's own search, whose script is loaded later.
  document.addEventListener("DOMContentLoaded", () => {
    if (!asked.length) return;
    DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
    Scorer.score = score;
    const results = document.getElementById("search-results");
    const found = definitions().map(definition);
    if (found.length) {
      const list = element("ul", { className: "search" }, ...found);
      results.before(element("div", { id: "definitions" }, element("h2", {}, "Definitions"), list));
    }
    new MutationObserver((changes) => {
      const added = changes.flatMap((change) => [...change.addedNodes]);
      added.filter((node) => node.tagName === "LI").forEach(addExcerpt);
    }).observe(results, { childList: true, subtree: true });
  });
})();
