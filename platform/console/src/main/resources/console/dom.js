/** Makes an element, as in h('a.button', {href}, 'Open'). A string child is always text, never markup. */
export const h = maker('http://www.w3.org/1999/xhtml');
export const svg = maker('http://www.w3.org/2000/svg');

function maker(namespace) {
  return (selector, ...children) => {
    const [tag, ...classes] = selector.split('.');
    const element = document.createElementNS(namespace, tag);
    const attributes = children[0]?.constructor === Object ? children.shift() : {};
    for (const [name, value] of Object.entries(attributes)) {
      if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
      else if (value != null && value !== false) element.setAttribute(name, value === true ? '' : value);
    }
    if (classes.length) element.classList.add(...classes);
    element.append(...present(children));
    return element;
  };
}

const present = children => children.flat(Infinity).filter(child => child || child === 0);

/** Replaces an element's children, and leaves the user's focus, caret and scrolling where they were. */
export function fill(element, ...children) {
  keepPlace(element, () => element.replaceChildren(...present(children)));
}

export function keepPlace(root, change) {
  const before = root.contains(document.activeElement) ? document.activeElement : null;
  const scrolled = [...root.querySelectorAll('[data-scroll]')].map(box => [
    box.dataset.scroll,
    box.scrollLeft,
    box.scrollTop,
  ]);
  change();
  for (const [name, left, top] of scrolled) root.querySelector(`[data-scroll="${name}"]`)?.scrollTo(left, top);
  const after = before?.id && document.getElementById(before.id);
  if (after) {
    after.focus({preventScroll: true});
    if (before.selectionStart != null) after.setSelectionRange?.(before.selectionStart, before.selectionEnd);
  }
}

/** Returns the address of a page, or of one thing on it. */
export const link = (page, name) => `#/${page}` + (name == null ? '' : `/${encodeURIComponent(name)}`);
