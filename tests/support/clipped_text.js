// Each text on the page that is cut off, or that runs out of its box.

globalThis.clippedText = () => {
  const SLACK_PX = 1.5;
  const found = new Set();
  const styles = new Map();
  const styleOf = (element) => styles.get(element) ?? styles.set(element, getComputedStyle(element)).get(element);
  const name = (element) => [element.localName + (element.id && `#${element.id}`), ...element.classList].join(".");
  const scrolls = (overflow) => overflow === "auto" || overflow === "scroll";
  const isBox = (style) => style.display !== "inline" && parseFloat(style.borderLeftWidth) > 0 && parseFloat(style.borderRightWidth) > 0;

  function faultOf(text, from) {
    // A line's box is taller than its letters.
    const [top, bottom] = [text.top + 0.25 * text.height, text.bottom - 0.2 * text.height];
    let [scrollsAcross, scrollsDown] = [false, false];
    for (let element = from; element !== document.documentElement; element = element.parentElement) {
      const style = styleOf(element);
      if (style.display === "contents") continue;
      const box = element.getBoundingClientRect();
      const scrollsHere = scrolls(style.overflowX) && !element.matches("#view, #alarm-bar"); // only a table or a form may scroll sideways
      const isOut = text.left + element.scrollLeft < box.left - SLACK_PX || (!scrollsHere && text.right > box.right + SLACK_PX);
      if (!scrollsAcross && isOut && (style.overflowX !== "visible" || isBox(style))) return `out of the side of ${name(element)}`;
      scrollsAcross ||= scrollsHere;
      scrollsDown ||= scrolls(style.overflowY) && element.id !== "alarm-bar";
      if (!scrollsDown && style.overflowY !== "visible" && (top < box.top - SLACK_PX || bottom > box.bottom + SLACK_PX)) return `out of the top or bottom of ${name(element)}`;
    }
    return null;
  }

  const isShown = (element) => element.checkVisibility() && !element.closest("[inert], option, title, desc");
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const node = /** @type {Text} */ (texts.currentNode);
    if (!node.data.trim() || !isShown(node.parentElement)) continue;
    range.selectNodeContents(node);
    for (const line of range.getClientRects()) {
      const fault = line.width > 0 && faultOf(line, node.parentElement);
      if (fault) found.add(`'${node.data.slice(0, 40)}' in ${name(node.parentElement)} runs ${fault}`);
    }
  }
  for (const input of document.querySelectorAll("input")) {
    const isFigure = /^[-−\d\s.,]+$/.test(input.value);
    if (isFigure && isShown(input) && input.scrollWidth > input.clientWidth + SLACK_PX) found.add(`'${input.value}' does not fit its field`);
  }
  return [...found];
};
