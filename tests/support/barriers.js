// The serious and critical findings of axe. It is slow, so nothing is judged twice: a part of the
// page only if its markup, or what shows or scrolls, has changed; and the
// contrast of a text only if its type and its ground are new.

{
  const { axe } = /** @type {any} */ (globalThis);
  const CONTRAST = "color-contrast";
  const judged = new Set();
  const isNew = (key) => !judged.has(key) && judged.add(key);

  async function run(context, values) {
    const { violations } = await axe.run(context, { runOnly: { type: "rule", values }, resultTypes: ["violations"], preload: false });
    return violations.flatMap(({ id, nodes }) => nodes.slice(0, 5).map(({ html, any }) => `${id}: ${html.slice(0, 120)} ${any[0]?.message ?? ""}`));
  }

  // Axe takes an isolated element to lie under its own parent, and then judges no text in it.
  async function contrastOf(include) {
    const flat = new CSSStyleSheet();
    flat.replaceSync("* { isolation: auto !important; }");
    document.adoptedStyleSheets.push(flat);
    const found = await run({ include }, [CONTRAST]);
    document.adoptedStyleSheets.pop();
    return found;
  }

  function newLooks(elements) {
    const grounds = new Map([[null, ""]]);
    const groundOf = (element) => {
      if (!grounds.has(element)) {
        const { backgroundColor, backgroundImage, opacity, filter } = getComputedStyle(element);
        const own = [backgroundColor, backgroundImage.slice(0, 4), opacity, filter, element.disabled, element.ariaDisabled].join();
        const above = groundOf(element.parentElement);
        grounds.set(element, above.endsWith(own) && opacity === "1" ? above : above + own);
      }
      return grounds.get(element);
    };
    const lookOf = (element) => {
      const { color, fontSize, fontWeight } = getComputedStyle(element);
      return [element.localName, element.getAttribute("class"), color, fontSize, fontWeight, groundOf(element)].join();
    };
    // Axe passes over figures of one digit and bare signs, so they cannot stand for other texts.
    const hasText = (element) => /\w.*\w/.test(element.value || [...element.childNodes].map((node) => node.data ?? "").join(""));
    return elements.filter((each) => hasText(each) && isNew(lookOf(each)));
  }

  const mayTrap = (element) =>
    element.tabIndex < 0 && /auto|scroll/.test(getComputedStyle(element).overflow) && !element.querySelector("input:not([type=hidden]), select")
    && (element.scrollWidth > element.clientWidth || element.scrollHeight > element.clientHeight);

  globalThis.barriers = async () => {
    const grave = axe._audit.rules.filter(({ enabled, impact, tags }) => enabled && /serious|critical/.test(impact) && !tags.includes("experimental"));
    const byMarkup = grave.map(({ id }) => id).filter((id) => id !== CONTRAST);
    const parts = [...document.querySelectorAll("#alarm-bar, #nav, #stage > :not([inert], :empty)")];
    const shown = parts.map((part) => [part, ...part.querySelectorAll("*")].filter((each) => each.checkVisibility()));
    // The clock's figures change nothing that axe looks at.
    const markupOf = (part, place) => part.outerHTML.replace(/\d\d:\d\d:\d\d|data-layout="\w+"/g, "") + shown[place].map((each) => each.localName + mayTrap(each));
    const changed = parts.filter((part, place) => isNew(markupOf(part, place)));
    const looks = newLooks(shown.flat());
    return [
      ...(changed.length ? await run(isNew("the document") ? document : { include: changed }, byMarkup) : []),
      ...(looks.length ? await contrastOf(looks) : []),
    ];
  };
}
